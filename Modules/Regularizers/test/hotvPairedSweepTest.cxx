// Paired steps, with their start at edges and their local scales, change the way to the minimiser of TGV2, and nothing
// else.

#include "detail/hotvInstructionSets.h"
#include "hotvError.h"
#include "hotvTGVRegularizer.h"
#include "hotvTensorTGVRegularizer.h"
#include "hotvTestSolving.h"

#include <gtest/gtest.h>

namespace hotv::test
{
namespace
{

using namespace detail;

/** A soft ring that is this many noise levels high, as a bone in CT is. */
Field MakeBone(const Grid& grid, double height, int components = 1)
{
  const auto size = static_cast<double>(grid.size[0]);
  const auto ring = [=](double x, double y, double z, double t)
  { return height * std::exp(-std::pow((std::hypot(x - size / 2, y - size / 3, z + t) - size / 4) / 3, 2)); };
  return AddNoise(MakeField(grid, ring, components), 1);
}

Field SolveAs(ProblemKind kind, const Regularizer& regularizer, const Field& data, Domain domain,
              const std::vector<double>& weights, int iterations, bool skipsOutside = false)
{
  const StepTrial trial(kind, GetStepConstants(kind), [](const Problem&, const Sweep&, int) {});
  const GaussianDataTerm term(data);
  domain.grid = data.GetGrid();
  domain.channels = data.GetNumberOfComponents();
  const auto sweep = regularizer.MakeSweep(domain);
  sweep->SetImage(data);
  if (skipsOutside)
    sweep->SkipOutside();
  const SolverOptions options = Exactly(iterations);
  Solver(*sweep, {domain.grid, domain.channels, &term, {}, weights[0]}, options).Solve(weights, options);
  Field result = data;
  sweep->GetImage(result);
  return result;
}

TEST(PairedSteps, ReachTheMinimizerOfTheOrdinaryOnes)
{
  const auto check = [](const Regularizer& regularizer, const Grid& grid, int components)
  {
    const Field data = MakeBone(grid, 20, components);
    const Mask mask = MakeRandomMask(grid, 0.95);
    const Field strengths = MakeField(grid, [](double x, double y, double, double) { return 1.3 + std::sin(x + y); });
    for (const Domain& domain : {Domain{}, Domain{.grid = {}, .mask = &mask, .strengths = &strengths}})
    {
      SCOPED_TRACE(::testing::Message() << grid.GetNumberOfAxes() << " axes, " << components << " components");
      const Field exact = SolveAs(ProblemKind::SquaredDistance, regularizer, data, domain, {1, 1.2}, 6000);
      ASSERT_GT(GetRMSDifference(exact, data), 0.3);
      EXPECT_LT(GetRMSDifference(SolveAs(ProblemKind::Paired, regularizer, data, domain, {1, 1.2}, 4000), exact), 1e-3);
    }
  };
  const Grid volume{{19, 9, 5, 1}, {0.8, 1.2, 2, 1}};
  for (const Grid& grid : {Grid{{45, 1, 1, 1}}, Grid{{16, 1, 21, 1}}, volume, Grid{{9, 5, 4, 4}}})
    check(TGVRegularizer(), grid, 1);
  check(TGVRegularizer(), volume, 2);
  check(TGVRegularizer(2, ChannelCoupling::Nuclear), volume, 3);
  check(TGVRegularizer(2, ChannelCoupling::Separate), volume, 2);
  check(TensorTGVRegularizer(), {{10, 6, 5, 1}}, 6);
}

TEST(PairedSteps, ComeFarCloserAtStrongEdgesOnEveryInstructionSet)
{
  const Field data = MakeBone({{75, 60, 1, 1}}, 300);
  const Field exact = SolveAs(ProblemKind::SquaredDistance, TGVRegularizer(), data, {}, {1, 1.2}, 5000);
  const auto getDistance = [&](ProblemKind kind) {
    return GetRMSDifference(SolveAs(kind, TGVRegularizer(), data, {}, {1, 1.2}, 60), exact);
  };
  const double common = getDistance(ProblemKind::SquaredDistance);
  ForEachInstructionSet([&](const std::string& name)
                        { EXPECT_LT(getDistance(ProblemKind::Paired), common / 4) << name; });
  const auto [result, summary] = Solve(TGVRegularizer(), data, {1, 1.2}, {});
  EXPECT_LT(summary.iterations, 120);
  EXPECT_LT(GetRMSDifference(result, exact), 0.015);
}

TEST(PairedSteps, NeedAThirdFewerIterationsUnderASmallSecondWeight)
{
  const Field data = MakeBone({{48, 40, 12, 1}}, 20);
  const auto solve = [&](ProblemKind kind, int iterations) {
    return SolveAs(kind, TGVRegularizer(), data, {}, {0.8, 0.3}, iterations);
  };
  const Field exact = solve(ProblemKind::SquaredDistance, 1500);
  EXPECT_LT(GetRMSDifference(solve(ProblemKind::Paired, 24), exact),
            GetRMSDifference(solve(ProblemKind::SquaredDistance, 36), exact));
}

TEST(PairedSteps, AgreeOnEveryInstructionSetAndInHalfPrecision)
{
  for (const Grid& grid : {Grid{{40, 9, 1, 1}}, Grid{{35, 12, 6, 1}, {0.8, 1.2, 2, 1}}, Grid{{16, 5, 4, 3}}})
    for (const int channels : {1, 3})
    {
      const Field data = MakeBone(grid, 20, channels);
      const auto solve = [&](bool half) {
        return SolveAs(ProblemKind::Paired, TGVRegularizer(), data, {.grid = {}, .allowsHalfDuals = half}, {1, 0.6},
                       40);
      };
      const Field best = solve(false);
      ASSERT_GT(GetRMSDifference(best, data), 0.3);
      ForEachInstructionSet(
          [&](const std::string& name)
          {
            EXPECT_LT(GetRMSDifference(solve(false), best), 1e-4) << name;
            EXPECT_LT(GetRMSDifference(solve(true), best), 1e-3) << name;
          });
    }
}

TEST(PairedSteps, ChangeNoBitWhenTheySkipTheOutside)
{
  // The spans of neighbouring rows overlap in every way, and some are empty.
  Random random(3);
  for (const Grid& grid : {Grid{{90, 60, 1, 1}}, Grid{{70, 23, 16, 1}}, Grid{{50, 7, 6, 5}}})
  {
    Mask mask;
    for (Index row = 0; row < grid.GetNumberOfRows(); ++row)
    {
      const double begin = 1.2 * random.NextUniform() - 0.4;
      const double end = 1.2 * random.NextUniform() + 0.2;
      for (Index x = 0; x < grid.size[0]; ++x)
      {
        const double at = static_cast<double>(x) / static_cast<double>(grid.size[0]);
        mask.push_back(at > begin && at < end ? 1 : 0);
      }
    }
    for (const int channels : {1, 2})
    {
      Field data = MakeBone(grid, 20, channels);
      for (std::size_t i = 0; i < data.GetValues().size(); ++i)
        data.GetValues()[i] *= mask[i % mask.size()] != 0 ? 1 : 0;
      const auto solve = [&](int threads, bool skips)
      {
        return SolveAs(ProblemKind::Paired, TGVRegularizer(), data, {.grid = {}, .mask = &mask, .threads = threads},
                       {1, 0.6}, 14, skips);
      };
      ForEachInstructionSet(
          [&](const std::string& name)
          {
            const Field whole = solve(1, false);
            EXPECT_GT(GetLargestDifference(whole, data), 0.5);
            for (const int threads : {1, 3})
              EXPECT_EQ(GetLargestDifference(solve(threads, true), whole), 0) << name;
          });
    }
  }
}

TEST(PairedSteps, RefuseOtherTermsThanASquaredDistance)
{
  const Field data = MakeBone({{20, 10, 1, 1}}, 5);
  const GaussianDataTerm term(data);
  const auto sweep = TGVRegularizer().MakeSweep({data.GetGrid()});
  sweep->AdaptLocalSteps(1);
  const std::vector<Steps> steps{{{{0.1, 0.1}, {0.1, 0.1}}}};
  EXPECT_THROW(sweep->Iterate(steps, {&term, &data}, nullptr), Error);
  EXPECT_THROW(sweep->Iterate(steps, {}, nullptr), Error);
}

TEST(PairedSteps, DependNeitherOnThreadsNorOnTheScaleOfTheImage)
{
  const Field data = MakeBone({{70, 50, 12, 1}}, 100);
  const Field one = SolveAs(ProblemKind::Paired, TGVRegularizer(), data, {.grid = {}, .threads = 1}, {1, 1.2}, 30);
  for (const int threads : {2, 5})
    EXPECT_EQ(
        GetLargestDifference(
            SolveAs(ProblemKind::Paired, TGVRegularizer(), data, {.grid = {}, .threads = threads}, {1, 1.2}, 30), one),
        0);
  for (const double scale : {0x1p-40, 0x1p40})
  {
    const Field scaled =
        SolveAs(ProblemKind::Paired, TGVRegularizer(), Scale(data, scale), {}, {scale, 1.2 * scale}, 30);
    EXPECT_LT(GetLargestDifference(Scale(scaled, 1 / scale), one), 1e-3);
  }
}

TEST(PairedSteps, AreSharedWithATwinFromOneWeightToTheNext)
{
  const Field data = MakeBone({{75, 60, 1, 1}}, 300);
  const GaussianDataTerm term(data);
  const auto sweep = TGVRegularizer().MakeSweep({data.GetGrid()});
  const auto other = TGVRegularizer().MakeSweep({data.GetGrid()});
  sweep->SetImage(data);
  other->SetImage(data);
  Solver solver(*sweep, {data.GetGrid(), 1, &term, {}, 1}, {});
  Solver twin(*other, {data.GetGrid(), 1, &term, {}, 1}, {});
  Field result = data;
  Field same = data;
  for (const double ratio : {0.6, 1.2, 0.6})
  {
    const Field exact = SolveAs(ProblemKind::SquaredDistance, TGVRegularizer(), data, {}, {1, ratio}, 5000);
    EXPECT_LT(solver.Solve({1, ratio}, {}, &twin).iterations, 120) << ratio;
    sweep->GetImage(result);
    other->GetImage(same);
    EXPECT_LT(GetRMSDifference(result, exact), 0.02) << ratio;
    EXPECT_EQ(GetLargestDifference(result, same), 0) << ratio;
  }
}

TEST(PairedSteps, AreNotForOtherRegularizers)
{
  const Domain domain{{{20, 10, 5, 1}}};
  EXPECT_TRUE(TGVRegularizer().MakeSweep(domain)->CanPair());
  for (const int order : {1, 3})
    EXPECT_FALSE(TGVRegularizer(order).MakeSweep(domain)->CanPair());
}

} // namespace
} // namespace hotv::test
