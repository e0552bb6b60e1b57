#include "detail/hotvNumberedFiles.h"

#include "detail/hotvMessages.h"
#include "detail/hotvUsageError.h"

#include <iomanip>

namespace hotv::detail
{
namespace
{

/** Where the number begins in a name, and its digits; -1 if there is none. */
std::pair<std::size_t, int> FindNumber(const std::string& name)
{
  const std::size_t place = name.find('%', name.rfind('/') + 1);
  const std::string rest = place == std::string::npos ? "" : name.substr(place + 1);
  const bool isPadded = rest.size() > 2 && rest[0] == '0' && rest[1] >= '1' && rest[1] <= '9' && rest[2] == 'd';
  return {place, isPadded ? rest[1] - '0' : rest.starts_with('d') ? 0 : -1};
}

std::vector<std::filesystem::path> MakeNames(const std::string& pattern, std::int64_t count)
{
  if (!IsPictureName(pattern))
    throw UsageError("numbered files are .png or .tif");
  const auto [place, digits] = FindNumber(pattern);
  std::vector<std::filesystem::path> names(count);
  for (std::int64_t n = 0; n < count; ++n)
    names[n] = Text(pattern.substr(0, place), std::setfill('0'), std::setw(digits), n + 1,
                    pattern.substr(pattern.find('d', place) + 1));
  return names;
}

} // namespace

bool IsPictureName(const std::string& name)
{
  const std::string ending = ToLowerCase(std::filesystem::path(name).extension());
  return ending == ".png" || ending == ".tif" || ending == ".tiff";
}

bool NumberedFiles::IsPattern(const std::string& name)
{
  return FindNumber(name).second >= 0;
}

NumberedFiles::NumberedFiles(const std::string& pattern, std::int64_t count, bool force,
                             const std::vector<std::filesystem::path>& inputs)
    : m_Names(MakeNames(pattern, count)), m_Staged(m_Names, force, inputs)
{
}

} // namespace hotv::detail
