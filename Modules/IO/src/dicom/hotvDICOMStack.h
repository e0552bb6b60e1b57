#ifndef hotvDICOMStack_h
#define hotvDICOMStack_h

#include "hotvDICOMSlice.h"
#include "hotvFileOptions.h"

#include <span>

// The grid that the slices of one volume form. Messages name `path`.

namespace hotv::detail
{

/** "size", "orientation" or "pixel spacing"; null if they could be slices of one stack. */
const char* FindDifference(const DICOMSlice& a, const DICOMSlice& b);

/** Refuses slices that differ in size, and unless they are to be kept as they are, in orientation or pixel spacing.
 * Returns whether they agree in all three. */
bool CheckAlike(std::span<const DICOMSlice> slices, const std::filesystem::path& path, IrregularSlices irregular);

struct DICOMStack
{
  Geometry geometry;
  /** See DICOMVolumes. */
  std::vector<double> samples;
  /** See Provenance. */
  std::string caveat;
};

/** The slices are in order. */
DICOMStack StackSlices(std::span<const DICOMSlice> slices, bool areAlike, const std::filesystem::path& path,
                       IrregularSlices irregular, std::vector<std::string>& warnings);

} // namespace hotv::detail

#endif
