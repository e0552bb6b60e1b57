#include "hotvDICOMVolumes.h"

#include "detail/hotvMessages.h"
#include "hotvDICOMFrames.h"
#include "hotvDICOMStack.h"

#include <set>

namespace hotv::detail
{
namespace
{

namespace fs = std::filesystem;
using Slices = std::vector<DICOMSlice>;

/** Up to this b-value a volume counts as unweighted, and needs no direction. Some scanners write 1.25 or 5 for it. */
constexpr double LowB = 50;

/** Some anonymisers give every file one UID, so a copy must also have the same place and order. */
void DropCopies(Slices& slices)
{
  std::set<std::tuple<std::string, Vector4, std::vector<double>>> seen;
  std::erase_if(slices,
                [&](const DICOMSlice& slice)
                {
                  return !slice.instanceUID.empty() &&
                         !seen.emplace(slice.instanceUID, ToVector4(slice.GetPlane().position), slice.order).second;
                });
}

/** Trace and ADC images that the scanner computed from the directions beside them. */
void DropDerivedDiffusion(Slices& slices, const fs::path& path, std::vector<std::string>& warnings)
{
  const auto isDirectional = [](const DICOMSlice& slice)
  { return slice.bValue > LowB && slice.gradient.norm() > 0 && !slice.isDiffusionMap; };
  const auto isDerived = [&](const DICOMSlice& slice)
  { return slice.isDiffusionMap || (slice.bValue > LowB && !isDirectional(slice)); };
  if (std::ranges::any_of(slices, isDirectional))
    if (const std::size_t dropped = std::erase_if(slices, isDerived); dropped > 0)
      warnings.push_back(
          AboutFile(path, Text("has ", dropped, " slices of derived diffusion maps, which are left out")));
}

/** The slices at each place along the normal, in the order of their volumes. */
std::vector<Slices> GroupByPlace(Slices slices, bool isOneStack)
{
  const Vector3 normal = slices.front().GetPlane().GetNormal();
  const auto getDepth = [&](const DICOMSlice& slice) { return slice.GetPlane().position.dot(normal); };
  const double samePlace = 0.01 * std::min(slices.front().GetSpacing()[0], slices.front().nominalStep);
  const bool isLocated = isOneStack && slices.front().plane.has_value();
  std::stable_sort(slices.begin(), slices.end(),
                   [&](const DICOMSlice& a, const DICOMSlice& b)
                   {
                     return isLocated ? getDepth(a) < getDepth(b)
                                      : std::pair(a.instanceNumber, a.frame) < std::pair(b.instanceNumber, b.frame);
                   });
  std::vector<Slices> places;
  for (DICOMSlice& slice : slices)
  {
    if (places.empty() || !isLocated || getDepth(slice) - getDepth(places.back().front()) >= samePlace)
      places.emplace_back();
    places.back().push_back(std::move(slice));
  }
  for (Slices& place : places)
    std::stable_sort(place.begin(), place.end(),
                     [](const DICOMSlice& a, const DICOMSlice& b) { return a.order < b.order; });
  return places;
}

bool HaveOneContrast(const DICOMSlice& a, const DICOMSlice& b)
{
  const auto isClose = [](double x, double y, double slack) { return std::abs(x - y) <= slack + 0.02 * x; };
  return isClose(a.echoTime, b.echoTime, 1e-5) && isClose(a.bValue.value_or(0), b.bValue.value_or(0), 10) &&
         (a.bValue.value_or(0) <= LowB || a.gradient.cross(b.gradient).norm() < 0.05);
}

void RequireWholeVolumes(const std::vector<Slices>& places, const fs::path& path)
{
  const auto [fewest, most] = std::ranges::minmax_element(places, {}, &Slices::size);
  if (fewest->size() != most->size())
    Refuse(path, Text("has an incomplete volume: there are ", most->size(), " slices where ", Name(most->front()),
                      " lies, and ", fewest->size(), " where ", Name(fewest->front()), " does"));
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

Acquisition DescribeAcquisition(const Slices& volumes)
{
  // DCMTK's getters are not const, but change nothing.
  const DICOMSlice& first = volumes.front();
  const SliceAttributes attributes{const_cast<DcmDataset&>(*first.attributes),
                                   const_cast<DcmDataset*>(first.ownAttributes.get())};
  const auto getPositive = [&](const DcmTagKey& tag, double unit)
  {
    const double value = attributes.GetNumber(tag, 0);
    return value > 0 ? std::optional(value / unit) : std::nullopt;
  };
  Acquisition acquisition;
  acquisition.modality = GetDisplayText(attributes.file, DCM_Modality);
  acquisition.manufacturer = GetDisplayText(attributes.file, DCM_Manufacturer);
  acquisition.seriesDescription = GetDisplayText(attributes.file, DCM_SeriesDescription);
  if (const std::vector<double> number = attributes.GetNumbers(DCM_SeriesNumber); !number.empty())
    acquisition.seriesNumber = ToDecimalString(number[0]);
  acquisition.part = first.part;
  // Old scanners give the field in gauss.
  acquisition.fieldStrength =
      getPositive(DCM_MagneticFieldStrength, attributes.GetNumber(DCM_MagneticFieldStrength, 0) > 100 ? 1e4 : 1);
  acquisition.imagingFrequency = getPositive(DCM_ImagingFrequency, 1);
  acquisition.repetitionTime = getPositive(DCM_RepetitionTime, 1000);
  acquisition.flipAngle = getPositive(DCM_FlipAngle, 1);

  const bool isDiffusion = std::ranges::any_of(volumes, [](const DICOMSlice& slice) { return slice.bValue > 0; });
  for (const DICOMSlice& volume : volumes)
  {
    if (first.echoTime > 0)
      acquisition.echoTimes.push_back(volume.echoTime);
    if (isDiffusion)
    {
      acquisition.bValues.push_back(volume.bValue.value_or(0));
      acquisition.gradients.push_back(ToDirection(volume.gradient));
    }
  }
  return acquisition;
}

/** The phases of a heartbeat follow their trigger times; other volumes, the repetition time. */
double GetTimeStep(const Slices& volumes, const Acquisition& acquisition)
{
  const double triggered =
      (volumes.back().triggerTime - volumes.front().triggerTime) / static_cast<double>(volumes.size() - 1);
  return triggered > 1e-3 ? triggered : acquisition.repetitionTime.value_or(1);
}

} // namespace

DICOMParts ReadDICOMParts(const std::vector<fs::path>& files)
{
  DICOMParts parts;
  for (const fs::path& file : files)
    for (DICOMSlice& slice : ReadDICOMSlices(file))
      parts[slice.part.empty() ? "magnitude" : slice.part].push_back(std::move(slice));
  return parts;
}

DICOMVolumes AssembleVolumes(Slices slices, const fs::path& path, IrregularSlices irregular,
                             std::vector<std::string>& warnings)
{
  DropCopies(slices);
  DropDerivedDiffusion(slices, path, warnings);
  if (const auto doubtful = std::ranges::find_if(slices, &DICOMSlice::doubt); doubtful != slices.end())
    warnings.push_back(AboutFile(path, doubtful->doubt));
  const bool isOneStack = CheckAlike(slices, path, irregular);
  const std::vector<Slices> places = GroupByPlace(std::move(slices), isOneStack);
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
  result.acquisition = DescribeAcquisition(volumes);
  result.geometry.size[3] = std::ssize(volumes);
  if (volumes.size() > 1)
    result.geometry.spacing[3] = GetTimeStep(volumes, result.acquisition);
  return result;
}

} // namespace hotv::detail
