#include "hotvDenoise.h"

#include "detail/hotvChangesInTime.h"
#include "detail/hotvInstructionSets.h"
#include "detail/hotvNoiseEstimation.h"
#include "detail/hotvNoiseLevels.h"
#include "detail/hotvPlanAndApply.h"
#include "detail/hotvTileTrial.h"
#include "hotvError.h"
#include "hotvRefine.h"

#include <algorithm>
#include <cmath>
#include <tuple>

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
namespace
{

/** The costs of time that are tried are the powers of this step. Beyond the largest, space has next to no say, and
 * only the number of iterations grows. */
constexpr double TimeCostStep = 2.5;
constexpr double LeastTimeCost = 0.01;
constexpr double LargestTimeCost = 16;
/** In squared noise levels. For a smaller gain the cost nearer to one stays, which harms real changes less. */
constexpr double NegligibleRisk = 1e-3;

/** A value so many times the largest ordinary one is rounded by more than the solver's tolerance, and passes through.
 */
constexpr double WildFactor = 1e4;

double GetVariance(const NoiseDescription& law, double value)
{
  return law.darkLevel * law.darkLevel + law.gain * std::max(0.0, value - law.darkValue);
}

} // namespace

ModelResult DenoisingPlan::Run(const MaskedField& image, const std::function<DenoisingPlan(ImageSample)>& plan,
                               const SolverOptions& solver, std::vector<Field>* parts)
{
  const auto makePlan = [&](const ImageSample::Reader& read) { return plan({image.values.GetGrid(), read}); };
  return PlanAndApply(image, makePlan, solver, parts);
}

