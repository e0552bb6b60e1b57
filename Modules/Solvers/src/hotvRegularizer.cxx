#include "hotvRegularizer.h"

#include "hotvError.h"

#include <cmath>

namespace hotv
{

void Regularizer::ValidateWeights(const std::vector<double>& weights) const
{
  const int expected = GetNumberOfWeights();
  if (static_cast<int>(weights.size()) != expected)
    throw Error(GetName() + " takes " + std::to_string(expected) + (expected == 1 ? " weight" : " weights") + ", not " +
                std::to_string(weights.size()));
  for (const double weight : weights)
    if (!(std::isfinite(weight) && weight > 0))
      throw Error("weights must be positive numbers");
}

} // namespace hotv
