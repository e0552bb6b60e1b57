#include "detail/hotvDeconvolutionPlan.h"
#include "detail/hotvMessages.h"
#include "detail/hotvRiskEstimator.h"
#include "detail/hotvRiskRecord.h"
#include "detail/hotvSampleStatistics.h"
#include "hotvBackground.h"
#include "hotvConvolution.h"

#include <cmath>
#include <iomanip>

namespace hotv::detail
{

namespace
{

/** The weights are searched on a block of about this many voxels. The misfit takes one solve, and is better seen on a
 * larger block, with this margin where the image goes on. */
constexpr double SearchVoxels = 65536;
constexpr double MisfitVoxels = 262144;
constexpr Index OpenMargin = 48;

/** In noise levels. Under a bound the solver's estimate of its distance is twice as cautious, which a trial need not
 * be. */
constexpr double TrialTolerance = 0.1;
constexpr double BoundedTrialTolerance = 2 * TrialTolerance;

/** The misfit is that of weights at this share of what the noise suggests, after so many iterations. */
constexpr double WeakWeights = 0.2;
constexpr int MisfitIterations = 100;
/** With the right PSF that leaves 0.8 to 1.1 noise levels. */
constexpr double LeastMisfit = 1.5;
/** From here on the PSF is more than a little wrong. */
constexpr double NotableMisfit = 5;

/** Errors are judged with the blur undone wherever it leaves more than this share of the power. */
constexpr double JudgedPower = 0.02;
/** The level of the noise is read at frequencies that the blur removes. At those it passes, measured confocal frames
 * have up to twice that power, and weights that are too weak cost far more than weights that are too strong. So below
 * this multiple of what the level suggests, the noise counts so many times. */
constexpr double SafeWeights = 2;
constexpr double NoiseAllowance = 2;
/** For the same reason the ratios of the weights leave their usual values only for a clear gain: a factor of e must
 * save this share of the error that the noise makes. */
constexpr double RatioToll = 0.3;
/** Weaker weights than the safe ones turn the detail that a PSF denies into strong ripples, unless the bound stops
 * those. So they are tried only on sparse objects, whose RMS light the safe weights already raise by this factor. */
constexpr double LeastConcentration = 1.3;
/** No PSF is exact, and a fit can hide that in false detail. So unless the noise level is given, the first weight is at
 * least the pull of an error of this share of the image's spread. */
constexpr double LeastModelError = 0.01;
/** Data leave a single voxel uncertain by their level over the norm of the PSF. The tolerance counts in that, but in no
 * more than so many levels. The default then adds less than 0.03 dB to an error of one level. */
constexpr double LargestUncertainty = 8;

std::vector<double> Scale(std::vector<double> weights, double factor)
{
  for (double& weight : weights)
    weight *= factor;
  return weights;
}

/** Whether neighbours share so little of their noise that its level is known at the finest scale. */
bool IsNearlyWhite(const NoiseModel& color)
{
  for (int a = 0; a < MaximumAxes; ++a)
    if (color.GetCorrelation(a, 1) > 0.3)
      return false;
  return true;
}

/** The RMS difference of the prediction from the data, in the noise levels of each voxel. */
double MeasureMisfit(const ModelPlan& plan, const Task& task, const Field& predicted)
{
  double sum = 0;
  double variances = 0;
  for (Index i = 0; i < std::ssize(task.data.GetValues()); ++i)
  {
    const double weight = task.dataWeights.GetValues()[i % std::ssize(task.active)];
    const double value = task.data.GetValues()[i];
    sum += weight * std::pow(predicted.GetValues()[i] - value, 2);
    if (weight > 0)
      variances += plan.data.noise == NoiseType::Poisson ? plan.poissonGain * value : plan.data.level * plan.data.level;
  }
  return variances > 0 ? std::sqrt(sum / variances) : 0;
}

} // namespace

std::vector<double> DeconvolutionPlan::GuessWeights(const Grid& grid, double factor)
{
  ChooseWeights(grid, [](const std::vector<double>&) { return 0; }, {GetGain()});
  return Scale(weights, factor / options.strength);
}

void DeconvolutionPlan::Choose(const ImageSample& sample, const std::function<MaskedField(double)>& readBlock)
{
  const std::span<const float> kernel = m_PSF.GetValues().GetValues();
  const bool isPoisson = data.noise == NoiseType::Poisson;
  const bool hasVariance = data.noise == NoiseType::Gaussian || isPoisson;
  std::optional<Background> background;
  if (hasVariance && options.lowerBound == Bounds().lower &&
      std::ranges::min(kernel) > -0.01F * std::ranges::max(kernel))
    background = FindBackground(
        sample, description.value_or(NoiseDescription{.level = data.level, .gain = isPoisson ? poissonGain : 0}));
  if (background && background->darkest >= data.bounds.upper)
    background.reset();
  if (background)
    data.bounds.lower = background->lowest;

  if (!hasVariance || !std::isfinite(data.bounds.lower) || !AllowForMisfit(readBlock(MisfitVoxels), sample.image))
    SearchOn(readBlock(SearchVoxels), background ? std::optional(background->darkest) : std::nullopt);
  if (!background)
    return;
  found.addedNonNegativity = data.bounds.lower >= 0;
  found.findings["background"] = {data.bounds.lower};
  found.notes.push_back(
      Text("The result is held at or above a background of ", std::setprecision(4), data.bounds.lower, '.'));
}

bool DeconvolutionPlan::AllowForMisfit(const MaskedField& block, const Grid& image)
{
  const Grid& grid = block.values.GetGrid();
  Coordinates margin = Convolution::LimitMargin(grid);
  for (int a = 0; a < MaximumAxes; ++a)
    margin[a] = grid.size[a] < image.size[a] ? std::max(margin[a], OpenMargin) : margin[a];
  const std::vector<double> weak = GuessWeights(grid, WeakWeights);
  const auto measure = [&]
  {
    const Convolution blur(m_PSF, grid, block.values.GetNumberOfComponents(), options.solver.threads, margin);
    const auto [task, start] = Embed(block, blur, options.solver.threads);
    RequireSearchMemory(*this, task, start, 1);
    SolverOptions solver = options.solver;
    solver.tolerance = 0;
    solver.maximumIterations = MisfitIterations / 4;
    Minimizer minimizer(*this, task, start, solver);
    minimizer.Solve(weak, solver);
    if (const double early = MeasureMisfit(*this, task, minimizer.Predict()); early < LeastMisfit)
      return early;
    solver.maximumIterations = MisfitIterations - solver.maximumIterations;
    minimizer.Solve(weak, solver);
    return MeasureMisfit(*this, task, minimizer.Predict());
  };
  const double misfit = found.misfit =
      options.solver.riskRecord ? options.solver.riskRecord->Recall(weak, measure) : measure();
  if (misfit < LeastMisfit)
    return false;

  if (description)
  {
    description->level *= misfit;
    description->darkLevel *= misfit;
    description->gain *= misfit * misfit;
  }
  data.level *= misfit;
  poissonGain *= misfit * misfit;
  // Model error is no random noise, so its risk cannot be estimated.
  weights = GuessWeights(grid, SafeWeights * options.strength);
  // What such an error leaves uncertain of a single voxel. Nothing is gained by coming nearer to the minimiser.
  unit = std::max(unit, data.level / GetGain());
  const std::string times = Text(std::setprecision(2 + (misfit >= 99.5 ? 2 : 0)), misfit, " times its noise");
  if (misfit < NotableMisfit)
    found.notes.push_back(Text("The best fit misses the image by ", times, ", which is counted as noise too."));
  else
    found.warnings.push_back(Text("is missed by ", times,
                                  " in the best fit, which is counted as noise too; the PSF may be too wide or belong "
                                  "to other optics, so do not trust the finest detail"));
  return true;
}

void DeconvolutionPlan::SearchOn(const MaskedField& block, std::optional<double> darkest)
{
  const int components = block.values.GetNumberOfComponents();
  const Convolution blur(m_PSF, block.values.GetGrid(), components, options.solver.threads,
                         Convolution::LimitMargin(block.values.GetGrid()));
  auto [task, start] = Embed(block, blur, options.solver.threads);
  const Grid grid = start.GetGrid();
  Mask counted = task.active;
  RiskEstimator::Trial trial{std::move(task),
                             std::move(start),
                             std::move(counted),
                             {},
                             data.bounds.IsOpen() ? TrialTolerance : BoundedTrialTolerance,
                             60};
  std::optional<RiskEstimator> risk;
  const auto evaluate = [&](const std::vector<double>& tried) { return risk.value().Evaluate(tried); };
  if (data.noise == NoiseType::Impulse || data.noise == NoiseType::Bounded)
  {
    HoldOutAtRandom(trial.counted);
    risk.emplace(*this, std::move(trial));
    ChooseWeights(grid, evaluate, {GetGain(), false, true});
    return;
  }

  // Blur hides the errors that matter most, so they are judged after as much of it is undone as the noise allows. They
  // count in the image's own values, whatever the level of their place.
  trial.view = [&blur, strengths = trial.task.strengths](Field& error)
  {
    const std::span<const float> inverseLevels = strengths.GetValues();
    for (std::size_t i = 0; i < error.GetValues().size() && !inverseLevels.empty(); ++i)
      error.GetValues()[i] /= inverseLevels[i % inverseLevels.size()];
    blur.Sharpen(error, JudgedPower);
  };
  const auto restart = [&] { risk.emplace(*this, trial, color.Simulate(grid, components)); };
  restart();
  if (const double lowest = data.bounds.lower; darkest && *darkest > lowest)
  {
    const std::vector<double> guess = GuessWeights(grid, 1);
    const double loose = evaluate(guess);
    data.bounds.lower = *darkest;
    restart();
    if (evaluate(guess) >= loose)
    {
      data.bounds.lower = lowest;
      restart();
    }
  }
  const bool isCounted = data.noise == NoiseType::Poisson || (description && description->gain > 0);
  const std::vector<double> safe = GuessWeights(grid, SafeWeights);
  const double toll = isCounted ? RatioToll * risk.value().DistrustWeakerThan(safe, NoiseAllowance) : 0;
  const auto getLight = [&](const Field& image)
  {
    const MaskedField seen{image, trial.counted};
    const Moments moments = GetMoments({&seen, 1});
    return std::hypot(moments.mean - data.bounds.lower, moments.spread);
  };
  const bool isLight = isCounted && std::isfinite(data.bounds.lower);
  const bool isSparse = isLight && IsNearlyWhite(color) &&
                        risk.value().MeasureResult(safe, getLight) > LeastConcentration * getLight(trial.task.data);
  double least = options.noiseLevel ? 0 : LeastModelError * GetMoments({&block, 1}).spread * GetGain() * data.curvature;
  if (isCounted && !isSparse)
    least = std::max(least, safe[0]);
  const auto raise = [least](const std::vector<double>& tried)
  { return Scale(tried, std::max(1.0, least / tried[0])); };
  const auto judge = [&](const std::vector<double>& tried)
  {
    double departure = 0;
    for (std::size_t i = 1; i < tried.size(); ++i)
      departure += std::abs(std::log(tried[i] / tried[0] * safe[0] / safe[i]));
    return evaluate(raise(tried)) + toll * departure;
  };
  ChooseWeights(grid, judge, {GetGain(), false, true, isSparse});
  const std::vector<double> best = raise(Scale(weights, 1 / options.strength));
  weights = Scale(best, options.strength);
  unit =
      std::max({unit, data.level * std::min(1 / GetGain(), LargestUncertainty), risk.value().MeasureResultNoise(best)});
}

} // namespace hotv::detail
