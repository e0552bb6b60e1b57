#include "detail/hotvProcessorQuota.h"

#include "hotvControlGroups.h"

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
  ForControlGroups(root, "cpu",
                   [&](const fs::path& folder, bool isUnified)
                   {
                     if (const double quota = ReadQuota(folder, isUnified); quota > 0)
                       least = std::min(least, quota);
                   });
  return least < none ? static_cast<int>(std::ceil(least)) : 0;
}

} // namespace hotv::detail
