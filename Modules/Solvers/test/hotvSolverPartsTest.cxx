#include "detail/hotvGaussianDataTerm.h"
#include "detail/hotvInstructionSets.h"
#include "detail/hotvProblem.h"
#include "hotvStepController.h"
#include "hotvTestFields.h"

#include <gtest/gtest.h>

namespace hotv::test
{
namespace
{

using namespace detail;

TEST(GaussianDataTerm, ItsProxClosesItsGapOnEveryInstructionSet)
{
  const Grid grid{{37, 1, 1, 1}};
  const Field data = MakeNoise(grid, 2, 1);
  const Field start = MakeNoise(grid, 2, 2);
  const GaussianDataTerm term(data);
  ForEachInstructionSet(
      [&](const std::string& name)
      {
        Field x = start;
        term.Prox({x.GetComponent(0), 37, 0, 37}, 3);
        EXPECT_LT(GetLargestDifference(x, Combine(0.25, start, 0.75, data)), 1e-6) << name;
        const Field slope = Combine(1 / 3.0, start, -1 / 3.0, x);
        EXPECT_LT(term.Gap({x.GetComponent(0), 37, 0, 37}, {slope.GetComponent(0), 37, 0, 37}), 1e-10) << name;
      });
  const Field zero(grid, 2);
  EXPECT_NEAR(term.Gap({zero.GetComponent(0), 37, 0, 37}, {zero.GetComponent(0), 37, 0, 37}), Dot(data, data) / 2,
              1e-4);
}

TEST(StepController, StepsStayAtTheLimitOfConvergenceWhateverMoves)
{
  const std::vector<std::vector<double>> norms{{3.4, 1}, {0, 3.4}};
  StepController controller(norms, {7, 3}, 2, 0.3, GetStepConstants(Classify({})));
  EXPECT_DOUBLE_EQ(controller.GetSteps().primal[0], 0.3);
  Random random(1);
  const auto any = [&] { return random.NextUniform() < 0.1 ? 0 : std::exp(10 * random.NextNormal()); };
  for (int iterations = 4; iterations < 4000; iterations += 40)
  {
    controller.Adapt({{any(), any()}, {any(), any()}}, iterations, 4);
    // The squared norm of the triangular matrix sqrt(S) L sqrt(T).
    const PerBlock steps = controller.GetSteps();
    const double a = steps.dual[0] * steps.primal[0] * 3.4 * 3.4;
    const double b = steps.dual[0] * steps.primal[1];
    const double c = steps.dual[1] * steps.primal[1] * 3.4 * 3.4;
    EXPECT_NEAR((a + b + c) / 2 + std::sqrt((a + b + c) * (a + b + c) / 4 - a * c), 1, 1e-6);
  }
}

} // namespace
} // namespace hotv::test
