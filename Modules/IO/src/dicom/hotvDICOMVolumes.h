#ifndef hotvDICOMVolumes_h
#define hotvDICOMVolumes_h

#include "hotvDICOMSlice.h"
#include "hotvFileOptions.h"

namespace hotv::detail
{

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
  /** See Provenance. */
  std::string caveat;
};

/** Drops copies and derived diffusion maps, and puts the slices at one place along the fourth axis.
 * Refuses slices that do not make whole volumes on one grid. Messages name `path`. */
DICOMVolumes AssembleVolumes(std::vector<DICOMSlice> slices, const std::filesystem::path& path,
                             IrregularSlices irregular, std::vector<std::string>& warnings);

} // namespace hotv::detail

#endif
