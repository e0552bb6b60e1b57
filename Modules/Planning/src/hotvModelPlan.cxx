#include "detail/hotvModelPlan.h"

#include "detail/hotvDataPreparation.h"
#include "detail/hotvMessages.h"
#include "detail/hotvNoiseEstimation.h"
#include "detail/hotvSampleStatistics.h"
#include "hotvError.h"
#include "hotvTGVRegularizer.h"
#include "hotvWeightSearch.h"

#include <cmath>
#include <sstream>

namespace hotv::detail
{
namespace
{

/** Without noise to speak of, the tolerance is in this share of the data's standard deviation. */
constexpr double SpreadAsUnit = 0.1;
/** Of the largest value. An image with next to no noise would otherwise be asked for more than single precision holds.
 */
constexpr double FinestUnit = 1e-4;

/** A smaller state stays in the caches, where converting its duals costs more than their smaller size saves. */
constexpr Index FewestValuesForHalfDuals = Index{1} << 19;
/** The largest rounding of a dual in half precision, over its weight, and how many times that the tolerance must be. */
constexpr double HalfRounding = 0x1p-11;
constexpr double ToleranceOverRounding = 8;

/** Voxels without data leave the masks. */
ImageSample KeepMeasured(ImageSample sample)
{
  std::ranges::for_each(sample.tiles, ExcludeHoles);
  return sample;
}

/** The root of a Poisson variable has the standard deviation 1/2, whatever its mean. */
NoiseModel EstimateRootNoise(ImageSample sample, int threads)
{
  for (MaskedField& tile : sample.tiles)
    for (float& value : tile.values.GetValues())
      value = std::sqrt(std::max(value, 0.0F));
  sample.largest = std::sqrt(sample.largest);
  return EstimateNoise(sample, threads);
}

} // namespace

ModelPlan::ModelPlan(const ModelOptions& given, NoiseType usualNoise, bool describesNoise)
    : options(given), regularizer(given.regularizer ? given.regularizer : std::make_shared<TGVRegularizer>()),
      weights(given.weights), data{given.noise.value_or(usualNoise), 0, 1, {given.lowerBound, given.upperBound}},
      timeCost(given.timeCost)
{
  if (!describesNoise && (given.noiseDescription || given.timeCost || given.refines))
    throw Error("this model takes no noise description, cost of time or refining");
  options.noise = data.noise;
  options.Validate();
  if (given.solver.observer)
    options.solver.observer = [observer = given.solver.observer](const Progress&) { observer({}); };
  if (data.noise == NoiseType::Poisson || data.noise == NoiseType::Rician)
    data.bounds.lower = std::max(data.bounds.lower, 0.0);
  weights.resize(regularizer->GetNumberOfWeights());
}

void ModelPlan::MeasureNoise(const ImageSample& sample, double least)
{
  const bool isWeighted = !sample.tiles.empty() && sample.tiles[0].HasWeights();
  const std::optional<ImageSample> kept = isWeighted ? std::optional(KeepMeasured(sample)) : std::nullopt;
  const ImageSample& measured = kept ? *kept : sample;
  const bool estimates =
      options.weights.empty() || !options.noiseLevel || (options.refines && !options.noiseDescription);
  const int threads = options.solver.threads;
  const bool needsMoments = data.noise != NoiseType::Gaussian || least > 0;
  const Moments moments = needsMoments ? GetMoments(measured.tiles) : Moments();

  if (data.noise == NoiseType::Poisson)
    for (const MaskedField& tile : measured.tiles)
      RefuseNegativeCounts(tile.values, [&](Index voxel) { return tile.IsInside(voxel); });

  double level = 0;
  if (estimates && (data.noise == NoiseType::Gaussian || data.noise == NoiseType::Rician))
    level = (color = EstimateNoise(measured, threads)).level;
  else if (estimates && data.noise == NoiseType::Poisson)
  {
    // So few counts are mostly zeros, which pass for a background; but then single counts can be seen.
    const double count = FindQuantum(measured.tiles);
    if (moments.mean < 8 * count)
      level = std::sqrt(count * moments.mean);
    else
      level = 2 * (color = EstimateRootNoise(measured, threads)).level * std::sqrt(moments.mean);
  }
  else if (data.noise == NoiseType::Impulse)
    level = std::max(GetMedianStep(measured.tiles), SpreadAsUnit * moments.spread);
  // The flattest blocks are among those whose data weigh most.
  if (isWeighted && data.noise != NoiseType::Impulse)
    level *= std::sqrt(GetHighWeight(measured.tiles));
  if (data.noise != NoiseType::None)
    level = options.noiseLevel.value_or(std::max(level, least * moments.spread));
  if (options.noiseDescription)
    color.spectra = options.noiseDescription->spectra;
  SetNoise(level, moments.mean, moments.spread);
  unit = std::max(unit, FinestUnit * sample.largest);
}

void ModelPlan::DescribeNoise(const ImageSample& sample)
{
  description = options.noiseDescription ? *options.noiseDescription
                                         : detail::DescribeNoise(sample, options.timeAxis, options.solver.threads);
  color = {description->level, description->spectra};
  SetNoise(color.level, 0, 0);
  unit = std::max(unit, FinestUnit * sample.largest);
}

Grid ModelPlan::ApplyTimeCost(Grid grid) const
{
  if (!timeCost || !options.timeAxis)
    return grid;
  double finest = std::numeric_limits<double>::infinity();
  for (int a = 0; a < MaximumAxes; ++a)
    if (a != *options.timeAxis && grid.size[a] > 1)
      finest = std::min(finest, grid.spacing[a]);
  if (std::isfinite(finest))
    grid.spacing[*options.timeAxis] = finest / *timeCost;
  return grid;
}

void ModelPlan::SetNoise(double level, double mean, double spread)
{
  data.level = level;
  unit = IsConstraint(data.noise) ? std::max(level, SpreadAsUnit * spread) : level;
  const double scale = unit > 0 ? unit : std::max(std::abs(mean), 1e-20);
  if (data.noise == NoiseType::Poisson)
  {
    data.curvature = 1 / (mean > 0 ? mean : 1);
    poissonGain = level * level * data.curvature;
  }
  else if (data.noise != NoiseType::Gaussian && data.noise != NoiseType::Rician)
    data.curvature = 1 / scale;
  if (data.noise == NoiseType::Rician)
    data.level = std::max(level, 1e-6 * scale);
}

void ModelPlan::Complete(std::span<const MaskedField> tiles)
{
  if (!tiles.empty() && tiles[0].guide.GetNumberOfComponents() > 0 && !regularizer->IsGuided())
    throw Error("a guide needs an image-driven or a non-local regulariser");
  if (RegularizerPointer complete = regularizer->Complete({unit, tiles}))
    regularizer = std::move(complete);
}

bool ModelPlan::NeedsSearch() const
{
  return options.weights.empty() && !(IsConstraint(data.noise) && weights.size() == 1);
}

void ModelPlan::ChooseWeights(const Grid& grid, const std::function<double(const std::vector<double>&)>& risk,
                              const Search& search)
{
  if (!options.weights.empty())
    return;
  // The slope of the data term at an error of one noise level.
  const double slope = IsConstraint(data.noise) ? 1 : data.curvature * data.level;
  const auto scale = [](std::vector<double> values, double factor)
  {
    for (double& value : values)
      value *= factor;
    return values;
  };
  Strength strength = search.isIllPosed ? Strength::Ambiguous : Strength::Near;
  if (search.isSparse)
    strength = Strength::Sparse;
  if (IsConstraint(data.noise) || search.isWide)
    strength = IsConstraint(data.noise) ? Strength::Fixed : Strength::Unknown;
  weights = SearchWeights(regularizer->GetWeightScheme(), color.GetRoughness(ApplyTimeCost(grid)), strength,
                          [&](const std::vector<double>& tried) { return risk(scale(tried, slope * search.gain)); });
  weights = scale(weights, IsConstraint(data.noise) ? 1 / weights[0] : slope * search.gain * options.strength);
}

SolverOptions ModelPlan::GetSolverOptions(SolverOptions solver) const
{
  if (solver.algorithm == Algorithm::Automatic)
    solver.algorithm = fastest;
  return solver;
}

bool ModelPlan::AllowsHalfDuals(const Field& image, const SolverOptions& solver) const
{
  const Algorithm algorithm = GetSolverOptions(solver).algorithm;
  return std::ssize(image.GetValues()) >= FewestValuesForHalfDuals && data.noise == NoiseType::Gaussian &&
         algorithm == Algorithm::PrimalDual &&
         ToleranceOverRounding * HalfRounding * std::ranges::max(weights) <= solver.tolerance * unit;
}

Summary ModelPlan::MakeSummary() const
{
  Summary summary = found;
  summary.weights = weights;
  summary.noiseLevel = unit > 0 ? data.level : 0;
  summary.stopReason = StopReason::NothingToDo;
  summary.algorithm = GetSolverOptions(options.solver).algorithm;
  summary.parameters = regularizer->GetParameters();
  summary.regularizer = regularizer;

  if (description)
  {
    summary.noiseDescription = description->ToText();
    summary.noiseInWords = Text(*description);
  }
  else if (options.refines)
    summary.noiseDescription = NoiseDescription{.level = data.level, .spectra = color.spectra}.ToText();
  summary.timeCost = timeCost.value_or(0);
  summary.isRefined = options.refines && HasWork();
  return summary;
}

std::pair<std::string, std::string> ModelPlan::Describe(const std::string& done, const std::string& doing) const
{
  if (!HasWork())
    return {};
  std::ostringstream method;
  method.imbue(std::locale::classic());
  method << regularizer->GetName() << ' ' << doing << (weights.size() == 1 ? ", weight " : ", weights ");
  for (std::size_t i = 0; i < weights.size(); ++i)
    method << (i > 0 ? ", " : "") << weights[i];
  if (data.noise != NoiseType::Gaussian)
    method << ", noise " << data.noise;
  if (description && !description->IsUniform())
    method << " at the noise level " << description->level << ", which varies";
  if (timeCost)
    method << ", cost of time " << *timeCost;
  method << (options.refines ? ", refined" : "");
  return {regularizer->GetName() + ' ' + done, method.str()};
}

} // namespace hotv::detail
