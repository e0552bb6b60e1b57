#include "detail/hotvSampleStatistics.h"
#include "hotvDenoise.h"
#include "hotvDualEnergy.h"
#include "hotvError.h"
#include "hotvTVRegularizer.h"
#include "hotvTestFields.h"

#include <gtest/gtest.h>

namespace hotv::test
{
namespace
{

const Grid Plane{{96, 80, 1, 1}};

DenoisingOptions With(NoiseType noise)
{
  DenoisingOptions options;
  options.noise = noise;
  return options;
}

double GetError(const Field& data, const DenoisingOptions& options, const Field& truth)
{
  return GetRMSDifference(Denoise({data, {}}, options).image, truth);
}

/** The error with automatic weights, over the least that any multiple of them gives. */
double GetRegret(const Field& data, DenoisingOptions options, const Field& truth)
{
  const double automatic = GetError(data, options, truth);
  double least = automatic;
  for (const double strength : {0.5, 0.7, 1.4, 2.0})
  {
    options.strength = strength;
    least = std::min(least, GetError(data, options, truth));
  }
  return automatic / least;
}

TEST(NoiseType, PoissonFindsItsGainAndItsWeightsAtHighAndLowCounts)
{
  const Field truth = MakeRamps(Plane);
  for (const double gain : {0.5, 60.0})
  {
    const Field data = AddPoissonNoise(truth, gain);
    const DenoisingResult result = Denoise({data, {}}, With(NoiseType::Poisson));
    const MaskedField whole{truth, {}};
    EXPECT_NEAR(result.summary.noiseLevel / std::sqrt(gain * detail::GetMoments({&whole, 1}).mean), 1, 0.1) << gain;
    EXPECT_LT(GetRegret(data, With(NoiseType::Poisson), truth), 1.1) << gain;
    const Field scaled = Denoise({Scale(data, 1e-4), {}}, With(NoiseType::Poisson)).image;
    EXPECT_LT(GetRMSDifference(Scale(scaled, 1e4), result.image), 0.03 * result.summary.noiseLevel) << gain;
  }
  EXPECT_THROW(Denoise({MakeNoise(Plane), {}}, With(NoiseType::Poisson)), Error);
}

TEST(NoiseType, ImpulseRemovesSaltAndPepper)
{
  const Field truth = MakeFolds(Plane);
  Field data = truth;
  detail::Random random(1);
  for (float& value : data.GetValues())
    if (const double chance = random.NextUniform(); chance < 0.2)
      value = chance < 0.1 ? 0 : 255;
  EXPECT_LT(GetError(data, With(NoiseType::Impulse), truth), 0.25 * GetError(data, {}, truth));
}

TEST(NoiseType, RicianRemovesTheNoiseFloor)
{
  const Field truth =
      MakeField(Plane, [](double x, double, double, double) { return x < 32 ? 0 : (x < 64 ? 15 : 80); });
  Field data = AddNoise(truth, 10, 1);
  const Field imaginary = AddNoise(Field(Plane), 10, 2);
  std::ranges::transform(data.GetValues(), imaginary.GetValues(), data.GetComponent(0),
                         [](float a, float b) { return std::hypot(a, b); });
  DenoisingOptions options = With(NoiseType::Rician);
  options.noiseLevel = 10;
  const Field result = Denoise({data, {}}, options).image;
  const auto getMean = [](const Field& field, Index x)
  {
    const MaskedField band{Crop(field, {{x, 0, 0, 0}, {24, 80, 1, 1}}), {}};
    return detail::GetMoments({&band, 1}).mean;
  };
  EXPECT_GT(getMean(data, 4), 12);
  EXPECT_LT(getMean(result, 4), 4.5);
  EXPECT_GT(getMean(data, 36), 18);
  EXPECT_NEAR(getMean(result, 36), 15, 0.7);
  EXPECT_NEAR(getMean(result, 68), 80, 0.5);
}

TEST(NoiseType, BoundedNoiseAndBoundsHoldExactly)
{
  const Field truth = MakeRamps(Plane);
  Field rounded = truth;
  for (float& value : rounded.GetValues())
    value = 16 * std::round(value / 16);
  for (const Algorithm algorithm : {Algorithm::PrimalDual, Algorithm::ADMM})
  {
    DenoisingOptions options = With(NoiseType::Bounded);
    options.noiseLevel = 8;
    options.weights = {1, 4};
    options.solver.algorithm = algorithm;
    const Field result = Denoise({rounded, {}}, options).image;
    EXPECT_LE(GetLargestDifference(result, rounded), 8.0001);
    EXPECT_LT(GetRMSDifference(result, truth), 0.8 * GetRMSDifference(rounded, truth));

    options = {};
    options.lowerBound = 70;
    options.upperBound = 170;
    options.solver.algorithm = algorithm;
    for (const Field& data : {AddNoise(truth, 10), truth})
    {
      const Field within = Denoise({data, {}}, options).image;
      EXPECT_EQ(std::ranges::min(within.GetValues()), 70);
      EXPECT_EQ(std::ranges::max(within.GetValues()), 170);
    }
  }
}

TEST(DataWeights, DivideThePullOnEachSideOfAStep)
{
  const Grid grid{{8, 3, 1, 1}};
  const auto step = [&](double low, double high)
  { return MakeField(grid, [=](double x, double, double, double) { return x < 4 ? low : high; }); };
  DenoisingOptions options;
  options.regularizer = std::make_shared<TVRegularizer>();
  options.weights = {4};
  options.solver = {0, 1000, 1, {}};
  EXPECT_LT(GetLargestDifference(Denoise({step(0, 10), {}, step(0.5, 4)}, options).image, step(2, 9.75)), 1e-3);
  EXPECT_THROW(Denoise({step(0, 10), {}, step(-1, 1)}, options), Error);
}

TEST(DataWeights, BeatUniformOnesWhereTheNoiseVaries)
{
  const Field truth = MakeFolds(Plane);
  const Field levels = MakeField(Plane, [](double x, double, double, double) { return x < 48 ? 4 : 24; });
  MaskedField data{MakeNoise(Plane), {}, levels};
  for (Index i = 0; i < Plane.GetNumberOfVoxels(); ++i)
  {
    data.values.GetValues()[i] = truth.GetValues()[i] + levels.GetValues()[i] * data.values.GetValues()[i];
    data.weights.GetValues()[i] = 4 / levels.GetValues()[i];
  }
  const DenoisingOptions oneLevel = With(NoiseType::Gaussian);
  const double uniform = GetError(data.values, oneLevel, truth);
  EXPECT_LT(GetRMSDifference(Denoise(data, oneLevel).image, truth), 0.8 * uniform);

  // Where the noise is described, the weights that serve are the true inverse variances.
  for (float& weight : data.weights.GetValues())
    weight *= weight;
  EXPECT_LT(GetRMSDifference(Denoise(data).image, truth), 0.8 * uniform);
}

TEST(DualEnergy, BeatsDenoisingTheDifferenceAtItsBestWeights)
{
  const Grid grid{{128, 128, 1, 1}};
  const Field base = MakeField(grid, [](double x, double y, double, double)
                               { return std::hypot(x - 64, y - 64) < 56 ? 100 + 0.2 * y : 0; });
  const Field agent =
      MakeField(grid, [](double x, double y, double, double)
                { return std::hypot(std::fmod(x, 26) - 13, std::fmod(y, 22) - 11) < 7 ? 25 + 0.1 * x : 0; });
  const Field a = AddNoise(Combine(1, base, 1, agent), 10, 1);
  const Field b = AddNoise(base, 14, 2);
  Field scans(grid, 2);
  std::ranges::copy(b.GetValues(), std::ranges::copy(a.GetValues(), scans.GetComponent(0)).out);
  const Field both = DenoiseDualEnergy({scans, {}}).image;
  Field difference(grid);
  std::transform(both.GetComponent(0), both.GetComponent(1), both.GetComponent(1), difference.GetComponent(0),
                 std::minus<>());

  double best = GetError(Combine(1, a, -1, b), {}, agent); // squared distances, with automatic weights
  DenoisingOptions options = With(NoiseType::Impulse);
  for (const double first : {0.7, 1.0, 1.4})
    for (const double ratio : {1, 2, 4})
    {
      options.weights = {first, ratio * first};
      best = std::min(best, GetError(Combine(1, a, -1, b), options, agent));
    }
  EXPECT_LT(GetRMSDifference(difference, agent), 0.95 * best);
}

} // namespace

} // namespace hotv::test
