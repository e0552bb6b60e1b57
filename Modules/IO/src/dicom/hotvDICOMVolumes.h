#ifndef hotvDICOMVolumes_h
#define hotvDICOMVolumes_h

#include "hotvDICOMSlice.h"
#include "hotvFileOptions.h"

#include <map>

namespace hotv::detail
{

/** The slices of a series, by the name of their part. Those that name none count as magnitude. */
using DICOMParts = std::map<std::string, std::vector<DICOMSlice>>;

DICOMParts ReadDICOMParts(const std::vector<std::filesystem::path>& files);

/** The slices of one part as an image. */
struct DICOMVolumes
{
  /** Volume after volume, each in order along the normal. */
  std::vector<DICOMSlice> slices;
  Geometry geometry;
  Acquisition acquisition;

  /** If the stack is resampled: for each slice of the grid, where it lies among those of a volume, as a fractional
   * index. */
  std::vector<double> samples;
};

/** Drops copies and derived diffusion maps, and puts echoes, time points and diffusion weightings along the fourth
 * axis. Refuses slices that do not make whole volumes on one grid. Messages name `path`. */
DICOMVolumes AssembleVolumes(std::vector<DICOMSlice> slices, const std::filesystem::path& path,
                             IrregularSlices irregular, std::vector<std::string>& warnings);

} // namespace hotv::detail

#endif
