#include "hotvTGVRegularizer.h"
#include "hotvTVRegularizer.h"
#include "hotvTensorTGVRegularizer.h"
#include "hotvTestSolving.h"

#include <gtest/gtest.h>

// The primal-dual method on the regularisers, against minimisers that are known.

namespace hotv::test
{
namespace
{

using namespace detail;

TEST(Minimizer, TVShrinksAStepByTheWeightOverItsLength)
{
  for (int axis = 0; axis < MaximumAxes; ++axis)
  {
    Grid grid{{3, 2, 3, 2}};
    grid.size[axis] = 12;
    grid.spacing[axis] = 2;
    const Field result = Solve(TVRegularizer(), MakeStep(grid, axis, 0, 10), {4}, Exactly(1500)).first;
    EXPECT_LT(GetLargestDifference(result, MakeStep(grid, axis, 4.0 / 2 / 4, 10 - 4.0 / 2 / 8)), 3e-4) << axis;
  }
}

TEST(Minimizer, EqualChannelsShareOneWeight)
{
  const Grid grid{{12, 5, 1, 1}};
  const Field result = Solve(TVRegularizer(), MakeStep(grid, 0, 0, 10, 4), {4}, Exactly(1500)).first;
  EXPECT_LT(GetLargestDifference(result, MakeStep(grid, 0, 4.0 / 2 / 4, 10 - 4.0 / 2 / 8, 4)), 1e-4);
}

TEST(Minimizer, TGVLeavesAnAffineImageUpToTheBorderOfAnyMask)
{
  const Grid grid{{9, 8, 5, 3}, {1, 1.5, 2, 1}};
  const Field plane = MakeField(grid, [](double x, double y, double z, double t) { return 2 * x - y + 0.5 * z + t; });
  for (const Mask& mask : {Mask(), MakeRandomMask(grid, 0.8)})
    EXPECT_LT(GetLargestDifference(Solve(TGVRegularizer(), plane, {1, 2}, Exactly(2000), mask).first, plane), 1e-3);
}

TEST(Minimizer, StrongTGVGivesTheLineOfLeastSquares)
{
  // Of x^2 on 0 to 10, that is 10 x - 15.
  const Grid grid{{11, 1, 1, 1}};
  const Field parabola = MakeField(grid, [](double x, double, double, double) { return x * x; });
  const Field line = MakeField(grid, [](double x, double, double, double) { return 10 * x - 15; });
  EXPECT_LT(GetLargestDifference(Solve(TGVRegularizer(), parabola, {100, 300}, Exactly(4000)).first, line), 1e-2);
}

TEST(Minimizer, TGVCommutesWithAddingAPlaneAndWithSwappingAxes)
{
  const Grid grid{{14, 9, 1, 1}, {1, 1.5, 1, 1}};
  const Field data = MakeNoise(grid);
  const auto solve = [](const Field& field) { return Solve(TGVRegularizer(), field, {0.5, 0.6}, Exactly(4000)).first; };
  const Field result = solve(data);

  const Field plane = MakeField(grid, [](double x, double y, double, double) { return 3 + 0.3 * x - 0.2 * y; });
  EXPECT_LT(GetLargestDifference(solve(Combine(1, data, 1, plane)), Combine(1, result, 1, plane)), 1e-3);

  const auto swap = [](const Field& field)
  {
    return MakeField(Grid{{9, 1, 14, 1}, {3, 1, 2, 1}}, [&](double y, double, double x, double)
                     { return field.GetValues()[static_cast<std::size_t>(x + 14 * y)]; });
  };
  EXPECT_LT(GetLargestDifference(solve(swap(data)), swap(result)), 1e-3);
}

TEST(Minimizer, StopsNearTheToleranceAndNotLongAfter)
{
  struct Case
  {
    Field truth;
    std::vector<double> weights;
  };
  for (const auto& [truth, weights] :
       {Case{MakeFolds({{32, 28, 20, 1}}), {7, 3}}, Case{MakeFolds({{96, 80, 1, 1}}), {9}},
        Case{MakeRamps({{28, 24, 16, 1}, {1, 1, 3, 1}}), {9, 20}}, Case{MakeRamps({{80, 72, 1, 1}}), {12, 50}}})
  {
    const TGVRegularizer regularizer(static_cast<int>(weights.size()));
    const Field data = AddNoise(truth, 10);
    const Field exact = Solve(regularizer, data, weights, Exactly(3000)).first;
    for (const double tolerance : {0.03, 0.01, 0.002})
    {
      const auto [result, summary] = Solve(regularizer, data, weights, {tolerance, 5000, 1, {}}, {}, 10);
      SCOPED_TRACE(::testing::Message() << "weight " << weights.back() << ", tolerance " << tolerance);
      EXPECT_EQ(summary.stopReason, StopReason::Converged);
      EXPECT_LE(summary.distance, tolerance);
      const double distance = GetRMSDifference(result, exact) / 10;
      EXPECT_LT(distance, 1.5 * tolerance);
      EXPECT_GT(distance, 0.1 * tolerance);
      EXPECT_GT(summary.gap, distance * distance / 2);
    }
  }
}

TEST(Minimizer, ASliceThatLagsKeepsTheSolverGoing)
{
  // At these weights a jump costs almost the same in either term, so w climbs it slowly.
  const Grid grid{{128, 128, 48, 1}};
  const Field jump = MakeField(grid, [](double, double, double z, double) { return z < 24 ? 0 : 150; });
  const Field data = Combine(1, AddNoise(MakeFolds(grid), 10), 1, jump);
  const Field result = Solve(TGVRegularizer(), data, {7.8, 3}, {0.01, 5000, 1, {}}, {}, 10).first;
  const Field exact = Solve(TGVRegularizer(), data, {7.8, 3}, Exactly(250)).first;
  const Box slices{{0, 0, 23, 0}, {128, 128, 2, 1}};
  EXPECT_LT(GetRMSDifference(Crop(result, slices), Crop(exact, slices)) / 10, 0.03);
}

/** Keeps the even voxels of a line, and doubles them. */
class EvenVoxels final : public LinearOperator
{
public:
  Field MakeDomain() const override { return Field(Grid{{15, 1, 1, 1}}); }
  Field MakeRange() const override { return Field(Grid{{8, 1, 1, 1}}); }
  double GetNorm() const override { return 2; }

