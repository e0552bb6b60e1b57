#ifndef hotvDICOMParts_h
#define hotvDICOMParts_h

#include "hotvDICOMSlice.h"

#include <map>

namespace hotv::detail
{

/** The unlike images of a series, by name. Slices that name no part count as magnitude. */
using DICOMParts = std::map<std::string, std::vector<DICOMSlice>>;

/** Divides by what the slices show: the complex part, and kinds such as water and fat. */
DICOMParts ReadDICOMParts(const std::vector<std::filesystem::path>& files);

/** Divides further by where they lie: stacks of another orientation or size, passes that overlap, and films. */
DICOMParts SplitStacks(DICOMParts parts);

/** Whether a part is one picture that only shows where the others lie. */
bool IsReference(const DICOMParts::value_type& part);

} // namespace hotv::detail

#endif
