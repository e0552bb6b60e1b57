#include "hotvDICOMFourthAxis.h"

#include "common/hotvNumberText.h"
#include "hotvDICOMVendors.h"

#include <cmath>

namespace hotv::detail
{

namespace
{

using Slices = std::vector<DICOMSlice>;

constexpr PrivateTag GEGroupDelay{0x0043, "GEMS_PARM_01", 0x7C, EVR_FL};

/** The volumes that nothing but time can tell from the first. */
std::vector<std::size_t> FindRepeats(const Slices& volumes, const std::vector<std::string_view>& labels)
{
  std::vector<std::size_t> repeats;
  for (std::size_t v = 0; v < volumes.size(); ++v)
    if (std::abs(volumes[v].echoTime - volumes[0].echoTime) <= 1e-5 &&
        std::ranges::all_of(labels, [&](std::string_view name)
                            { return volumes[v].GetLabel(name) == volumes[0].GetLabel(name); }))
      repeats.push_back(v);
  return repeats;
}

/** The earliest time in each volume, after that of the first volume. Empty unless they rise from repeat to repeat. */
template <typename TGet>
std::vector<double> ListTimes(const DICOMPlaces& places, const std::vector<std::size_t>& repeats, TGet get)
{
  std::vector<double> times(places[0].size(), INFINITY);
  for (const Slices& place : places)
    for (std::size_t v = 0; v < place.size(); ++v)
      times[v] = std::fmin(times[v], get(place[v]));
  const bool rises = std::ranges::adjacent_find(repeats, [&](std::size_t a, std::size_t b)
                                                { return times[b] < times[a]; }) == repeats.end() &&
                     times[repeats.back()] > times[0] + 1e-3;
  if (!rises || !std::isfinite(std::ranges::max(times)))
    return {};
  for (const double first = times[0]; double& time : times)
    time = std::round((time - first) * 1e5) / 1e5;
  return times;
}

/** Some scanners round their clock to whole seconds. */
bool FollowRepetition(const std::vector<double>& times, const std::vector<std::size_t>& repeats, double repetition)
{
  const bool isRounded = std::ranges::all_of(times, [](double time) { return time == std::round(time); }) &&
                         repetition != std::round(repetition);
  return std::ranges::all_of(repeats,
                             [&](std::size_t v)
                             {
                               const double expected = static_cast<double>(v) * repetition;
                               return std::abs(times[v] - expected) <=
                                      (isRounded ? 1 : 0.01) + 0.005 * expected + 0.05 * repetition;
                             });
}

} // namespace

FourthAxis::FourthAxis(const DICOMPlaces& places, const std::vector<std::string_view>& varying)
    : names(varying.begin(), varying.end()), labels(varying)
{
  const Slices& volumes = places[0];
  DcmDataset data;
  volumes[0].GetAttributes(data);
  if (const double repetition = GetNumber(data, DCM_RepetitionTime, 0) / 1000; repetition > 0)
    repetitionTime = RoundToDigits(repetition + (FindVendor(data) == Vendor::GE
                                                     ? std::max(0.0, RoundToDigits(GEGroupDelay.GetNumber(data, 0), 6))
                                                     : 0),
                                   15);
  if (volumes.size() == 1)
    return;

  const bool hasEchoes = std::ranges::any_of(volumes, [&](const DICOMSlice& slice)
                                             { return std::abs(slice.echoTime - volumes[0].echoTime) > 1e-5; });
  const bool isDiffusion = std::ranges::any_of(volumes, [](const DICOMSlice& slice) { return slice.bValue > 0; });
  if (hasEchoes)
    names.emplace_back("echo");
  if (isDiffusion)
    names.emplace_back("diffusion");
  if (hasEchoes || isDiffusion)
    step = repetitionTime.value_or(1);
  const std::vector<std::size_t> repeats = FindRepeats(volumes, labels);
  if (isDiffusion || repeats.size() == 1)
    return;

  const std::size_t last = repeats.back();
  const auto getStep = [&] { return times.empty() ? 0 : times[last] / static_cast<double>(last); };
  // Triggers that only jitter tell nothing.
  times = ListTimes(places, repeats, [](const DICOMSlice& slice) { return slice.triggerTime; });
  const bool isTriggered = getStep() > 0.5 * repetitionTime.value_or(0);
  if (!isTriggered)
    times = ListTimes(places, repeats, [](const DICOMSlice& slice) { return slice.time.value_or(NAN); });
  if (times.empty() && GetString(data, DCM_Modality) == "PT")
    times =
        ListTimes(places, repeats, [](const DICOMSlice& slice) { return slice.referenceTime - slice.duration / 2; });

  const bool isCounted = volumes[last].temporalPosition != volumes[0].temporalPosition ||
                         GetNumber(data, DCM_NumberOfTemporalPositions, 1) > 1 ||
                         (repetitionTime && (volumes[last].order != volumes[0].order ||
                                             GetString(data, DCM_ScanningSequence).find("EP") != std::string::npos));
  const bool isCardiac = isTriggered && (GetNumber(data, DCM_CardiacNumberOfImages, 0) > 1 ||
                                         GetNumber(data, DCM_NominalInterval, 0) > 0 ||
                                         GetString(data, DCM_SeriesType).starts_with("GATED"));
  names.emplace_back(isCardiac ? "cardiac phase" : !times.empty() || isCounted ? "time" : "unknown");
  if (!times.empty() && repetitionTime && FollowRepetition(times, repeats, *repetitionTime))
    times.clear();
  if (names.back() != "unknown")
    step = times.empty() ? repetitionTime.value_or(1) : RoundToDigits(getStep(), 9);
}

} // namespace hotv::detail
