#ifndef hotvISMRMRD_h
#define hotvISMRMRD_h

#include "detail/hotvRawScan.h"

namespace hotv::detail
{

/** The first encoding space of the group "dataset". The file is never opened for writing. */
RawScan OpenISMRMRD(const std::filesystem::path& path, std::optional<int> contrast);

} // namespace hotv::detail

#endif
