#include "hotvDenoise.h"
#include "detail/hotvInstructionSets.h"
#include "hotvError.h"
#include "hotvTVRegularizer.h"
#include "hotvTestFields.h"

#include <gmock/gmock.h>

#include <limits>

namespace hotv::test
{
namespace
{

using ::testing::HasSubstr;
using ::testing::ThrowsMessage;

const Grid Volume{{48, 48, 32, 1}};

DenoisingOptions WithWeights(const std::vector<double>& weights)
{
  DenoisingOptions options;
  options.weights = weights;
  return options;
}

TEST(Denoise, AutomaticWeightsAreAsGoodAsThoseFoundWithTheTruth)
{
  const Grid plane{{128, 112, 1, 1}};
  struct Case
  {
    Field truth;
    Field noise;
  };
  for (const auto& [truth, noise] :
       {Case{MakeFolds({{40, 36, 28, 1}}), MakeNoise({{40, 36, 28, 1}})}, Case{MakeRamps(plane), MakeNoise(plane)},
        Case{MakeRamps(plane), MakeSmoothNoise(plane, 2)}})
  {
    const MaskedField image{Combine(1, truth, 10, noise), {}};
    double best = 10;
    for (const double first : {6, 10, 16, 26})
      for (const double ratio : {0.4, 1.0, 3.0, 8.0})
        best = std::min(best, GetRMSDifference(Denoise(image, WithWeights({first, first * ratio})).image, truth));
    EXPECT_LT(20 * std::log10(GetRMSDifference(Denoise(image).image, truth) / best), 0.5);
  }
}

TEST(Denoise, KeepsItsDualsInHalfPrecisionOnlyWhereTheToleranceHidesThat)
{
  const Grid large{{96, 80, 72, 1}};
  const MaskedField image{AddNoise(MakeRamps(large), 10), {}};
  const auto run = [&](double tolerance, int iterations)
  {
    DenoisingOptions options = WithWeights({20, 24});
    options.noiseLevel = 10;
    options.solver.tolerance = tolerance;
    options.solver.maximumIterations = iterations;
    return Denoise(image, options).image;
  };
  // These weights are the largest that may be rounded at the usual tolerance. No run meets it in twelve iterations.
  const Field full = run(0, 12);
  EXPECT_EQ(GetLargestDifference(run(0.005, 12), full), 0);
  const double rounding = GetRMSDifference(run(0.01, 12), full) / 10;
  EXPECT_LT(rounding, 0.001);
  bool canRound = false;
  detail::ForEachInstructionSet([&](const std::string& set) { canRound = canRound || set.starts_with("AVX"); });
  EXPECT_EQ(rounding > 0, canRound && !detail::HasNarrowVectorUnits());
}

TEST(Denoise, TGVBeatsTVOnRamps)
{
  const Field truth = MakeRamps({{96, 96, 1, 1}});
  const MaskedField image{AddNoise(truth, 10), {}};
  DenoisingOptions tv;
  tv.regularizer = std::make_shared<TVRegularizer>();
  EXPECT_LT(GetRMSDifference(Denoise(image).image, truth), 0.85 * GetRMSDifference(Denoise(image, tv).image, truth));
}

TEST(Denoise, LeavesCleanImagesAlone)
{
  const auto constant = [](double, double, double, double) { return 5; };
  const auto disc = [](double x, double y, double, double) { return std::hypot(x - 20, y - 25) < 14 ? 200 : 0; };
  for (const Field& clean : {MakeRamps(Volume), MakeField(Volume, constant), MakeField(Volume, disc),
                             MakeField({{64, 64, 1, 1}}, disc), MakeField({}, constant)})
  {
    const DenoisingResult result = Denoise({clean, {}});
    EXPECT_EQ(result.summary.stopReason, StopReason::NothingToDo);
    EXPECT_EQ(GetLargestDifference(result.image, clean), 0);
  }
  EXPECT_LT(GetRMSDifference(Denoise({MakeFolds(Volume), {}}).image, MakeFolds(Volume)), 0.2);
}

TEST(Denoise, ScalingTheInputScalesTheOutputAndNothingElse)
{
  const Field noisy = AddNoise(MakeFolds({{32, 28, 16, 1}}), 10);
  const DenoisingResult plain = Denoise({noisy, {}});
  for (const double factor : {1e-25, 1e-5, 3e4, 1e25})
  {
    const DenoisingResult scaled = Denoise({Scale(noisy, factor), {}});
    EXPECT_LT(GetRMSDifference(Scale(scaled.image, 1 / factor), plain.image), 1e-3) << factor;
    EXPECT_NEAR(scaled.summary.weights[1] / factor, plain.summary.weights[1], 1e-3);
    EXPECT_EQ(scaled.summary.iterations, plain.summary.iterations);
  }
}

TEST(Denoise, TheNumberOfThreadsChangesNoBit)
{
  const MaskedField image{AddNoise(MakeFolds(Volume), 10), {}};
  DenoisingOptions options;
  options.solver.threads = 1;
  const DenoisingResult one = Denoise(image, options);
  options.solver.threads = 3;
  EXPECT_EQ(GetLargestDifference(Denoise(image, options).image, one.image), 0);
}

TEST(Denoise, StrengthAndNoiseLevelSteerTheWeights)
{
  const MaskedField image{AddNoise(MakeFolds({{64, 64, 1, 1}}), 10), {}};
  const Summary plain = Denoise(image).summary;
  DenoisingOptions options;
  options.strength = 1.5;
  EXPECT_DOUBLE_EQ(Denoise(image, options).summary.weights[1], 1.5 * plain.weights[1]);
  options.strength = 1;
  options.noiseLevel = 4;
  const Summary gentle = Denoise(image, options).summary;
  EXPECT_EQ(gentle.noiseLevel, 4);
  EXPECT_LT(gentle.weights[1], 0.5 * plain.weights[1]);
}

TEST(Denoise, WhatIsMaskedOrNotFinitePassesThroughAndHasNoInfluence)
{
  const Grid grid{{40, 30, 1, 1}};
  const MaskedField masked{AddNoise(MakeRamps(grid, 2), 10), MakeRandomMask(grid, 0.99)};
  MaskedField spoiled{masked.values, {}};
  for (Index i = 0; i < grid.GetNumberOfVoxels(); ++i)
    if (masked.mask[i] == 0)
      spoiled.values.GetComponent(1)[i] = std::numeric_limits<float>::infinity();

  const Field expected = Denoise(masked).image;
  const Field result = Denoise(spoiled).image;
  for (Index i = 0; i < grid.GetNumberOfVoxels(); ++i)
    for (int c = 0; c < 2; ++c)
      if (masked.mask[i] != 0)
        ASSERT_NEAR(result.GetComponent(c)[i], expected.GetComponent(c)[i], 0.5);
      else
      {
        ASSERT_EQ(result.GetComponent(c)[i], spoiled.values.GetComponent(c)[i]);
        ASSERT_EQ(expected.GetComponent(c)[i], masked.values.GetComponent(c)[i]);
      }
  EXPECT_LT(GetRMSDifference(expected, MakeRamps(grid, 2)), 5);
}

TEST(Denoise, TinyImagesOfAnyShapeKeepTheirMean)
{
  ForEachVoxel({5, 3, 3, 2},
               [](const Coordinates& at)
               {
                 const Grid grid{Add(at, {1, 1, 1, 1})};
                 const Field noise = MakeNoise(grid);
                 const Field ones = MakeField(grid, [](double, double, double, double) { return 1; });
                 EXPECT_NEAR(Dot(Denoise({noise, {}}).image, ones), Dot(noise, ones), 1e-3);
               });
}

TEST(Denoise, SaysWhyItCannotRun)
{
  const MaskedField image{MakeNoise({{8, 8, 1, 1}}), {}};
  const auto expectRefusal = [](const MaskedField& field, const DenoisingOptions& options, const char* words)
  { EXPECT_THAT([&] { Denoise(field, options); }, ThrowsMessage<Error>(HasSubstr(words))); };
  expectRefusal({}, {}, "empty");
  expectRefusal({image.values, Mask(3)}, {}, "differ in size");
  expectRefusal(image, WithWeights({1}), "TGV2 takes 2 weights, not 1");
  expectRefusal(image, WithWeights({1, -1}), "positive");
  DenoisingOptions options = WithWeights({1, 1});
  options.strength = 2;
  expectRefusal(image, options, "cannot be combined");
  options.strength = 1;
  options.solver.maximumIterations = 0;
  expectRefusal(image, options, "iteration limit");
}

} // namespace
} // namespace hotv::test
