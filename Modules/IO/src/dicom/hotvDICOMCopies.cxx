#include "hotvDICOMCopies.h"

#include "hotvDICOMPixels.h"

#include <functional>
#include <set>

namespace hotv::detail
{

namespace
{

using Slices = std::vector<DICOMSlice>;

class CopyTest
{
public:
  bool operator()(const DICOMSlice& a, const DICOMSlice& b)
  {
    return a.order == b.order && a.time == b.time && a.triggerTime == b.triggerTime && a.bValue == b.bValue &&
           a.gradient == b.gradient && a.frame == b.frame && a.labels == b.labels && a.file != b.file &&
           Hash(a) == Hash(b);
  }

private:
  std::size_t Hash(const DICOMSlice& slice)
  {
    const auto [entry, isNew] = m_Hashes.try_emplace({slice.file, slice.frame, slice.left, slice.top});
    if (isNew)
    {
      const std::vector<double> values = m_Reader.Read(slice);
      entry->second =
          std::hash<std::string_view>()({reinterpret_cast<const char*>(values.data()), values.size() * sizeof(double)});
    }
    return entry->second;
  }

  DICOMPixelReader m_Reader;
  std::map<std::tuple<std::filesystem::path, std::int64_t, std::int64_t, std::int64_t>, std::size_t> m_Hashes;
};

/** The volumes that repeat an earlier one. Empty unless each has just one twin. */
std::set<std::size_t, std::greater<>> FindSecondHalf(const DICOMPlaces& places, CopyTest& isCopy)
{
  const std::size_t count = places[0].size();
  if (count % 2 == 1 || std::ranges::any_of(places, [&](const Slices& place) { return place.size() != count; }))
    return {};
  std::set<std::size_t, std::greater<>> twins;
  for (std::size_t first = 0; first < count; ++first)
  {
    const std::size_t before = twins.size();
    for (std::size_t later = first + 1; later < count && !twins.contains(first); ++later)
      if (std::ranges::all_of(places, [&](const Slices& place) { return isCopy(place[first], place[later]); }))
        twins.insert(later);
    if (!twins.contains(first) && twins.size() != before + 1)
      return {};
  }
  return twins;
}

} // namespace

std::size_t DropExportedAgain(DICOMPlaces& places)
{
  CopyTest isCopy;
  std::size_t dropped = 0;
  for (Slices& place : places)
    for (auto later = std::ssize(place) - 1; later > 0; --later)
      for (auto first = later - 1; first >= 0 && place[first].laterOrder == place[later].laterOrder; --first)
        if (isCopy(place[first], place[later]))
        {
          place.erase(place.begin() + later);
          ++dropped;
          break;
        }
  for (const std::size_t twin : FindSecondHalf(places, isCopy))
    for (Slices& place : places)
    {
      place.erase(place.begin() + static_cast<std::ptrdiff_t>(twin));
      ++dropped;
    }
  return dropped;
}

} // namespace hotv::detail
