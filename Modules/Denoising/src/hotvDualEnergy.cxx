#include "hotvDualEnergy.h"

#include "detail/hotvDifferenceTGVRegularizer.h"
#include "detail/hotvNoiseEstimation.h"
#include "hotvError.h"

#include <cmath>

namespace hotv
{
namespace
{

ModelOptions WithJointTGV(ModelOptions options)
{
  if (options.regularizer)
    throw Error("the dual-energy model has a regulariser of its own");
  if (options.noise && options.noise != NoiseType::Impulse && options.noise != NoiseType::Gaussian)
    throw Error("the noise of the dual-energy model is impulse or gaussian");
  options.regularizer = std::make_shared<detail::DifferenceTGVRegularizer>();
  return options;
}

} // namespace

ModelResult DenoiseDualEnergy(const MaskedField& scans, const ModelOptions& options)
{
  return detail::DenoisingPlan::Run(
      scans, [&](const detail::ImageSample& sample) { return detail::DualEnergyPlan(sample, options); },
      options.solver);
}

detail::DualEnergyPlan::DualEnergyPlan(const ImageSample& sample, const ModelOptions& given)
    : DenoisingPlan(WithJointTGV(given), NoiseType::Impulse)
{
  if (sample.components != 2)
    throw Error("dual-energy CT takes two scalar images");
  // Whatever the data term, the noise of CT is Gaussian and correlated, and the two tubes differ in it.
  color = EstimateNoise(sample, options.solver.threads);
  const std::vector<double> levels =
      options.noiseLevel ? std::vector(2, *options.noiseLevel) : MeasureComponents(sample);
  SetNoise(std::hypot(levels[0], levels[1]) / std::sqrt(2.0), sample.largest, 0);
  unit = std::max(unit, 1e-4 * sample.largest);
  if (options.weights.empty() && data.level > 0 && !sample.tiles.empty())
    ChooseByStein(sample, levels,
                  [](Field& error)
                  {
                    std::transform(error.GetComponent(0), error.GetComponent(1), error.GetComponent(1),
                                   error.GetComponent(0), std::minus<>());
                  });
  LimitUnit();
}

} // namespace hotv
