#include "detail/hotvSystemMemory.h"

#include <algorithm>
#include <fstream>
#include <limits>
#include <optional>

#include <unistd.h>
#ifdef __GLIBC__
#include <malloc.h>
#endif

namespace hotv::detail
{
namespace
{

namespace fs = std::filesystem;

/** The number that follows the word `key` in a file, or with no key the first word if it is a number. */
std::optional<std::int64_t> ReadNumber(const fs::path& path, const std::string& key = {})
{
  std::ifstream file(path);
  std::string word;
  while (!key.empty() && file >> word && word != key)
  {
  }
  std::int64_t number = 0;
  return file >> number ? std::optional(number) : std::nullopt;
}

struct ControlGroupFiles
{
  const char* mount;
  const char* limit;
  const char* usage;
  const char* reclaimable;
};

/** The least room in a group and its ancestors. In a container, its own group is the root of the mount. */
std::int64_t GetRoom(const fs::path& root, fs::path group, const ControlGroupFiles& files)
{
  std::int64_t room = std::numeric_limits<std::int64_t>::max();
  for (;; group = group.parent_path())
  {
    const fs::path folder = root / files.mount / group;
    if (const auto limit = ReadNumber(folder / files.limit))
    {
      const std::int64_t cached = ReadNumber(folder / "memory.stat", files.reclaimable).value_or(0);
      room = std::min(room, *limit - std::max<std::int64_t>(0, ReadNumber(folder / files.usage).value_or(0) - cached));
    }
    if (group.empty())
      return room;
  }
}

} // namespace

std::int64_t GetResidentMemory()
{
  return ReadNumber("/proc/self/status", "VmRSS:").value_or(0) * 1024;
}

std::int64_t GetAvailableMemory(const fs::path& root)
{
  const auto kibibytes = ReadNumber(root / "proc/meminfo", "MemAvailable:");
  std::int64_t available =
      kibibytes ? *kibibytes * 1024 : std::int64_t{sysconf(_SC_PHYS_PAGES)} * sysconf(_SC_PAGESIZE);

  std::ifstream groups(root / "proc/self/cgroup");
  for (std::string line; std::getline(groups, line);)
  {
    const fs::path group = fs::path(line.substr(line.rfind(':') + 1)).relative_path();
    if (line.starts_with("0::"))
      available =
          std::min(available, GetRoom(root, group, {"sys/fs/cgroup", "memory.max", "memory.current", "inactive_file"}));
    else if (line.find(":memory:") != std::string::npos)
      available = std::min(available, GetRoom(root, group,
                                              {"sys/fs/cgroup/memory", "memory.limit_in_bytes", "memory.usage_in_bytes",
                                               "total_inactive_file"}));
  }
  return std::max<std::int64_t>(available, 0);
}

void ReleaseMemoryPromptly()
{
#ifdef __GLIBC__
  mallopt(M_MMAP_THRESHOLD, 1 << 20);
#endif
}

} // namespace hotv::detail
