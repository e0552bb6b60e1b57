#include "hotvStepFitting.h"

#include <gtest/gtest.h>

namespace hotv::test
{

namespace
{

using namespace detail;
using namespace fitting;

TEST(StepCases, EachKindHasCasesThatSolveIt)
{
  for (int number = 0; number <= static_cast<int>(ProblemKind::JointDipole); ++number)
  {
    const auto kind = static_cast<ProblemKind>(number);
    int total = 0;
    const StepTrial trial(kind, GetStepConstants(kind),
                          [&](const Problem&, const Sweep&, int iterations) { total += iterations; });
    ModelOptions options;
    options.weights.assign(kind == ProblemKind::KSpaceInTime ? 4 : 2, 1e-3);
    options.solver.maximumIterations = 2;
    MakeStepCases(kind).front()(options);
    EXPECT_GE(total, 2) << "kind " << number;
  }
}

TEST(StepBench, RecoversFromSpoiledConstants)
{
  constexpr ProblemKind kind = ProblemKind::SquaredDistance;
  const StepBench bench(kind, {MakeStepCases(kind)[2]});
  const StepConstants present = GetStepConstants(kind);
  const StepScore usual = bench.Measure(present);
  EXPECT_LT(usual.distance, 1.5);

  StepConstants spoiled = present;
  spoiled.imageBias *= 30;
  EXPECT_GT(bench.Measure(spoiled).GetCost(), 2 * usual.GetCost());
  EXPECT_LT(bench.Measure(bench.Fit(spoiled, 1)).GetCost(), 1.3 * usual.GetCost());
  EXPECT_EQ(GetStepConstants(kind).imageBias, present.imageBias) << "a trial leaves nothing behind";
}

} // namespace

} // namespace hotv::test
