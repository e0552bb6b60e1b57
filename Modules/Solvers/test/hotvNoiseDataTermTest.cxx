#include "detail/hotvNoiseDataTerm.h"

#include "hotvTestFields.h"

#include <gtest/gtest.h>

namespace hotv::test
{
namespace
{

using namespace detail;

constexpr double Level = 0.7;

/** S itself, which the code never writes down. */
double Evaluate(NoiseType noise, double x, double f)
{
  constexpr double forbidden = 1e9;
  switch (noise)
  {
  case NoiseType::Gaussian:
    return (x - f) * (x - f) / 2;
  case NoiseType::Poisson:
    return x > 0 ? x - f * std::log(x) : forbidden * (1 - x);
  case NoiseType::Impulse:
    return std::abs(x - f);
  case NoiseType::Bounded:
    return forbidden * std::max(0.0, std::abs(x - f) - Level);
  case NoiseType::None:
    return forbidden * std::abs(x - f);
  case NoiseType::Rician:
    break;
  }
  double integral = 0;
  for (int k = 0; k < 400; ++k)
    integral += Level * GetRicianMean(static_cast<float>(x * (k + 0.5) / 400 / Level)) * x / 400;
  return x >= 0 ? integral - f * x : -forbidden * x;
}

template <typename Function>
double Minimize(Function function, double low, double high)
{
  for (int iteration = 0; iteration < 80; ++iteration)
  {
    const double third = (high - low) / 3;
    if (function(low + third) < function(high - third))
      high -= third;
    else
      low += third;
  }
  return low;
}

TEST(NoiseDataTerm, EachProxIsTheMinimiserAndClosesTheGap)
{
  constexpr Index count = 21;
  const Grid grid{{count, 1, 1, 1}};
  const Field data = MakeField(grid, [](double x, double, double, double) { return 0.3 * x; });
  const Field weights = MakeField(grid, [](double x, double, double, double) { return std::fmod(x, 3) / 2; });
  const Field start = Combine(3, MakeNoise(grid), 1, data);
  for (int kind = 0; kind <= static_cast<int>(NoiseType::None); ++kind)
    for (const Bounds bounds : {Bounds(), Bounds{1, 4}})
      for (const float step : {0.2F, 30.0F})
      {
        const auto noise = static_cast<NoiseType>(kind);
        SCOPED_TRACE(::testing::Message() << noise << ", step " << step << ", from " << bounds.lower);
        const NoiseDataTerm term(data, weights, {noise, Level, 0.5, bounds});
        Field x = start;
        term.Prox({x.GetComponent(0), count, 0, count}, step);
        for (Index i = 0; i < count; ++i)
        {
          const auto cost = [&](double value)
          {
            return std::pow(value - start.GetValues()[i], 2) / 2 +
                   step * weights.GetValues()[i] * Evaluate(noise, value, data.GetValues()[i]);
          };
          EXPECT_NEAR(x.GetValues()[i], Minimize(cost, std::max(bounds.lower, -20.0), std::min(bounds.upper, 20.0)),
                      5e-3)
              << i;
        }
        const Field slope = Combine(1 / step, start, -1 / step, x);
        EXPECT_LT(term.Gap({x.GetComponent(0), count, 0, count}, {slope.GetComponent(0), count, 0, count}), 1e-4);
        const Field wrong = Scale(x, -1);
        EXPECT_GT(term.Gap({wrong.GetComponent(0), count, 0, count}, {slope.GetComponent(0), count, 0, count}), 0.1);
      }
}

TEST(NoiseDataTerm, TheRicianMeanIsThatOfSimulatedMagnitudes)
{
  Random random(1);
  for (const float signal : {0.0F, 0.8F, 2.5F, 9.9F, 14.0F})
  {
    double sum = 0;
    for (int n = 0; n < 100000; ++n)
      sum += std::hypot(signal + random.NextNormal(), random.NextNormal());
    EXPECT_NEAR(GetRicianMean(signal), sum / 100000, 0.01) << signal;
  }
}

} // namespace

} // namespace hotv::test
