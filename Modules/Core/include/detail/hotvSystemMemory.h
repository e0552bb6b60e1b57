#ifndef hotvSystemMemory_h
#define hotvSystemMemory_h

#include <cstdint>
#include <filesystem>
#include <string>

namespace hotv::detail
{

/** What the process holds now. */
std::int64_t GetResidentMemory();

/** What the process can still take without swapping or meeting a limit of its control group (a container's). The
 * system's files are looked for under `root`. */
std::int64_t GetAvailableMemory(const std::filesystem::path& root = "/");

/** Makes the allocator return large blocks to the system at once, so that memory follows what is in use. */
void ReleaseMemoryPromptly();

} // namespace hotv::detail

#endif
