#ifndef hotvDICOMStack_h
#define hotvDICOMStack_h

#include "hotvDICOMSlice.h"

namespace hotv::detail
{

/** Puts slices in order along their normal, drops copies, and returns the grid that they form. Refuses slices that form
 * none. Messages name `path`. */
Geometry StackSlices(std::vector<DICOMSlice>& slices, const std::filesystem::path& path,
                     std::vector<std::string>& warnings);

} // namespace hotv::detail

#endif