  void Forward(const Field& image, Field& measurements) const override
  {
    for (std::size_t i = 0; i < 8; ++i)
      measurements.GetValues()[i] = 2 * image.GetValues()[2 * i];
  }

  void AddAdjoint(const Field& measurements, Field& image) const override
  {
    for (std::size_t i = 0; i < 8; ++i)
      image.GetValues()[2 * i] += 2 * measurements.GetValues()[i];
  }
};

TEST(Minimizer, RecoversARampThroughAForwardOperator)
{
  const Grid grid{{15, 1, 1, 1}};
  const Field ramp = MakeField(grid, [](double x, double, double, double) { return 5 + 0.5 * x; });
  const EvenVoxels forward;
  Field measured = forward.MakeRange();
  forward.Forward(ramp, measured);
  const GaussianDataTerm term(measured);
  for (const bool plain : {false, true})
  {
    const auto sweep = TGVRegularizer().MakeSweep({grid, 1, nullptr, 1, plain});
    const Summary summary =
        Solver(*sweep, {grid, 1, nullptr, {{&forward, &term}}}, {}).Solve({1, 1}, {1e-3, 5000, 1, {}});
    Field result(grid);
    sweep->GetImage(result);
    EXPECT_EQ(summary.stopReason, StopReason::Converged);
    EXPECT_LT(GetRMSDifference(result, ramp), 2e-3);
  }
}

TEST(Minimizer, TheDeformationOfVectorsLeavesARotation)
{
  const Grid grid{{8, 7, 1, 1}};
  Field rotation(grid, 2);
  ForEachVoxel(grid.size,
               [&](const Coordinates& at)
               {
                 rotation.GetComponent(0)[grid.ToOffset(at)] = static_cast<float>(-at[1]);
                 rotation.GetComponent(1)[grid.ToOffset(at)] = static_cast<float>(at[0]);
               });
  EXPECT_LT(GetLargestDifference(Solve(TensorTGVRegularizer(1, 1), rotation, {3}, Exactly(50)).first, rotation), 1e-5);
  const Field noisy = AddNoise(rotation, 0.3);
  EXPECT_LT(GetRMSDifference(Solve(TensorTGVRegularizer(1, 1), noisy, {3}, Exactly(500)).first, rotation), 0.15);
}

} // namespace
} // namespace hotv::test
