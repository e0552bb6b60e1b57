#include "detail/hotvProcessorQuota.h"

#include <algorithm>
#include <cmath>
#include <fstream>

namespace hotv::detail
{
namespace
{

namespace fs = std::filesystem;

/** Version 2 has the quota and its period in one file, and version 1 in two. No quota is "max" or -1. */
double ReadQuota(const fs::path& folder, bool isUnified)
{
  double quota = 0;
  double period = 0;
  if (isUnified)
    std::ifstream(folder / "cpu.max") >> quota >> period;
  else
  {
    std::ifstream(folder / "cpu.cfs_quota_us") >> quota;
    std::ifstream(folder / "cpu.cfs_period_us") >> period;
  }
  return quota > 0 && period > 0 ? quota / period : 0;
}

} // namespace

int GetProcessorQuota(const fs::path& root)
{
  constexpr double none = 1e6;
  double least = none;
  std::ifstream groups(root / "proc/self/cgroup");
  for (std::string line; std::getline(groups, line);)
  {
    const bool isUnified = line.starts_with("0::");
    const std::size_t end = line.find(":/");
    std::ranges::replace(line.begin(), line.begin() + static_cast<std::ptrdiff_t>(std::min(end + 1, line.size())), ':',
                         ',');
    if (end == std::string::npos || (!isUnified && line.find(",cpu,") > end))
      continue;
    // The ancestors' quotas hold too. In a container, its own group is the root of the mount.
    for (fs::path group = fs::path(line.substr(end + 1)).relative_path();; group = group.parent_path())
    {
      if (const double quota = ReadQuota(root / "sys/fs/cgroup" / (isUnified ? "" : "cpu") / group, isUnified);
          quota > 0)
        least = std::min(least, quota);
      if (group.empty())
        break;
    }
  }
  return least < none ? static_cast<int>(std::ceil(least)) : 0;
}

} // namespace hotv::detail
