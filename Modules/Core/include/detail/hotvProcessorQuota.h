#ifndef hotvProcessorQuota_h
#define hotvProcessorQuota_h

#include <filesystem>

namespace hotv::detail
{

/** The processors whose time the control group of this process (a container's) may use, rounded up; 0 if it has no
 * quota. The system's files are looked for under `root`. */
int GetProcessorQuota(const std::filesystem::path& root = "/");

} // namespace hotv::detail

#endif
