#include "hotvDenoise.h"

#include "hotvError.h"
#include "hotvGaussianDataTerm.h"
#include "hotvNoiseEstimation.h"
#include "hotvPrimalDual.h"
#include "hotvRiskEstimator.h"
#include "hotvStopwatch.h"
#include "hotvTGVRegularizer.h"
#include "hotvWeightSearch.h"

#include <algorithm>
#include <cmath>
#include <sstream>

namespace hotv
{
namespace
{

RegularizerPointer GetRegularizer(const DenoisingOptions& options)
{
  return options.regularizer ? options.regularizer : std::make_shared<TGVRegularizer>();
}

bool IsPositive(double value)
{
  return std::isfinite(value) && value > 0;
}

} // namespace

void DenoisingOptions::Validate() const
{
  solver.Validate();
  if (!IsPositive(strength))
    throw Error("the strength must be a positive number");
  if (noiseLevel && !IsPositive(*noiseLevel))
    throw Error("the noise level must be a positive number");
  if (weights.empty())
    return;
  GetRegularizer(*this)->ValidateWeights(weights);
  if (strength != 1)
    throw Error("the strength scales automatic weights, so it cannot be combined with given ones");
}

DenoisingResult Denoise(const MaskedField& image, const DenoisingOptions& options)
{
  const detail::Stopwatch stopwatch;
  image.Validate();
  const detail::ImageSample sample(image.values.GetGrid(), [&](const Box& box) { return Crop(image, box); });
  MaskedField work = image;
  Summary summary = detail::DenoisingPlan(sample, options).Apply(work, options.solver);
  for (int c = 0; c < work.values.GetNumberOfComponents(); ++c)
    for (Index i = 0; i < std::ssize(work.mask); ++i)
      if (work.mask[i] == 0)
        work.values.GetComponent(c)[i] = image.values.GetComponent(c)[i];
  summary.seconds = stopwatch.GetSeconds();
  return {std::move(work.values), summary};
}

namespace detail
{

DenoisingPlan::DenoisingPlan(const ImageSample& sample, const DenoisingOptions& options)
    : regularizer(GetRegularizer(options)), weights(options.weights)
{
  options.Validate();
  NoiseModel noise =
      weights.empty() || !options.noiseLevel ? EstimateNoise(sample, options.solver.threads) : NoiseModel();
  noiseLevel = noise.level = options.noiseLevel.value_or(noise.level);

  if (weights.empty())
  {
    weights.resize(regularizer->GetNumberOfWeights());
    if (noiseLevel == 0 || sample.tiles.empty())
      return;
    SolverOptions quiet = options.solver;
    if (quiet.observer)
      quiet.observer = [&](const Progress&) { options.solver.observer({}); };
    RiskEstimator risk(sample, noise, *regularizer, quiet);
    weights = SearchWeights(regularizer->GetNumberOfWeights(), noise.GetRoughness(sample.image),
                            [&](const std::vector<double>& tried) { return risk.Evaluate(tried); });
    for (double& weight : weights)
      weight *= noiseLevel * options.strength;
  }

  // An image with next to no noise would otherwise be asked for more than single precision holds.
  unit = std::max({noiseLevel, 0.1 * std::ranges::min(weights), 1e-4 * sample.largest});
}

double DenoisingPlan::GetReach() const
{
  // Measured so that a cut leaves a seam of less than 0.01 noise levels in the slices beside it.
  constexpr double farthest = 64;
  return HasWork() ? std::min(farthest, 4 + 7 * std::ranges::max(weights) / unit) : 0;
}

Index DenoisingPlan::EstimateMemory(const Grid& piece, int components, int threads) const
{
  const Mask any; // a voxel that is not finite makes a mask where there was none
  return HasWork() ? regularizer->EstimateMemory({piece, components, &any, threads}) : 0;
}

std::pair<std::string, std::string> DenoisingPlan::Describe() const
{
  if (!HasWork())
    return {};
  std::ostringstream method;
  method.imbue(std::locale::classic());
  method << regularizer->GetName() << " denoising, " << (weights.size() == 1 ? "weight " : "weights ");
  for (std::size_t i = 0; i < weights.size(); ++i)
    method << (i > 0 ? ", " : "") << weights[i];
  return {regularizer->GetName() + " denoised", method.str()};
}

Summary DenoisingPlan::Apply(MaskedField& image, const SolverOptions& options) const
{
  Summary summary{weights, noiseLevel};
  summary.stopReason = StopReason::NothingToDo;
  if (!HasWork())
    return summary;

  Field& data = image.values;
  image.ExcludeNonFinite();
  const Index inside = image.CountInside();
  if (inside == 0)
    return summary;

  const GaussianDataTerm term(data);
  const std::unique_ptr<Sweep> sweep =
      regularizer->MakeSweep({data.GetGrid(), data.GetNumberOfComponents(), &image.mask, options.threads});
  sweep->SetImage(data);
  const Problem problem{data.GetGrid(), data.GetNumberOfComponents(), &term, {}, unit, inside};
  summary = PrimalDual(*sweep, problem, options.threads).Solve(weights, options);
  sweep->GetImage(data);
  summary.noiseLevel = noiseLevel;
  return summary;
}

} // namespace detail
} // namespace hotv
