#include "hotvDenoise.h"
#include "hotvError.h"
#include "hotvRefine.h"
#include "hotvTestFields.h"

#include <gtest/gtest.h>

#include <numeric>

namespace hotv::test
{
namespace
{

const Grid Plane{{160, 128, 1, 1}};

DenoisingOptions Given(std::optional<NoiseType> noise, const std::vector<double>& weights = {},
                       std::optional<double> level = {})
{
  return {{}, weights, 1, level, {}, noise};
}

DenoisingOptions AlongTime(const std::vector<double>& weights = {}, std::optional<double> cost = {})
{
  DenoisingOptions options = Given({}, weights);
  options.timeAxis = 3;
  options.timeCost = cost;
  return options;
}

double GetMean(const Field& field)
{
  return std::accumulate(field.GetValues().begin(), field.GetValues().end(), 0.0) /
         static_cast<double>(field.GetValues().size());
}

/** A dark background, and ribbons of up to 25 counts of the value 4. */
Field MakeLight(const Grid& grid)
{
  Field light = MakeFolds(grid);
  for (float& value : light.GetValues())
    value = 2 + std::pow((value - 60) / 8, 2.0F);
  return light;
}

Field Shift(Field field, float by)
{
  for (float& value : field.GetValues())
    value += by;
  return field;
}

TEST(MeasuredNoise, CountsComeOutBetterThanAtOneLevelAndKeepTheirMean)
{
  const Field truth = MakeLight(Plane);
  const Field noisy = AddPoissonNoise(truth, 4);
  const Field result = Denoise({noisy, {}}).image;
  EXPECT_LT(GetRMSDifference(result, truth),
            0.93 * GetRMSDifference(Denoise({noisy, {}}, Given(NoiseType::Gaussian)).image, truth));
  EXPECT_NEAR(GetMean(result), GetMean(noisy), 1e-3);

  // A background that was taken off changes nothing else.
  EXPECT_LT(GetRMSDifference(Shift(Denoise({Shift(noisy, -30), {}}).image, 30), result), 0.2);
}

TEST(MeasuredNoise, ThePoissonModelIsNotMisledByAnOffset)
{
  const Field truth = Shift(MakeLight(Plane), 40);
  const MaskedField image{Shift(AddPoissonNoise(MakeLight(Plane), 4), 40), {}};
  const DenoisingResult result = Denoise(image, Given(NoiseType::Poisson));
  const double error = GetRMSDifference(result.image, truth);
  for (const double first : {0.6, 1.6})
    for (const double second : {0.6, 1.6})
    {
      const std::vector weights{first * result.summary.weights[0], second * result.summary.weights[1]};
      EXPECT_LT(error, 1.05 * GetRMSDifference(Denoise(image, Given(NoiseType::Poisson, weights)).image, truth));
    }
}

TEST(MeasuredNoise, ALevelWeightsOrANoiseTypeLeaveTheNoiseUndescribed)
{
  const MaskedField image{AddPoissonNoise(MakeLight(Plane), 4), {}};
  const DenoisingResult found = Denoise(image);
  const std::vector<double>& weights = found.summary.weights;
  EXPECT_NE(found.summary.noiseDescription, "");
  for (const DenoisingOptions& options : {Given({}, weights), Given({}, {}, 10), Given(NoiseType::Gaussian)})
    EXPECT_EQ(Denoise(image, options).summary.noiseDescription, "");
  DenoisingOptions again = Given({}, weights);
  again.noiseDescription = NoiseDescription::FromText(found.summary.noiseDescription);
  EXPECT_EQ(GetLargestDifference(Denoise(image, again).image, found.image), 0);
}

/** A texture that stands still, with a flash in one frame. */
Field MakeSeries(double flash)
{
  const Field texture = MakeNoise({{40, 40, 1, 1}}, 1, 9);
  return MakeField({{40, 40, 1, 18}},
                   [&](double x, double y, double /*z*/, double t)
                   {
                     const bool isLit = t == 8 && std::abs(x - 12) < 5 && std::abs(y - 26) < 5;
                     return 20 * texture.GetValues()[std::lround(x + 40 * y)] + (isLit ? flash : 0);
                   });
}

TEST(TimeSeries, WhatStandsStillIsAveragedAlongTime)
{
  const Field truth = MakeSeries(0);
  const DenoisingResult result = Denoise({AddNoise(truth, 2), {}}, AlongTime());
  EXPECT_GT(result.summary.timeCost, 2);
  EXPECT_LT(GetRMSDifference(result.image, truth), 1);
  EXPECT_EQ(result.summary.flattenedChanges, 0);
}

TEST(TimeSeries, AFlashSurvivesOrIsReported)
{
  const MaskedField image{AddNoise(MakeSeries(12), 2), {}};
  const auto getFlash = [&](const DenoisingResult& result)
  {
    const Field lit = Combine(1, MakeSeries(1), -1, MakeSeries(0));
    return Dot(lit, Combine(1, result.image, -1, MakeSeries(0))) / Dot(lit, lit);
  };
  const DenoisingResult automatic = Denoise(image, AlongTime());
  EXPECT_GT(getFlash(automatic), 7);
  EXPECT_EQ(automatic.summary.flattenedChanges, 0);

  const DenoisingResult forced = Denoise(image, AlongTime({20, 80}, 20));
  EXPECT_LT(getFlash(forced), 4);
  EXPECT_GT(forced.summary.flattenedChanges, 20);
}

TEST(Refinement, GainsOnItsPilotWithAnyNumberOfThreads)
{
  for (const Grid& grid : {Plane, Grid{{40, 1, 36, 28}}})
  {
    const Field truth = MakeField(grid, [](double x, double y, double z, double t)
                                  { return 40 * std::sin(0.9 * x) * std::cos(0.7 * (y + z) + 0.4 * t); });
    const MaskedField image{AddNoise(truth, 8), {}};
    DenoisingOptions options = Given({}, {}, 8);
    options.noiseDescription = {.level = 8};
    const Field pilot = Denoise(image, options).image;
    options.refines = true;

    const Field refined = Refine(image, pilot, {.level = 8}, 1);
    EXPECT_LT(GetRMSDifference(refined, truth), 0.9 * GetRMSDifference(pilot, truth));
    EXPECT_NEAR(GetMean(refined), GetMean(image.values), 0.05);
    EXPECT_EQ(GetLargestDifference(Refine(image, pilot, {.level = 8}, 2), refined), 0);
    EXPECT_LT(GetRMSDifference(Denoise(image, options).image, refined), 0.1);
  }
}

TEST(Refinement, FollowsScaleAndOffsetAndSparesWhatIsOutside)
{
  const Grid grid{{37, 23, 9, 1}};
  const Field pilot = MakeFolds(grid);
  const Field noisy = AddNoise(pilot, 5);
  const Mask mask = MakeRandomMask(grid, 0.99);
  const Field refined = Refine({noisy, mask}, pilot, {.level = 5});
  const auto change = [](const Field& field) { return Shift(Scale(field, 3), -1000); };
  EXPECT_LT(GetLargestDifference(Refine({change(noisy), mask}, change(pilot), {.level = 15}), change(refined)), 0.02);
  for (std::size_t i = 0; i < mask.size(); ++i)
    ASSERT_TRUE(mask[i] != 0 || refined.GetValues()[i] == noisy.GetValues()[i]);
  EXPECT_LT(GetLargestDifference(Refine({noisy, {}}, noisy, {.level = 0.01}), noisy), 0.05);
  EXPECT_THROW(Refine({noisy, {}}, MakeFolds(Plane), {.level = 5}), Error);
}

} // namespace

} // namespace hotv::test
