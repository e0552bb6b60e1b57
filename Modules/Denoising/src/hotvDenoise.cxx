#include "hotvDenoise.h"

#include "detail/hotvNoiseEstimation.h"
#include "detail/hotvPlanAndApply.h"
#include "detail/hotvTileTrial.h"
#include "hotvError.h"

#include <algorithm>
#include <cmath>

namespace hotv
{

DenoisingResult Denoise(const MaskedField& image, const DenoisingOptions& options)
{
  using detail::DenoisingPlan;
  return DenoisingPlan::Run(
      image, [&](detail::ImageSample sample) { return DenoisingPlan(std::move(sample), options); }, options.solver);
}

DenoisingResult Denoise(const MaskedField& image, const DenoisingOptions& options, std::vector<Field>& parts)
{
  using detail::DenoisingPlan;
  return DenoisingPlan::Run(
      image, [&](detail::ImageSample sample) { return DenoisingPlan(std::move(sample), options); }, options.solver,
      &parts);
}

namespace detail
{

ModelResult DenoisingPlan::Run(const MaskedField& image, const std::function<DenoisingPlan(ImageSample)>& plan,
                               const SolverOptions& solver, std::vector<Field>* parts)
{
  const auto makePlan = [&](const ImageSample::Reader& read) { return plan({image.values.GetGrid(), read}); };
  return PlanAndApply(image, makePlan, solver, parts);
}

DenoisingPlan::DenoisingPlan(ImageSample sample, const ModelOptions& given, NoiseType usualNoise)
    : ModelPlan(given, usualNoise), m_HasHoles(sample.hasHoles)
{
  const std::vector<float> scales = regularizer->GetComponentScales(sample.components);
  if (!scales.empty() && (!data.bounds.IsOpen() || data.noise == NoiseType::Bounded))
    throw Error("the entries of a tensor take neither bounds nor Poisson, Rician or bounded noise");
  for (MaskedField& tile : sample.tiles)
    ScaleComponents(tile.values, scales);
  MeasureNoise(sample);

  if (options.weights.empty() && (unit == 0 || sample.tiles.empty() || (data.level == 0 && !IsConstraint(data.noise))))
  {
    // With no noise to remove, only holes and bounds are left to see to.
    if (!m_HasHoles && !IsConstraint(data.noise) && Bounds{given.lowerBound, given.upperBound}.IsOpen())
      return;
    ModelOptions exact = given;
    exact.noiseLevel.reset();
    exact.strength = 1;
    exact.noise = NoiseType::None;
    static_cast<ModelPlan&>(*this) = ModelPlan(exact, NoiseType::None);
    MeasureNoise(sample);
  }
  LimitUnit();
  Complete(sample.tiles);
  if (!NeedsSearch() || sample.tiles.empty())
    ChooseWeights(sample.image, [](const std::vector<double>&) { return 0; }, {});
  else if (data.noise == NoiseType::Impulse || IsConstraint(data.noise))
  {
    RiskEstimator::Trial trial = MakeTileTrial(sample);
    ChooseHeldOut(trial, sample);
    RiskEstimator risk(*this, std::move(trial));
    ChooseWeights(sample.image, [&](const std::vector<double>& tried) { return risk.Evaluate(tried); }, {});
  }
  else
    ChooseByStein(sample, scales.empty() || options.noiseLevel ? std::vector<double>() : MeasureComponents(sample));
  LimitUnit();
}

std::vector<double> DenoisingPlan::MeasureComponents(const ImageSample& sample) const
{
  std::vector<double> levels;
  for (int c = 0; c < sample.components; ++c)
  {
    ImageSample one = sample;
    for (MaskedField& tile : one.tiles)
    {
      const Field all = std::exchange(tile.values, Field(tile.values.GetGrid()));
      std::copy_n(all.GetComponent(c), all.GetGrid().GetNumberOfVoxels(), tile.values.GetComponent(0));
    }
    levels.push_back(EstimateNoise(one, options.solver.threads).level);
  }
  return levels;
}

void DenoisingPlan::ChooseByStein(const ImageSample& sample, const std::vector<double>& levels,
                                  const std::function<void(Field&)>& view)
{
  RiskEstimator::Trial trial = MakeTileTrial(sample);
  trial.view = view;
  Field probe = color.Simulate(trial.task.data.GetGrid(), sample.components);
  if (data.noise != NoiseType::Poisson)
    ClearFill(trial.task.data, probe);
  ClearOutside(probe, trial.task.domain);
  std::vector<float> factors(levels.size());
  std::ranges::transform(levels, factors.begin(), [&](double level) { return static_cast<float>(level / data.level); });
  ScaleComponents(probe, factors);
  RiskEstimator risk(*this, std::move(trial), std::move(probe));
  ChooseWeights(sample.image, [&](const std::vector<double>& tried) { return risk.Evaluate(tried); }, {});
}

void DenoisingPlan::LimitUnit()
{
  // With next to no noise, the weights say how much the image changes.
  unit = std::max({unit, 0.1 * std::ranges::min(weights) / data.curvature, 1e-30});
}

double DenoisingPlan::GetReach() const
{
  // Measured so that a cut leaves a seam of less than 0.01 noise levels in the slices beside it.
  constexpr double farthest = 64;
  if (!HasWork())
    return 0;
  const double perWeight = data.noise == NoiseType::Impulse ? 14 : 7;
  return m_HasHoles || IsConstraint(data.noise)
             ? farthest
             : std::min(farthest, 4 + perWeight * std::ranges::max(weights) / (data.curvature * unit));
}

Index DenoisingPlan::EstimateMemory(const Grid& piece, int components, int threads) const
{
  const Index copies = data.noise == NoiseType::Gaussian && data.bounds.IsOpen() && !m_HasHoles ? 0 : 2;
  return HasWork() ? Minimizer::EstimateMemory(*this, piece, components, 0, threads) +
                         copies * components * piece.GetNumberOfVoxels() * Index{sizeof(float)}
                   : 0;
}

Summary DenoisingPlan::Apply(MaskedField& image, const SolverOptions& solver, std::vector<Field>* parts) const
{
  Summary summary = MakeSummary();
  if (HasWork() || parts != nullptr)
    image.ExcludeNonFinite();
  if (HasWork() && image.CountInside() > 0)
  {
    const std::vector<float> scales = regularizer->GetComponentScales(image.values.GetNumberOfComponents());
    Task task{std::move(image.values), std::move(image.weights), std::move(image.mask)};
    task.guide = std::move(image.guide);
    ScaleComponents(task.data, scales);
    ClearOutside(task.data, task.domain);
    if (task.dataWeights.GetNumberOfComponents() > 0)
    {
      ClearOutside(task.dataWeights, task.domain);
      FillHoles(task.data, task.dataWeights);
    }
    Minimizer minimizer(*this, task, task.data, solver);
    summary = minimizer.Solve(weights, solver);
    minimizer.GetImage(task.data, parts);
    ScaleComponents(task.data, scales, true);
    image = {std::move(task.data), std::move(task.domain)};
  }
  else if (parts != nullptr)
  {
    parts->assign(std::max<std::size_t>(1, regularizer->GetPartNames().size()),
                  Field(image.values.GetGrid(), image.values.GetNumberOfComponents()));
    parts->front() = image.values;
  }
  for (std::size_t n = 0; parts != nullptr && n < parts->size(); ++n)
    ClearOutside((*parts)[n], image.mask);
  return summary;
}

} // namespace detail

} // namespace hotv
