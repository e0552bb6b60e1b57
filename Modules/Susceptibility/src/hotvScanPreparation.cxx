#include "hotvScanPreparation.h"

#include "detail/hotvMorphology.h"
#include "detail/hotvStatistics.h"
#include "hotvError.h"
#include "hotvPhaseRange.h"
#include "hotvPhaseUnwrapping.h"

#include <cmath>
#include <numeric>

namespace hotv::detail
{
namespace
{

/** A field map becomes the phase of a time in which it wraps as it did, or never. */
void ConvertFieldMap(GradientEchoes& scan)
{
  if (scan.phase.GetNumberOfComponents() != 1 || !scan.echoTimes.empty())
    throw Error("a field map is one volume, and takes no echo time");
  double period = 1e-6;
  if (const std::optional<PhaseRange> range = FindWrappedRange(scan.phase))
    period = range->high - range->low;
  else
    for (const double value : scan.phase.GetValues())
      period = std::isfinite(value) ? std::max(period, 16 * std::abs(value)) : period;
  ConvertToRadians(scan.phase, {-period / 2, period / 2});
  scan.echoTimes = {1 / period};
}

void Reorder(Field& echoes, const std::vector<int>& order)
{
  if (echoes.GetNumberOfComponents() != std::ssize(order) || std::ranges::is_sorted(order))
    return;
  const Field old = echoes;
  for (int e = 0; e < std::ssize(order); ++e)
    std::copy_n(old.GetComponent(order[e]), old.GetGrid().GetNumberOfVoxels(), echoes.GetComponent(e));
}

/** The times are in order. */
int CountCoils(const GradientEchoes& scan)
{
  const std::vector<double>& times = scan.echoTimes;
  const auto count = [&](double time)
  { return std::ranges::count_if(times, [=](double other) { return std::abs(other - time) < 1e-6; }); };
  const auto coils = count(times[0]);
  if (!std::ranges::all_of(times, [&](double time) { return count(time) == coils; }))
    throw Error("some volumes have the same echo time, and not as many for each echo as single coils would be");
  if (coils > 1 && (scan.phase.GetNumberOfComponents() != std::ssize(times) ||
                    scan.magnitude.GetNumberOfComponents() != std::ssize(times)))
    throw Error("two volumes have the same echo time; single coils can be combined only with a magnitude for each");
  return static_cast<int>(coils);
}

ScanFindings NormalizeEchoes(GradientEchoes& scan)
{
  std::vector<double>& times = scan.echoTimes;
  const int echoes = scan.phase.GetNumberOfComponents();
  const bool isDifference = echoes == 1 && times.size() == 2;
  if (times.empty())
    throw Error("the echo time is not known");
  if (std::ssize(times) != echoes && !isDifference)
    throw Error("the phase has " + std::to_string(echoes) + " echoes, and there are " + std::to_string(times.size()) +
                " echo times");
  if (!std::ranges::all_of(times, [](double time) { return time >= 1e-4 && time <= 0.3; }))
    throw Error("an echo time is implausible: it must lie between 0.1 and 300 ms");
  std::vector<int> order(times.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](int echo) { return times[echo]; });
  std::ranges::sort(times);
  ScanFindings findings;
  findings.coils = CountCoils(scan);
  findings.hasOffset = std::ssize(times) == findings.coils;
  Reorder(scan.phase, order);
  Reorder(scan.magnitude, order);
  if (isDifference)
    times = {times[1] - times[0]};
  return findings;
}

} // namespace

ScanFindings NormalizeScan(GradientEchoes& scan)
{
  const Grid& grid = scan.phase.GetGrid();
  const int echoes = scan.phase.GetNumberOfComponents();
  if (echoes == 0 || std::min({grid.size[0], grid.size[1], grid.size[2]}) < 3 || grid.size[3] != 1)
    throw Error("the phase must be a volume of at least 3 voxels along each of three axes");
  if (const int magnitudes = scan.magnitude.GetNumberOfComponents(); magnitudes > 0)
  {
    if (scan.magnitude.GetGrid().size != grid.size)
      throw Error("the magnitude and the phase differ in size");
    // A difference or a field map comes with the two echoes that it was made of.
    if (magnitudes != 1 && magnitudes != echoes && (echoes != 1 || magnitudes != 2))
      throw Error("the phase has " + std::to_string(echoes) + " echoes, and the magnitude " +
                  std::to_string(magnitudes));
  }
  if (!scan.mask.empty() && std::ssize(scan.mask) != grid.GetNumberOfVoxels())
    throw Error("the mask and the phase differ in size");
  if (scan.fieldStrength == 0)
    throw Error("the field strength is not known");
  if (!(scan.fieldStrength >= 0.01 && scan.fieldStrength <= 30))
    throw Error("the field strength is implausible: it must lie between 0.01 and 30 T");
  auto& [x, y, z] = scan.fieldDirection;
  const double length = std::hypot(x, y, z);
  if (!std::isnormal(length))
    throw Error("the direction of the field must be finite and not zero");
  scan.fieldDirection = {x / length, y / length, z / length};
  if (!scan.isFieldMap)
    return NormalizeEchoes(scan);
  ConvertFieldMap(scan);
  return {};
}

Mask ChooseMask(const GradientEchoes& scan, MaskMethod method, ScanFindings& findings, int threads)
{
  const Grid& grid = scan.phase.GetGrid();
  const Index voxels = grid.GetNumberOfVoxels();
  Mask mask = scan.mask;
  if (mask.empty() && method == MaskMethod::Brain && scan.magnitude.GetNumberOfComponents() == 0)
    throw Error("the brain can be found only in a magnitude, and there is none");
  if (mask.empty() && method != MaskMethod::Object && scan.magnitude.GetNumberOfComponents() > 0)
    if (BrainMask brain = ExtractBrain(scan.magnitude, threads); brain.isHead || method == MaskMethod::Brain)
    {
      mask = std::move(brain.mask);
      findings.maskMethod = MaskMethod::Brain;
    }
  if (mask.empty())
  {
    findings.maskMethod = MaskMethod::Object;
    constexpr double bright = 0.4;
    constexpr float coherent = 0.4F;
    constexpr double skullAndVessels = 4; // millimetres
    constexpr double speck = 2000;        // cubic millimetres
    mask = scan.magnitude.GetNumberOfComponents() > 0 ? FindBright(scan.magnitude, bright, threads) : Mask(voxels, 1);
    const Field coherence = MeasureCoherence(scan.phase, threads);
    for (Index i = 0; i < voxels; ++i)
      mask[i] &= coherence.GetComponent(0)[i] > coherent ? 1 : 0;
    // Closing takes in the veins that reach the surface, and the specks that noise has left out.
    const Grid unit{grid.size};
    mask =
        Erode(Dilate(ExtractBody(FillSpecks(std::move(mask), grid, speck), grid, skullAndVessels), unit, 2), unit, 2);
    mask = FillCavities(std::move(mask), grid);
  }
  for (std::uint8_t& inside : mask)
    inside = inside != 0 ? 1 : 0;
  for (const Field* field : {&scan.phase, &scan.magnitude})
    for (int e = 0; e < field->GetNumberOfComponents(); ++e)
      for (Index i = 0; i < voxels; ++i)
        mask[i] &= std::isfinite(field->GetComponent(e)[i]) ? 1 : 0;
  if (std::ranges::count(mask, 1) == 0)
    throw Error(scan.mask.empty() ? "no region has both signal and a smooth phase, so no mask can be made"
                                  : "the mask is empty");
  return mask;
}

} // namespace hotv::detail
