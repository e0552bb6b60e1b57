#include "hotvRegularizer.h"

#include "hotvError.h"

#include <cmath>

namespace hotv
{

detail::WeightScheme detail::WeightScheme::MakeChain(int length)
{
  WeightScheme scheme;
  for (int i = 0; i < length; ++i)
    scheme.roles.push_back({i + 1, std::max(0, i - 1)});
  // A low weight on a late order makes those before it idle, and their search blind. So the late ones start high.
  for (int i = 2; i < length; ++i)
    scheme.roles[i].first = 10;
  return scheme;
}

detail::WeightScheme detail::WeightScheme::MakePair()
{
  WeightScheme scheme = MakeChain(2);
  scheme.roles.push_back({1, 0, 1, 0.125, 8});
  scheme.roles.push_back({2, 2});
  return scheme;
}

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
