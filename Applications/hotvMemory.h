#ifndef hotvMemory_h
#define hotvMemory_h

#include <cstdint>
#include <filesystem>
#include <string>

namespace hotv::app
{

/** "400M", "1.5G", "2GiB" or a number of bytes; the units are powers of 1024. Throws UsageError. */
std::int64_t ParseMemorySize(const std::string& text);

/** What the process holds now. */
std::int64_t GetResidentMemory();

/** What the process can still take without swapping or meeting a limit of its control group (a container's). The
 * system's files are looked for under `root`. */
std::int64_t GetAvailableMemory(const std::filesystem::path& root = "/");

/** Makes the allocator return large blocks to the system at once, so that memory follows what is in use. */
void ReleaseMemoryPromptly();

} // namespace hotv::app

#endif