DenoisingPlan::DenoisingPlan(ImageSample sample, const ModelOptions& given, NoiseType usualNoise)
    : ModelPlan(given, usualNoise, usualNoise == NoiseType::Gaussian), m_HasHoles(sample.hasHoles),
      m_IsWeighted(!sample.tiles.empty() && sample.tiles[0].HasWeights()), m_Grid(sample.image),
      m_Largest(sample.tiles.empty() ? 0 : sample.largest)
{
  const std::vector<float> scales = regularizer->GetComponentScales(sample.components);
  if (!scales.empty() && (!data.bounds.IsOpen() || data.noise == NoiseType::Bounded))
    throw Error("the entries of a tensor take neither bounds nor Poisson, Rician or bounded noise");
  for (MaskedField& tile : sample.tiles)
    ScaleComponents(tile.values, scales);
  if (!scales.empty() && (given.noiseDescription || given.refines))
    throw Error("the entries of a tensor take no noise description and no refining");
  if (timeCost && regularizer->GetParameters().contains("time_ratios"))
    throw Error(regularizer->GetName() + " has time ratios of its own, and takes no cost of time");
  if (data.noise == NoiseType::Gaussian && !given.noise && !given.noiseLevel && scales.empty() &&
      (given.weights.empty() || given.noiseDescription))
    DescribeNoise(sample);
  else
    MeasureNoise(sample);

  if (options.weights.empty() && (unit == 0 || sample.tiles.empty() || (data.level == 0 && !IsConstraint(data.noise))))
  {
    // With no noise to remove, only holes and bounds are left to see to.
    if (!m_HasHoles && !IsConstraint(data.noise) && Bounds{given.lowerBound, given.upperBound}.IsOpen())
      return;
    ModelOptions exact = given;
    exact.noiseLevel.reset();
    exact.strength = 1;
    exact.noiseDescription.reset();
    exact.timeCost.reset();
    exact.refines = false;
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
  else if (description)
    ChooseByDescription(sample);
  else if (data.noise == NoiseType::Poisson && !given.noiseLevel && !m_IsWeighted)
    ChooseForCounts(sample);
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

void DenoisingPlan::ChooseForCounts(const ImageSample& sample)
{
  // Measured counts lie on an offset, which would pass for a smaller gain and leave the weights far too small.
  // It shows as a dark value with less than half the variance that so many counts would have.
  const NoiseDescription law = detail::DescribeNoise(sample, options.timeAxis, options.solver.threads);
  if (law.variesByPlace || !(2 * law.darkLevel * law.darkLevel < law.gain * law.darkValue))
  {
    ChooseByStein(sample, {});
    return;
  }
  color = {law.level, law.spectra};
  SetNoise(law.level, 1 / data.curvature, 0);
  RiskEstimator::Trial trial = MakeTileTrial(sample);
  Field probe = color.Simulate(trial.task.data.GetGrid(), sample.components);
  ClearOutside(probe, trial.task.domain);
  std::ranges::transform(
      probe.GetValues(), trial.task.data.GetValues(), probe.GetComponent(0),
      [&](float noise, float value) {
        return value > 0 ? noise * static_cast<float>(std::sqrt(GetVariance(law, value) / (poissonGain * value))) : 0;
      });
  RiskEstimator risk(*this, std::move(trial), std::move(probe));
  ChooseWeights(sample.image, [&](const std::vector<double>& tried) { return risk.Evaluate(tried); }, {});
}

Field DenoisingPlan::TakeLevels(MaskedField& image, int threads) const
{
  if (!description || description->level == 0 || (description->IsUniform() && !image.HasWeights()))
    return {};
  Field levels = GetRelativeLevels(image, *description, threads);
  for (float& weight : image.weights.GetValues())
    weight = weight > 0 ? 1 : 0;
  if (!m_HasHoles && std::ranges::count(image.weights.GetValues(), 0.0F) == 0)
    image.weights = {};
  return levels;
}

void DenoisingPlan::ChooseByDescription(const ImageSample& sample)
{
  RiskEstimator::Trial trial = MakeTileTrial(
      sample, [&](MaskedField& tile, Field& levels) { levels = TakeLevels(tile, 1); }, options.timeAxis);
  Field probe = color.Simulate(trial.task.data.GetGrid(), sample.components);
  if (description->gain == 0)
    ClearFill(trial.task.data, probe);
  ClearOutside(probe, trial.task.domain);
  const std::span<const float> levels = trial.task.strengths.GetValues();
  for (std::size_t i = 0; i < probe.GetValues().size() && !levels.empty(); ++i)
  {
    float level = levels[i % levels.size()];
    if (description->gain > 0 && !description->variesByPlace)
    {
      // The risk under counting noise rests on a step of one count, down from the voxel's own value. With few counts
      // that is poorly matched by the slope there, and as poorly by the variance of the neighbourhood.
      const double own = GetVariance(*description, trial.task.data.GetValues()[i]) / std::pow(description->level, 2);
      level = static_cast<float>(std::sqrt((level * level + own) / 2));
    }
    probe.GetValues()[i] *= level;
  }

  // Returns the least risk, and leaves the weights that have it.
  const auto search = [&]
  {
    RiskEstimator risk(*this, trial, probe);
    double least = std::numeric_limits<double>::infinity();
    const auto evaluate = [&](const std::vector<double>& tried)
    {
      const double next = risk.Evaluate(tried);
      least = std::min(least, next);
      return next;
    };
    ChooseWeights(sample.image, evaluate, {});
    return least;
  };
  if (timeCost || !options.timeAxis || !description->timeAxis || regularizer->GetParameters().contains("time_ratios"))
  {
    search();
    return;
  }
  timeCost = 1;
  double least = search();
  std::pair best(*timeCost, weights);
  for (const double step : {TimeCostStep, 1 / TimeCostStep})
    for (bool goesOn = best.first == 1;
         goesOn && best.first * step <= LargestTimeCost && best.first * step >= LeastTimeCost;)
    {
      timeCost = best.first * step;
      const double next = search();
      goesOn = next < least - NegligibleRisk && (step < 1 || KeepsChanges(trial.task, trial.start));
      if (goesOn)
        std::tie(least, best) = std::pair(next, std::pair(*timeCost, weights));
    }
  std::tie(timeCost, weights) = best;
}

bool DenoisingPlan::KeepsChanges(const Task& task, const Field& start) const
{
  Minimizer minimizer(*this, task, start, options.solver);
  minimizer.Solve(weights, options.solver);
  Field result = start;
  minimizer.GetImage(result);
  return CountFlattenedChanges({task.data, task.domain, task.dataWeights}, result, task.strengths,
                               options.timeAxis.value_or(0), options.solver.threads) == 0;
}

NoiseDescription DenoisingPlan::GetNoise() const
{
  if (description)
    return *description;
  if (data.noise == NoiseType::Poisson)
    return {.level = data.level, .gain = data.level > 0 ? poissonGain : 0, .spectra = color.spectra};
  if (data.noise != NoiseType::Gaussian && data.noise != NoiseType::Rician && data.level > 0)
    throw Error("impulse and bounded noise have no level to map");
  return {.level = data.level, .spectra = color.spectra};
}

void DenoisingPlan::AdjustHalo(Coordinates& halo) const
{
  if (!HasWork())
    return;
  const Coordinates forLevels = GetLevelReach(description.value_or(NoiseDescription()), m_Grid.GetNumberOfAxes());
  const Grid felt = ApplyTimeCost(m_Grid);
  double finest = std::numeric_limits<double>::infinity();
  for (int a = 0; a < MaximumAxes; ++a)
    finest = felt.size[a] > 1 ? std::min(finest, felt.spacing[a]) : finest;
  for (int a = 0; a < MaximumAxes; ++a)
    if (halo[a] > 0)
    {
      if (timeCost)
        halo[a] = std::lround(std::max(4.0, std::ceil(GetReach() * finest / felt.spacing[a])));
      // A level that is a little off at the rim of the solver's halo changes nothing within.
      halo[a] = std::max(halo[a], forLevels[a]) + (options.refines ? GetRefinementReach(m_Grid.GetNumberOfAxes()) : 0);
      halo[a] = std::min(halo[a], m_Grid.size[a] - 1);
    }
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
  if (!HasWork())
    return 0;
  // The levels are found before the solver takes its memory, and the second stage comes when it has given that back.
  const bool hasLevels = description && (!description->IsUniform() || m_IsWeighted);
  const Index voxels = piece.GetNumberOfVoxels();
  const Index fields = (copies + (options.refines || timeCost ? 1 : 0)) * components + (hasLevels ? 2 : 0);
  return std::max({Minimizer::EstimateMemory(*this, piece, components, 0, threads),
                   hasLevels ? voxels * LevelBytesPerVoxel : 0,
                   options.refines ? EstimateRefinementMemory(piece, components, threads) : 0}) +
         fields * voxels * Index{sizeof(float)};
}

Summary DenoisingPlan::Apply(MaskedField& image, const SolverOptions& solver, std::vector<Field>* parts) const
{
  if (options.refines && parts != nullptr)
    throw Error("a refined image has no parts");
  Summary summary = MakeSummary();
  if (HasWork() || parts != nullptr)
    image.ExcludeNonFinite();
  if (HasWork() && m_Largest > 0 && data.noise != NoiseType::Impulse)
  {
    const auto isWild = [limit = static_cast<float>(
                             std::min<double>(WildFactor * m_Largest, std::numeric_limits<float>::max()))](float value)
    { return std::abs(value) > limit; };
    image.Exclude(isWild);
  }
  if (HasWork() && image.CountInside() > 0)
  {
    const std::vector<float> scales = regularizer->GetComponentScales(image.values.GetNumberOfComponents());
    Field levels = TakeLevels(image, solver.threads);

    Task task{std::move(image.values), std::move(image.weights), std::move(image.mask)};
    task.guide = std::move(image.guide);
    task.strengths = std::move(levels);
    // Where arithmetic sets the pace, converting the duals would slow an iteration by a seventh.
    task.allowsHalfDuals =
        task.dataWeights.GetNumberOfComponents() == 0 && !HasNarrowVectorUnits() && AllowsHalfDuals(task.data, solver);
    ScaleComponents(task.data, scales);
    ClearOutside(task.data, task.domain);
    if (task.dataWeights.GetNumberOfComponents() > 0)
    {
      ClearOutside(task.dataWeights, task.domain);
      FillHoles(task.data, task.dataWeights);
    }
    const bool watchesChanges = timeCost && options.timeAxis;
    const bool keepsData = options.refines || watchesChanges;
    Field result = keepsData ? task.data : Field();
    {
      Minimizer minimizer(*this, task, task.data, solver);
      summary = minimizer.Solve(weights, solver);
      minimizer.GetImage(keepsData ? result : task.data, parts);
    }
    image = {std::move(task.data), std::move(task.domain), std::move(task.dataWeights)};
    if (options.refines)
    {
      if (!description && image.HasWeights())
        task.strengths = GetRelativeLevels(image, GetNoise(), solver.threads);
      result = RefineAtLevels(image, result, {data.level, color.spectra}, task.strengths, solver.threads);
      for (float& value : result.GetValues())
        value = std::clamp(value, static_cast<float>(data.bounds.lower), static_cast<float>(data.bounds.upper));
    }
    if (watchesChanges)
      summary.flattenedChanges =
          CountFlattenedChanges(image, result, task.strengths, *options.timeAxis, solver.threads);
    if (keepsData)
      image.values = std::move(result);
    image.weights = {};
    ScaleComponents(image.values, scales, true);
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
