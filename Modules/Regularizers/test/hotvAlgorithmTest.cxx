#include "detail/hotvNoiseDataTerm.h"
#include "hotvICTVRegularizer.h"
#include "hotvTGVRegularizer.h"
#include "hotvTVRegularizer.h"
#include "hotvTensorTGVRegularizer.h"
#include "hotvTestSolving.h"

#include <gtest/gtest.h>

namespace hotv::test
{
namespace
{

using namespace detail;

std::vector<SolverOptions> GetSplittings(SolverOptions options)
{
  std::vector<SolverOptions> all;
  for (const Algorithm algorithm : {Algorithm::ADMM, Algorithm::DouglasRachford})
    for (const Preconditioner preconditioner : {Preconditioner::Fourier, Preconditioner::Richardson})
    {
      options.algorithm = algorithm;
      options.preconditioner = preconditioner;
      all.push_back(options);
    }
  return all;
}

TEST(Algorithms, ReachTheSameMinimiserForEveryKindOfRegulariser)
{
  const Grid grid{{11, 7, 4, 1}, {1, 1.5, 2, 1}};
  const Mask mask = MakeRandomMask(grid, 0.9);
  const auto check = [&](const Regularizer& regularizer, int components)
  {
    const Field data = MakeNoise(grid, components);
    const std::vector<double> weights(regularizer.GetNumberOfWeights(), 0.3);
    const Field expected = Solve(regularizer, data, weights, Exactly(3000), mask).first;
    for (const SolverOptions& options : GetSplittings(Exactly(2000)))
    {
      const auto [result, summary] = Solve(regularizer, data, weights, options, mask);
      EXPECT_LT(GetLargestDifference(result, expected), 1e-3)
          << regularizer.GetName() << ' ' << options.algorithm << ' ' << options.preconditioner;
      EXPECT_EQ(summary.algorithm, options.algorithm);
    }
  };
  check(TGVRegularizer(2, ChannelCoupling::Nuclear), 3);
  check(TVRegularizer(3), 1);
  check(ICTVRegularizer(), 1);
  check(TensorTGVRegularizer(), 6);
}

TEST(Algorithms, TakeDifferentWaysThere)
{
  const Field data = MakeNoise({{24, 20, 1, 1}});
  std::vector<Field> early{Solve(TGVRegularizer(), data, {1, 2}, Exactly(6)).first};
  for (const SolverOptions& options : GetSplittings(Exactly(6)))
  {
    const Field result = Solve(TGVRegularizer(), data, {1, 2}, options).first;
    for (const Field& other : early)
      EXPECT_GT(GetRMSDifference(result, other), 1e-3);
    early.push_back(result);
  }
}

TEST(Algorithms, TheFourierPreconditionerSavesIterationsAtAHighOrder)
{
  const Field data = AddNoise(MakeFolds({{48, 48, 1, 1}}), 10);
  const std::vector<SolverOptions> splittings = GetSplittings(Exactly(60));
  const Field exact = Solve(TVRegularizer(4), data, {20}, GetSplittings(Exactly(3000))[0]).first;
  const auto getError = [&](const SolverOptions& options)
  { return GetRMSDifference(Solve(TVRegularizer(4), data, {20}, options).first, exact); };
  EXPECT_LT(getError(splittings[0]), 0.3 * getError(splittings[1]));
  EXPECT_LT(getError(splittings[2]), 0.3 * getError(splittings[3]));
}

TEST(Algorithms, AgreeUnderPoissonNoiseAndBounds)
{
  // On either side of a step the Poisson term's slope 1 - f / u balances the weight over the length.
  const Grid grid{{12, 3, 1, 1}};
  const Field data = MakeStep(grid, 0, 2, 30);
  const Field none;
  const NoiseDataTerm term(data, none, {NoiseType::Poisson, 0, 0.1, {0, 25}});
  std::vector<SolverOptions> all = GetSplittings(Exactly(2000));
  all.push_back(Exactly(2000));
  for (const SolverOptions& options : all)
  {
    const auto sweep = TVRegularizer().MakeSweep({grid});
    Solver(*sweep, {grid, 1, &term, {}, 1}, options).Solve({1}, options);
    Field result(grid);
    sweep->GetImage(result);
    EXPECT_LT(GetLargestDifference(result, MakeStep(grid, 0, 2 / (1 - 0.25), 25)), 1e-3) << options.algorithm;
  }
}

} // namespace

} // namespace hotv::test
