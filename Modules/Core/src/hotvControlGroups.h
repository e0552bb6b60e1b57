#ifndef hotvControlGroups_h
#define hotvControlGroups_h

#include <algorithm>
#include <filesystem>
#include <fstream>
#include <string>

namespace hotv::detail
{

/** Calls `visit(folder, isUnified)` for each control group whose limits on a resource, "cpu" or "memory", hold for this
 * process: its own and their ancestors. In a container, its own group is the root of the mount. */
template <typename Visit>
void ForControlGroups(const std::filesystem::path& root, const std::string& resource, Visit visit)
{
  std::ifstream groups(root / "proc/self/cgroup");
  for (std::string line; std::getline(groups, line);)
  {
    const std::size_t end = line.find(":/");
    if (end == std::string::npos)
      continue;
    const bool isUnified = line.starts_with("0::");
    std::string resources = line.substr(0, end + 1);
    std::ranges::replace(resources, ':', ',');
    if (!isUnified && resources.find(',' + resource + ',') == std::string::npos)
      continue;
    for (auto group = std::filesystem::path(line.substr(end + 1)).relative_path();; group = group.parent_path())
    {
      visit(root / "sys/fs/cgroup" / (isUnified ? "" : resource) / group, isUnified);
      if (group.empty())
        break;
    }
  }
}

} // namespace hotv::detail

#endif
