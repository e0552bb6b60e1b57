#include "hotvModelOptions.h"

#include "hotvError.h"
#include "hotvTGVRegularizer.h"

#include <cmath>

namespace hotv
{

void ModelOptions::Validate() const
{
  const auto isPositive = [](double value) { return std::isfinite(value) && value > 0; };
  solver.Validate();
  if (!isPositive(strength))
    throw Error("the strength must be a positive number");
  if (noiseLevel && !isPositive(*noiseLevel))
    throw Error("the noise level must be a positive number");
  if (!(lowerBound < upperBound))
    throw Error("the lower bound must be below the upper one");
  if ((noise == NoiseType::Poisson || noise == NoiseType::Rician) && upperBound <= 0)
    throw Error("with Poisson or Rician noise, the upper bound must be positive");
  if (noise == NoiseType::Bounded && !noiseLevel)
    throw Error("bounded noise needs its bound, as the noise level");
  if (noise == NoiseType::None && noiseLevel)
    throw Error("data without noise have no noise level: choose a noise model");
  if (noise && IsConstraint(*noise) && strength != 1)
    throw Error("the strength has no effect where the data are kept as a constraint: choose a noise model");
  if (noiseDescription)
    noiseDescription->Validate();
  if (timeAxis && (*timeAxis < 0 || *timeAxis >= MaximumAxes))
    throw Error("time is one of the four axes");
  if (timeCost && !(*timeCost >= 1e-3 && *timeCost <= 1e3))
    throw Error("the cost of time must lie from 0.001 to 1000");
  if (timeCost && !timeAxis)
    throw Error("the cost of time needs an axis of time");
  if ((refines || noiseDescription) && noise.value_or(NoiseType::Gaussian) != NoiseType::Gaussian)
    throw Error("refining and a noise description take no noise model but gaussian; counts need none");
  if (weights.empty())
    return;
  (regularizer ? regularizer : std::make_shared<TGVRegularizer>())->ValidateWeights(weights);
  if (strength != 1)
    throw Error("the strength scales automatic weights, so it cannot be combined with given ones");
}

} // namespace hotv
