#ifndef hotvSeriesSelector_h
#define hotvSeriesSelector_h

#include "hotvSeriesList.h"

#include <string>
#include <vector>

namespace hotv::detail
{

/** What a selector may know a series by. */
struct SeriesName
{
  std::string uid;
  std::string number;
  std::string description;
};

/** The text with which people choose a series of a study: its UID, its number, or part of its description in any case.
 * It may end in the name of a part, as in "801:phase", or be only that if no series is described so. An empty one
 * stands for all. */
class SeriesSelector
{
public:
  SeriesSelector(std::string text, std::vector<SeriesName> study);

  /** The text without the part. */
  const std::string& GetName() const { return m_Name; }
  const std::string& GetPart() const { return m_Part; }

  /** The places in the study of the series that match most exactly, so that "2" is series 2 rather than "T2", and "T1"
   * is not also "T1 post". `takesKin` keeps the latter, since the parts of one scan often have such descriptions. */
  std::vector<std::size_t> Find(bool takesKin = false) const;

private:
  std::string m_Name;
  std::string m_Part;
  std::vector<SeriesName> m_Study;
};

/** The entries of a list that may belong to the scan which a selector means. */
std::vector<SeriesInfo> SelectScan(const std::vector<SeriesInfo>& study, const std::string& text);

} // namespace hotv::detail

#endif
