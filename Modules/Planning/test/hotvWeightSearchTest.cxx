#include "hotvWeightSearch.h"

#include <gtest/gtest.h>

#include <cmath>

namespace hotv::test
{

namespace
{

TEST(WeightSearch, FindsTheBottomOfAValleyInFewSteps)
{
  int evaluations = 0;
  const auto risk = [&](const std::vector<double>& weights)
  {
    ++evaluations;
    return std::pow(std::log(weights[0] / 1.1), 2) + 0.3 * std::pow(std::log(weights[1] / 3), 2);
  };
  const std::vector<double> weights =
      detail::SearchWeights(detail::WeightScheme::MakeChain(2), 2, detail::Strength::Near, risk);
  EXPECT_LE(evaluations, 16);
  EXPECT_LT(risk(weights), 0.02);
}

TEST(WeightSearch, LeavesThePlateauOfHighRatiosForADeeperValley)
{
  // The plateau falls gently towards high ratios, and is at its best where the valley cannot be seen.
  const auto risk = [](const std::vector<double>& weights)
  {
    const double strength = std::log(weights[0]);
    const double ratio = std::log(weights[1] / weights[0]);
    return 1 + 0.1 * std::pow(strength - 0.2 * std::min(ratio + 0.5, 2.0) + 0.4, 2) - 0.02 * std::tanh(ratio + 0.5) -
           0.5 * std::max(0.0, 1 - std::pow((strength - 0.25) / 0.3, 2) - std::pow((ratio + 0.7) / 0.6, 2));
  };
  EXPECT_LT(risk(detail::SearchWeights(detail::WeightScheme::MakeChain(2), 2, detail::Strength::Near, risk)), 0.8);
}

} // namespace

} // namespace hotv::test
