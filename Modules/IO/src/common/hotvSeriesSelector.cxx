#include "detail/hotvSeriesSelector.h"

#include "detail/hotvMessages.h"

#include <algorithm>
#include <set>

namespace hotv::detail
{

namespace
{

enum class Match
{
  Identity,
  Description,
  Fragment,
  None
};

bool Mentions(const SeriesName& series, const std::string& text)
{
  return ToLowerCase(series.description).find(ToLowerCase(text)) != std::string::npos;
}

Match Compare(const SeriesName& series, const std::string& name)
{
  if (name.empty() || series.uid == name || series.number == name)
    return Match::Identity;
  if (ToLowerCase(series.description) == ToLowerCase(name))
    return Match::Description;
  return Mentions(series, name) ? Match::Fragment : Match::None;
}

} // namespace

SeriesSelector::SeriesSelector(std::string text, std::vector<SeriesName> study)
    : m_Name(std::move(text)), m_Study(std::move(study))
{
  static const std::set<std::string> parts{"magnitude", "phase",     "real",  "imaginary",
                                           "fieldmap",  "localizer", "water", "fat"};
  const std::size_t colon = m_Name.rfind(':');
  std::string part = ToLowerCase(m_Name.substr(colon + 1));
  if ((colon == std::string::npos && !parts.contains(part)) || part.empty() ||
      std::ranges::any_of(m_Study, [&](const SeriesName& series) { return Mentions(series, m_Name); }))
    return;
  m_Part = std::move(part);
  m_Name.resize(colon == std::string::npos ? 0 : colon);
}

std::vector<std::size_t> SeriesSelector::Find(bool takesKin) const
{
  Match loosest = Match::Fragment;
  for (const SeriesName& series : m_Study)
    if (const Match match = Compare(series, m_Name); match == Match::Identity || !takesKin)
      loosest = std::min(loosest, match);
  std::vector<std::size_t> found;
  for (std::size_t n = 0; n < m_Study.size(); ++n)
    if (Compare(m_Study[n], m_Name) <= loosest)
      found.push_back(n);
  return found;
}

std::vector<SeriesInfo> SelectScan(const std::vector<SeriesInfo>& study, const std::string& text)
{
  std::vector<SeriesName> names(study.size());
  std::ranges::transform(
      study, names.begin(),
      [](const SeriesInfo& series) {
        return SeriesName{series.uid, series.acquisition.seriesNumber, series.acquisition.seriesDescription};
      });
  const SeriesSelector selector(text, std::move(names));
  const std::vector<std::size_t> found = selector.Find(true);
  std::vector<SeriesInfo> scan;
  for (std::size_t n = 0; n < study.size(); ++n)
    if (const std::string& part = study[n].acquisition.part;
        (!part.empty() && part == text) ||
        (std::ranges::binary_search(found, n) && (selector.GetPart().empty() || part == selector.GetPart())))
      scan.push_back(study[n]);
  return scan;
}

} // namespace hotv::detail
