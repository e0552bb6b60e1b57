#include "hotvClassicalMethods.h"

#include "detail/hotvBlurredProjector.h"
#include "detail/hotvFourierTransform.h"
#include "detail/hotvStatistics.h"
#include "hotvRowFilter.h"

#include <cmath>
#include <numbers>

namespace hotv::detail
{
namespace
{

/** Calls `rule(value, other's value)`, with an `other` of one component serving all. An empty one gives `otherwise`. */
template <typename Rule>
void Combine(Field& field, const Field& other, Rule rule, float otherwise = 0)
{
  const std::span<const float> others = other.GetValues();
  const std::span<float> values = field.GetValues();
  const std::size_t period = others.empty() ? values.size() : others.size();
  for (std::size_t first = 0; first < values.size(); first += period)
    for (std::size_t i = 0; i < period; ++i)
      values[first + i] = rule(values[first + i], others.empty() ? otherwise : others[i]);
}

float Divide(float value, float by)
{
  return by > 1e-20F ? value / by : 0;
}

Field MakeOnes(Field field)
{
  std::ranges::fill(field.GetValues(), 1.0F);
  return field;
}

Field BackProject(const LinearOperator& projector, const Field& values)
{
  Field image = projector.MakeDomain();
  projector.AddAdjoint(values, image);
  return image;
}

Field FilterAndBackProject(ParallelBeam beam, const Field& measured, int threads)
{
  // Rows go on with their end values until they shadow the whole slice, whose corners need the filter's tails.
  Grid grid = measured.GetGrid();
  const Index bins = grid.size[0];
  const double radius = std::hypot(beam.size[0], beam.size[1]) / 2;
  const Index margin = std::max<Index>(
      0, std::lround(radius + 1 - std::min(*beam.center, static_cast<double>(bins - 1) - *beam.center)));
  grid.size[0] += 2 * margin;
  *beam.center += static_cast<double>(margin);
  Field values(grid, measured.GetNumberOfComponents());
  for (Index i = 0; i < std::ssize(values.GetValues()); ++i)
    values.GetValues()[i] =
        measured.GetValues()[i / grid.size[0] * bins + std::clamp<Index>(i % grid.size[0] - margin, 0, bins - 1)];

  // The ramp is sampled in space, which keeps the image's mean right.
  const Index period = FourierTransform::RoundUp(2 * grid.size[0]);
  std::vector<float> ramp(period);
  std::vector<float> imaginary(period);
  ramp[0] = 0.25F;
  for (Index n = 1; 2 * n <= period; n += 2)
    ramp[n] = ramp[period - n] = static_cast<float>(-std::pow(std::numbers::pi * static_cast<double>(n), -2));
  FourierTransform({period, 1, 1, 1}, 1).Forward(ramp.data(), imaginary.data());
  const Index rows = std::ssize(values.GetValues()) / grid.size[0];
  FilterRows(values.GetComponent(0), grid.size[0], rows, ramp, true, threads);
  const std::vector<double> shares = GetAngleShares(beam.angles);
  for (Index row = 0; row < rows; ++row)
    for (float& value : values.GetValues().subspan(row * grid.size[0], grid.size[0]))
      value *= static_cast<float>(shares[row % grid.size[1]]);
  return BackProject(Projector(grid, beam, values.GetNumberOfComponents(), threads), values);
}

} // namespace

std::vector<double> GetAngleShares(const std::vector<double>& angles)
{
  std::vector<std::pair<double, std::size_t>> sorted;
  sorted.reserve(angles.size());
  for (const double angle : angles)
    sorted.emplace_back(angle - 180 * std::floor(angle / 180), sorted.size());
  std::ranges::sort(sorted);
  std::vector<float> gaps(sorted.size());
  for (std::size_t n = 0; n < sorted.size(); ++n)
    gaps[n] =
        static_cast<float>((n + 1 < sorted.size() ? sorted[n + 1].first : sorted[0].first + 180) - sorted[n].first);
  const float usual = GetQuantile(gaps, 0.8);
  std::vector<double> shares(sorted.size());
  for (std::size_t n = 0; n < sorted.size(); ++n)
    for (const std::size_t side : {n, (n + 1) % sorted.size()})
      shares[sorted[side].second] += (gaps[n] > 4 * usual && usual > 0 ? usual : gaps[n]) * std::numbers::pi / 360;
  return shares;
}

Field GetLineIntegrals(const Sinograms& sinograms)
{
  Field integrals = sinograms.values;
  Combine(integrals, sinograms.background, std::minus<>());
  Combine(integrals, sinograms.factors, Divide, 1);
  return integrals;
}

Field ReconstructClassically(const TomographyPlan& plan, const Sinograms& sinograms, const SolverOptions& solver)
{
  if (plan.method == TomographyMethod::FBP)
    return FilterAndBackProject(plan.beam, GetLineIntegrals(sinograms), solver.threads);

  const bool isSIRT = plan.method == TomographyMethod::SIRT;
  const BlurredProjector projector(
      {sinograms.values.GetGrid(), plan.beam, sinograms.values.GetNumberOfComponents(), solver.threads}, plan.psfWidth,
      solver.threads);
  Field work = MakeOnes(projector.MakeRange());
  Combine(work, sinograms.factors, std::multiplies<>(), 1);
  const Field columnSums = BackProject(projector, work);
  Field image = MakeOnes(projector.MakeDomain());
  Field rowSums;
  if (isSIRT)
  {
    projector.Forward(image, rowSums = work);
    image = projector.MakeDomain();
  }
  for (int iteration = 1; iteration <= plan.baselineIterations; ++iteration)
  {
    projector.Forward(image, work);
    Combine(work, sinograms.factors, std::multiplies<>(), 1);
    Combine(work, sinograms.background, std::plus<>());
    if (isSIRT)
    {
      Combine(work, sinograms.values, [](float predicted, float value) { return value - predicted; });
      Combine(work, rowSums, Divide);
      Combine(
          work, sinograms.factors, [](float value, float factor) { return factor > 0 ? value : 0; }, 1);
    }
    else
    {
      Combine(work, sinograms.values, [](float predicted, float value) { return Divide(value, predicted); });
      Combine(work, sinograms.factors, std::multiplies<>(), 1);
    }
    Field change = BackProject(projector, work);
    Combine(change, columnSums, Divide);
    Combine(image, change, [isSIRT](float old, float by) { return isSIRT ? std::max(old + by, 0.0F) : old * by; });
    if (solver.observer)
      solver.observer({iteration, static_cast<double>(iteration) / plan.baselineIterations});
  }
  return image;
}

} // namespace hotv::detail
