#include "hotvSidecarSearch.h"

#include "detail/hotvSliceSink.h"

#include <algorithm>
#include <set>
#include <sstream>

namespace hotv::detail
{

namespace
{

namespace fs = std::filesystem;

/** A file lies in the folders of its subject, its session and its kind of data. */
constexpr int DeepestFolder = 3;

/** The parts of a name between its underscores. The last is its suffix, and the others are its entities. */
std::vector<std::string> Split(const fs::path& file)
{
  std::istringstream stem(GetSidecarName(file, "").filename().string());
  std::vector<std::string> parts;
  for (std::string part; std::getline(stem, part, '_');)
    parts.push_back(part);
  return parts;
}

/** From the root of the dataset down to the image's own. Empty if the image is in no dataset. */
std::vector<fs::path> ListFolders(const fs::path& image)
{
  std::vector<fs::path> folders;
  std::error_code error;
  for (fs::path folder = fs::absolute(image).lexically_normal().parent_path(); std::ssize(folders) <= DeepestFolder;
       folder = folder.parent_path())
  {
    folders.insert(folders.begin(), folder);
    if (fs::exists(folder / "dataset_description.json", error))
      return folders;
  }
  return {};
}

} // namespace

std::vector<fs::path> FindSidecars(const fs::path& image, std::initializer_list<const char*> endings)
{
  const std::vector<std::string> own = Split(image);
  std::vector<fs::path> found;
  std::error_code error;
  for (const fs::path& folder :
       own.size() > 1 && own[0].starts_with("sub-") ? ListFolders(image) : std::vector<fs::path>())
  {
    std::set<std::pair<std::size_t, fs::path>> applicable;
    for (const fs::path& file : fs::directory_iterator(folder, error))
      if (const std::vector<std::string> parts = Split(file);
          file.extension() == *endings.begin() && !parts.empty() && parts != own && parts.back() == own.back() &&
          fs::is_regular_file(file, error) &&
          std::ranges::all_of(parts, [&](const std::string& part) { return std::ranges::count(own, part) > 0; }))
        applicable.emplace(parts.size(), file);
    for (const auto& entry : applicable)
      found.push_back(entry.second);
  }
  const auto* ending = std::ranges::find_if(endings, [&](const char* one)
                                            { return fs::is_regular_file(GetSidecarName(image, one), error); });
  if (ending != endings.end())
    found.push_back(GetSidecarName(image, *ending));
  return found;
}

} // namespace hotv::detail
