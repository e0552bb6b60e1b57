#include "detail/hotvSystemMemory.h"

#include "hotvControlGroups.h"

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

/** What a control group's limit leaves. Cached files give way. */
std::int64_t GetRoom(const fs::path& folder, bool isUnified)
{
  const auto limit = ReadNumber(folder / (isUnified ? "memory.max" : "memory.limit_in_bytes"));
  if (!limit)
    return std::numeric_limits<std::int64_t>::max();
  const auto used = ReadNumber(folder / (isUnified ? "memory.current" : "memory.usage_in_bytes"));
  const auto cached = ReadNumber(folder / "memory.stat", isUnified ? "inactive_file" : "total_inactive_file");
  return *limit - std::max<std::int64_t>(0, used.value_or(0) - cached.value_or(0));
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
  ForControlGroups(root, "memory",
                   [&](const fs::path& folder, bool isUnified)
                   { available = std::min(available, GetRoom(folder, isUnified)); });
  return std::max<std::int64_t>(available, 0);
}

void ReleaseMemoryPromptly()
{
#ifdef __GLIBC__
  mallopt(M_MMAP_THRESHOLD, 1 << 20);
#endif
}

} // namespace hotv::detail
