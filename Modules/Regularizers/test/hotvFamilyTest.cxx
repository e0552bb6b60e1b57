#include "family/hotvTexture.h"
#include "hotvAnisotropicTVRegularizer.h"
#include "hotvDirectionalICTGVRegularizer.h"
#include "hotvError.h"
#include "hotvICTGVRegularizer.h"
#include "hotvICTVRegularizer.h"
#include "hotvLaplacianTVRegularizer.h"
#include "hotvOscillationRegularizers.h"
#include "hotvRoundedTVRegularizers.h"
#include "hotvTGVRegularizer.h"
#include "hotvTVRegularizer.h"
#include "hotvTVSumRegularizer.h"
#include "hotvTensorTGVRegularizer.h"
#include "hotvTestSolving.h"

#include <gtest/gtest.h>

// What each regulariser leaves alone, and minimisers that can be written down.

namespace hotv::test
{
namespace
{

using namespace detail;

Field Minimize(const Regularizer& regularizer, const Field& data, const std::vector<double>& weights,
               int iterations = 2000)
{
  return Solve(regularizer, data, weights, Exactly(iterations)).first;
}

double GetChange(const Regularizer& regularizer, const Field& data, double weight = 0.05, int iterations = 2000)
{
  return GetLargestDifference(
      Minimize(regularizer, data, std::vector(regularizer.GetNumberOfWeights(), weight), iterations), data);
}

Field MakePair(double first, double second)
{
  return MakeField({{2, 1, 1, 1}}, [=](double x, double, double, double) { return x == 0 ? first : second; });
}

TEST(Family, OrderKLeavesPolynomialsOfLowerDegreeAndNoOthers)
{
  const Grid grid{{9, 8, 6, 1}, {1, 1.5, 2, 1}};
  const auto make = [&](int degree)
  {
    return MakeField(grid, [=](double x, double y, double z, double)
                     { return std::pow((x - y + 0.5 * z) / 5, degree) + (degree > 1 ? x : 0); });
  };
  for (int order = 1; order <= 4; ++order)
  {
    SCOPED_TRACE(order);
    EXPECT_LT(GetChange(TVRegularizer(order), make(order - 1)), 1e-4);
    EXPECT_LT(GetChange(TGVRegularizer(order), make(order - 1)), 1e-3);
    EXPECT_GT(GetChange(TVRegularizer(order), make(order)), 0.02);
    EXPECT_GT(GetChange(TGVRegularizer(order), make(order)), 0.02);
  }
}

TEST(Family, HigherOrderTVShrinksTheOneDifferenceOfAShortLine)
{
  // With one difference d the minimiser is f - weight d, while d' f is large enough.
  const Field spike = MakeField({{4, 1, 1, 1}}, [](double x, double, double, double) { return x == 2 ? 10 : 0; });
  const Field third = MakeField({{4, 1, 1, 1}},
                                [](double x, double, double, double) {
                                  return std::array{1, -3, 3, -1}[static_cast<std::size_t>(x)];
                                });
  EXPECT_LT(GetLargestDifference(Minimize(TVRegularizer(3), spike, {0.5}), Combine(1, spike, -0.5, third)), 1e-4);
}

TEST(Family, RoundedNormsPullTwoVoxelsTogetherByTheirSlope)
{
  EXPECT_LT(GetLargestDifference(Minimize(HuberTVRegularizer(1), MakePair(0, 10), {2}), MakePair(2, 8)), 1e-4);
  // The slope is 6 / 12 at a difference of 6, and 6 / sqrt(6^2 + 8^2).
  EXPECT_LT(GetLargestDifference(Minimize(HuberTVRegularizer(12), MakePair(0, 10), {4}), MakePair(2, 8)), 1e-4);
  EXPECT_LT(GetLargestDifference(Minimize(SmoothTVRegularizer(8), MakePair(0, 12), {5}), MakePair(3, 9)), 1e-4);
}

TEST(Family, AnisotropicTVKeepsTheCornersOfASquare)
{
  const Grid grid{{12, 12, 1, 1}};
  const auto square = [&](double inside, double outside)
  {
    return MakeField(grid, [=](double x, double y, double, double)
                     { return x >= 4 && x < 8 && y >= 4 && y < 8 ? inside : outside; });
  };
  EXPECT_LT(GetLargestDifference(Minimize(AnisotropicTVRegularizer(), square(10, 0), {2}),
                                 square(10 - 2.0 * 16 / 16, 2.0 * 16 / 128)),
            1e-3);
}

TEST(Family, LaplacianTVLeavesHarmonicFunctions)
{
  const Grid grid{{9, 8, 1, 1}, {1, 2, 1, 1}};
  EXPECT_LT(GetChange(LaplacianTVRegularizer(),
                      MakeField(grid, [](double x, double y, double, double) { return x * x - 4 * y * y + x * y; })),
            1e-3);
  EXPECT_GT(
      GetChange(LaplacianTVRegularizer(), MakeField(grid, [](double x, double, double, double) { return x * x; })),
      0.02);
}

TEST(Family, SumsAndConvolutionsOfOrdersMeetTheirMembers)
{
  const Field data = MakeNoise({{13, 9, 1, 1}});
  const Field second = Minimize(TVRegularizer(2), data, {0.2});
  EXPECT_LT(GetLargestDifference(Minimize(TVSumRegularizer(3), data, {1e-6, 0.2, 1e-6}), second), 1e-3);
  EXPECT_LT(GetLargestDifference(Minimize(ICTVRegularizer(), data, {5, 0.2}, 4000), second), 1e-3);
  // On a line ICTV is TGV.
  const Field line = MakeNoise({{30, 1, 1, 1}});
  EXPECT_LT(GetLargestDifference(Minimize(ICTVRegularizer(3), line, {0.4, 0.6, 0.9}, 20000),
                                 Minimize(TGVRegularizer(3), line, {0.4, 0.6, 0.9}, 20000)),
            2e-3);
}

TEST(Family, CouplingsAreTheirNormsOnAPairOfOrthogonalEdges)
{
  // Of four voxels only the first has both differences. For these data its matrix is diag(8, 6).
  const Grid grid{{2, 2, 1, 1}};
  Field data(grid, 2);
  data.GetComponent(0)[1] = 8;
  data.GetComponent(1)[2] = 6;
  const auto getPull = [&](ChannelCoupling coupling)
  {
    const Field result = Solve(TVRegularizer(1, coupling), data, {0.01}, Exactly(500), {1, 1, 1, 0}).first;
    return std::pair((8 - result.GetComponent(0)[1]) / 0.01, (6 - result.GetComponent(1)[2]) / 0.01);
  };
  using enum ChannelCoupling;
  for (const auto& [coupling, first, second] :
       {std::tuple(Separate, 1.0, 1.0), {Frobenius, 0.8, 0.6}, {Nuclear, 1, 1}, {Spectral, 1, 0}})
  {
    EXPECT_NEAR(getPull(coupling).first, first, 0.01) << coupling;
    EXPECT_NEAR(getPull(coupling).second, second, 0.01) << coupling;
  }
}

TEST(Family, SeparateChannelsAreSolvedAsIfAlone)
{
  const Field both = MakeNoise({{11, 9, 1, 1}}, 2);
  Field first = Minimize(TGVRegularizer(2, ChannelCoupling::Separate), both, {0.5, 0.6});
  const Field alone = Minimize(TGVRegularizer(), MakeNoise(both.GetGrid()), {0.5, 0.6});
  EXPECT_LT(GetLargestDifference(alone, first), 1e-3);
}

TEST(Family, TDLeavesTheTensorFieldsWhoseSymmetrisedGradientIsZero)
{
  // (0, y, -2 x) as xx, xy, yy; and xy = z, xz = -y. Mixed entries carry the root of two.
  Field flat({{7, 6, 1, 1}}, 3);
  Field solid({{6, 5, 5, 1}}, 6);
  ForEachVoxel(flat.GetGrid().size,
               [&](const Coordinates& at)
               {
                 flat.GetComponent(1)[flat.GetGrid().ToOffset(at)] = std::sqrt(2.0F) * static_cast<float>(at[1]);
                 flat.GetComponent(2)[flat.GetGrid().ToOffset(at)] = static_cast<float>(-2 * at[0]);
               });
  ForEachVoxel(solid.GetGrid().size,
               [&](const Coordinates& at)
               {
                 solid.GetComponent(1)[solid.GetGrid().ToOffset(at)] = static_cast<float>(at[2]);
                 solid.GetComponent(2)[solid.GetGrid().ToOffset(at)] = static_cast<float>(-at[1]);
               });
  for (const Field& field : {flat, solid})
  {
    EXPECT_LT(GetChange(TensorTGVRegularizer(1), field), 1e-4);
    const Field ramp = MakeField(
        field.GetGrid(), [](double x, double y, double, double) { return x + y; }, field.GetNumberOfComponents());
    EXPECT_GT(GetChange(TensorTGVRegularizer(1), ramp), 0.02);
    EXPECT_LT(GetChange(TensorTGVRegularizer(2), ramp), 1e-3);
  }
  EXPECT_THROW(TensorTGVRegularizer().MakeSweep({solid.GetGrid(), 3}), Error);
  EXPECT_THROW(TensorTGVRegularizer().MakeSweep({solid.GetGrid(), 5}), Error);
}

TEST(Family, ICTGVTakesTheCheaperPartForAStepInTimeAndInSpace)
{
  // With two axes the factors are sqrt(2 / (1 + ratio^2)), and that times the ratio in time. A stiff second order and
  // a step in the middle leave each half of eight voxels to move by factor * weight / 8 on average, against the tilt.
  const auto solve = [](int axis, const Regularizer& regularizer, const std::vector<double>& weights)
  {
    Grid grid{{3, 1, 1, 3}};
    grid.size[axis] = 8;
    return Minimize(regularizer, MakeStep(grid, axis, 0, 10), weights, 6000);
  };
  const ICTGVRegularizer ictgv({4, 0.5}, 3);
  for (const auto& [axis, factor] : {std::pair(0, std::sqrt(2 / 17.0)), {3, 0.5 * std::sqrt(2 / 1.25)}})
    EXPECT_LT(GetLargestDifference(solve(axis, ictgv, {1, 2, 1, 2}),
                                   solve(axis, TGVRegularizer(), {factor, 2 * factor * factor})),
              0.02)
        << axis;
  EXPECT_THROW(ictgv.MakeSweep({{{8, 8, 8, 1}}}), Error);
}

TEST(Family, DirectionalICTGVSparesEdgesAlongItsDirection)
{
  const Field edge = MakeStep({{12, 8, 1, 1}}, 0, 0, 10);
  const double along = GetChange(DirectionalICTGVRegularizer({{0, 1, 0, 0}}), edge, 1);
  EXPECT_LT(along, 0.2 * GetChange(DirectionalICTGVRegularizer({{1, 0, 0, 0}}), edge, 1));
}

TEST(Family, OscillationTGVLeavesItsOwnWaveAndNoOther)
{
  const Grid grid{{14, 1, 12, 5}, {1, 1, 1.5, 2}};
  const auto wave = [&](double sign)
  {
    return MakeField(grid, [=](double x, double, double z, double t)
                     { return std::sin(2 * std::numbers::pi * (0.1 * x + sign * 0.23 * z + 0.3 * t) + 1); });
  };
  const OscillationTGVRegularizer regularizer(AxisVector{0.1, 0, -0.23, 0.3});
  EXPECT_LT(GetChange(regularizer, wave(-1), 0.2), 1e-3);
  EXPECT_GT(GetChange(regularizer, wave(1), 0.2), 0.1);
}

TEST(Family, FrequenciesAndDirectionsAreFoundInNoise)
{
  const auto wave = [](double x, double y, double fx, double fy)
  { return std::sin(2 * std::numbers::pi * (fx * x + fy * y)); };
  const Grid grid{{64, 64, 1, 1}, {1, 2, 1, 1}};
  const MaskedField two{
      AddNoise(MakeField(grid, [&](double x, double y, double, double)
                         { return 2 * wave(x, y, 0.11, -0.2) + wave(x, y, 0.3, 0.05) + (x > 30 ? 5 : 0); }),
               1),
      {}};
  const std::vector<AxisVector> found = FindFrequencies({&two, 1}, 8);
  ASSERT_EQ(found.size(), 2U);
  EXPECT_NEAR(found[0][0], 0.11, 0.002);
  EXPECT_NEAR(found[0][1], -0.2, 0.002);
  EXPECT_NEAR(found[1][0], 0.3, 0.002);

  const MaskedField one{
      AddNoise(MakeField(grid, [&](double x, double y, double, double) { return 3 * wave(x, y, 0.06, 0.06); }), 1), {}};
  const AxisVector direction = FindDirection({&one, 1});
  EXPECT_NEAR(direction[1] / direction[0], -2, 0.15);
}

TEST(Family, RefusesSettingsThatMeanNothing)
{
  EXPECT_THROW(TVRegularizer(0), Error);
  EXPECT_THROW(TGVRegularizer(HighestOrder + 1), Error);
  EXPECT_THROW(ICTVRegularizer(1), Error);
  EXPECT_THROW(TVRegularizer(2, ChannelCoupling::Nuclear), Error);
  EXPECT_THROW(HuberTVRegularizer(-1), Error);
  EXPECT_THROW(ICTGVRegularizer({0.5, 4}), Error);
  EXPECT_THROW(DirectionalICTGVRegularizer({AxisVector{}}), Error);
  EXPECT_THROW(OscillationTGVRegularizer(AxisVector{0.6, 0, 0, 0}), Error);
}

} // namespace

} // namespace hotv::test
