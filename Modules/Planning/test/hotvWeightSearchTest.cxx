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

} // namespace

} // namespace hotv::test
