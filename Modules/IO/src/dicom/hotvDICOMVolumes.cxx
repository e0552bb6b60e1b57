#include "hotvDICOMVolumes.h"

#include "common/hotvNumberText.h"
#include "detail/hotvMessages.h"
#include "hotvDICOMAcquisition.h"
#include "hotvDICOMCopies.h"
#include "hotvDICOMStack.h"

#include <set>

namespace hotv::detail
{
namespace
{

namespace fs = std::filesystem;
using Slices = std::vector<DICOMSlice>;

/** Some anonymisers give every file one UID, so a copy must also have the same place and order. */
void DropCopies(Slices& slices)
{
  std::set<std::tuple<std::string, Vector4, std::vector<double>, std::vector<double>>> seen;
  std::erase_if(slices,
                [&](const DICOMSlice& slice)
                {
                  return !slice.instanceUID.empty() &&
                         !seen.emplace(slice.instanceUID, ToVector4(slice.GetPlane().position), slice.order,
                                       slice.laterOrder)
                              .second;
                });
}

/** Trace and ADC images that the scanner computed from the directions beside them. */
void DropDerivedDiffusion(Slices& slices, const fs::path& path, std::vector<std::string>& warnings)
{
  if (std::ranges::none_of(slices, &DICOMSlice::IsDirectional))
    return;
  const auto isDerived = [](const DICOMSlice& slice)
  { return slice.isDiffusionMap || (slice.bValue > UnweightedB && !slice.IsDirectional()); };
  for (DICOMSlice& slice : slices)
    if (slice.hasNominalB && !slice.isDiffusionMap && isDerived(slice))
      slice.bValue = 0;
  if (const std::size_t dropped = std::erase_if(slices, isDerived); dropped > 0)
    warnings.push_back(AboutFile(path, Text("has ", dropped, " slices of derived diffusion maps, which are left out")));
}

/** Without a date, the clock starts again at midnight. */
void CarryOverMidnight(Slices& slices)
{
  constexpr double day = 86400;
  const std::optional<double> latest = std::ranges::max_element(slices, {}, &DICOMSlice::time)->time;
  for (DICOMSlice& slice : slices)
    if (latest && slice.time && *latest<day&& * latest - *slice.time> day / 2)
      *slice.time += day;
}

/** Times decide where the numbers before them do not. In a diffusion scan, or where the file has its own order of
 * frames, they do not count. */
void SortVolumes(Slices& place)
{
  const bool usesTimes = std::ranges::none_of(place, [](const DICOMSlice& slice)
                                              { return slice.bValue > 0 || slice.laterOrder.size() > 2; });
  const bool usesClock =
      usesTimes && std::ranges::all_of(place, [](const DICOMSlice& slice) { return slice.time.has_value(); });
  using Key = std::tuple<const std::vector<double>&, double, std::optional<double>, const std::vector<double>&>;
  const auto getKey = [&](const DICOMSlice& slice)
  {
    return Key(slice.order, usesTimes ? slice.triggerTime : 0, usesClock ? slice.time : std::nullopt, slice.laterOrder);
  };
  std::stable_sort(place.begin(), place.end(),
                   [&](const DICOMSlice& a, const DICOMSlice& b) { return getKey(a) < getKey(b); });
}

/** The slices at each place along the normal, in the order of their volumes. */
std::vector<Slices> GroupByPlace(Slices slices, bool isOneStack)
{
  const Vector3 normal = slices.front().GetPlane().GetNormal();
  const auto getDepth = [&](const DICOMSlice& slice) { return slice.GetPlane().position.dot(normal); };
  const double samePlace = 0.01 * std::min(slices.front().GetSpacing()[0], slices.front().nominalStep);
  const bool isLocated = isOneStack && slices.front().plane.has_value();
  // Pictures without a place are a film if each has a temporal position of its own.
  const bool isFilm =
      isOneStack && !isLocated &&
      (slices.front().isFilmFrame ||
       std::ranges::all_of(slices,
                           [&](const DICOMSlice& slice)
                           {
                             return slice.temporalPosition > 0 &&
                                    (slice.temporalPosition != slices[0].temporalPosition || &slice == slices.data());
                           }));
  std::stable_sort(slices.begin(), slices.end(),
                   [&](const DICOMSlice& a, const DICOMSlice& b)
                   {
                     return isLocated ? getDepth(a) < getDepth(b)
                                      : std::pair(a.instanceNumber, a.frame) < std::pair(b.instanceNumber, b.frame);
                   });
  std::vector<Slices> places;
  for (DICOMSlice& slice : slices)
  {
    if (places.empty() || (isLocated ? getDepth(slice) - getDepth(places.back().front()) >= samePlace : !isFilm))
      places.emplace_back();
    places.back().push_back(std::move(slice));
  }
  std::ranges::for_each(places, SortVolumes);
  return places;
}

bool HaveOneContrast(const DICOMSlice& a, const DICOMSlice& b)
{
  const auto isClose = [](double x, double y, double slack) { return std::abs(x - y) <= slack + 0.02 * x; };
  return isClose(a.echoTime, b.echoTime, 1e-5) && isClose(a.bValue.value_or(0), b.bValue.value_or(0), 10) &&
         (a.bValue.value_or(0) <= UnweightedB || a.gradient.cross(b.gradient).norm() < 0.05);
}

void RequireEqualCounts(const std::vector<Slices>& places, const fs::path& path)
{
  const auto [fewest, most] = std::ranges::minmax_element(places, {}, &Slices::size);
  if (fewest->size() != most->size())
    Refuse(path, Text("has an incomplete volume: there are ", most->size(), " slices where ", Name(most->front()),
                      " lies, and ", fewest->size(), " where ", Name(fewest->front()), " does"));
}

/** Gives every place the order of labels that the first has, so that no volume mixes them. Returns those that vary. */
std::vector<std::string_view> AlignLabels(std::vector<Slices>& places, const fs::path& path)
{
  const auto collect = [](const Slices& place, std::string_view name)
  {
    std::multiset<std::string> values;
    for (const DICOMSlice& slice : place)
      values.insert(slice.GetLabel(name));
    return values;
  };
  std::set<std::string_view> names;
  for (const DICOMSlice& slice : places[0])
    for (const auto& label : slice.labels)
      names.insert(label.first);
  if (std::ranges::any_of(places[0], [](const DICOMSlice& slice) { return slice.bValue > 0; }))
    names.erase("image type");

  std::vector<std::string_view> varying;
  std::vector<std::string_view> aligned;
  for (const std::string_view name : names)
    if (const std::multiset<std::string> values = collect(places[0], name); *values.begin() != *values.rbegin())
    {
      varying.push_back(name);
      // A time may differ from slice to slice as well.
      const auto other =
          std::ranges::find_if(places, [&](const Slices& place) { return collect(place, name) != values; });
      if (other == places.end())
        aligned.push_back(name);
      else if (!ParseNumber(*values.rbegin()))
        Refuse(path, Text("does not fall into volumes: where ", NamePair(places[0][0], other->front()),
                          " lie, the slices differ in their ", name));
    }
  for (Slices& place : places)
    for (std::size_t volume = 0; volume < place.size() && !aligned.empty(); ++volume)
    {
      const auto own = place.begin() + static_cast<std::ptrdiff_t>(volume);
      const auto match = std::find_if(own, place.end(),
                                      [&](const DICOMSlice& slice)
                                      {
                                        return std::ranges::all_of(
                                            aligned, [&](std::string_view name)
                                            { return slice.GetLabel(name) == places[0][volume].GetLabel(name); });
                                      });
      if (match == place.end())
        Refuse(path, Text("does not fall into volumes: nothing like ", Name(places[0][volume]), " lies where ",
                          Name(*own), " does"));
      std::rotate(own, match, match + 1);
    }
  return varying;
}

void RequireWholeVolumes(const std::vector<Slices>& places, const fs::path& path)
{
  for (const Slices& place : places)
    for (std::size_t volume = 0; volume < place.size(); ++volume)
    {
      if (place.size() > 1 && !HaveOneContrast(places[0][volume], place[volume]))
        Refuse(path, Text("does not fall into volumes: ", NamePair(places[0][volume], place[volume]),
                          " come in the same turn, and differ in echo time or diffusion weighting"));
      if ((place[volume].GetPlane().position - place[0].GetPlane().position).norm() >
          0.1 * place[0].GetSpacing()[0] + 0.1)
        Refuse(path, Text("has volumes that are shifted against each other: ", NamePair(place[0], place[volume])));
    }
}

} // namespace

DICOMVolumes AssembleVolumes(Slices slices, const fs::path& path, IrregularSlices irregular,
                             std::vector<std::string>& warnings)
{
  DropCopies(slices);
  DropDerivedDiffusion(slices, path, warnings);
  if (const auto doubtful = std::ranges::find_if(slices, &DICOMSlice::doubt); doubtful != slices.end())
    warnings.push_back(AboutFile(path, doubtful->doubt));
  const bool isOneStack = CheckAlike(slices, path, irregular);
  CarryOverMidnight(slices);
  std::vector<Slices> places = GroupByPlace(std::move(slices), isOneStack);
  if (const std::size_t copies = DropExportedAgain(places); copies > 0)
    warnings.push_back(AboutFile(path, Text("has ", copies, " slices twice, under different UIDs; each is read once")));
  RequireEqualCounts(places, path);
  const std::vector<std::string_view> varying = AlignLabels(places, path);
  RequireWholeVolumes(places, path);

  DICOMVolumes result;
  const Slices& volumes = places.front();
  for (std::size_t volume = 0; volume < volumes.size(); ++volume)
    for (const Slices& place : places)
      result.slices.push_back(place[volume]);
  const DICOMStack stack =
      StackSlices(std::span(result.slices).first(places.size()), isOneStack, path, irregular, warnings);
  result.geometry = stack.geometry;
  result.samples = stack.samples;
  result.caveat = stack.caveat;
  result.geometry.size[3] = std::ssize(volumes);
  const FourthAxis axis(places, varying);
  result.geometry.spacing[3] = axis.step;
  result.acquisition = DescribeAcquisition(places, axis, result.samples.empty());
  if (std::ranges::count(axis.names, "unknown") > 0)
    warnings.push_back(AboutFile(path, Text("has ", volumes.size(),
                                            " slices at each place, and does not say how all of them differ; they go "
                                            "along the fourth axis in the order of their numbers")));
  return result;
}

} // namespace hotv::detail
