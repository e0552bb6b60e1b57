#include "hotvGuidedRegularizers.h"

#include "hotvError.h"
#include "hotvTGVRegularizer.h"
#include "hotvTestSolving.h"

#include <gtest/gtest.h>

namespace hotv::test
{
namespace
{

Field Solve(const Regularizer& regularizer, const Field& data, const Field& guide, const std::vector<double>& weights,
            Algorithm algorithm = Algorithm::PrimalDual, const Mask& mask = {}, double tolerance = 2e-4)
{
  const detail::GaussianDataTerm term(data);
  const int components = data.GetNumberOfComponents();
  const auto sweep = regularizer.MakeSweep({data.GetGrid(), components, &mask, 1, false, &guide});
  sweep->SetImage(data);
  SolverOptions options;
  options.tolerance = tolerance;
  options.algorithm = algorithm;
  EXPECT_EQ(
      detail::Solver(*sweep, {data.GetGrid(), components, &term, {}, 1}, options).Solve(weights, options).stopReason,
      StopReason::Converged);
  Field result = data;
  sweep->GetImage(result);
  return result;
}

TEST(Guided, UnderAFlatGuideImageDrivenTGVIsTGV)
{
  const Field data = MakeNoise({{9, 8, 5, 1}, {1, 1, 2, 1}}, 2);
  const Field flat(data.GetGrid());
  const auto solve = [&](const Regularizer& regularizer) {
    return Solve(regularizer, data, flat, {0.5, 0.7}, Algorithm::PrimalDual, {}, 5e-5);
  };
  EXPECT_LT(GetRMSDifference(solve(ImageDrivenTGVRegularizer(2, 1)), solve(TGVRegularizer())), 2e-4);
}

TEST(Guided, AStepLosesWhatItsShrunkenWeightTakes)
{
  // Each half has four voxels to a row, and so moves by a quarter of the weight.
  const Grid grid{{8, 5, 1, 1}};
  const Field result = Solve(ImageDrivenTGVRegularizer(1, 2), MakeStep(grid, 0, 0, 10), MakeStep(grid, 0, 0, 3), {4});
  const double loss = std::exp(-1.5);
  EXPECT_LT(GetLargestDifference(result, MakeStep(grid, 0, loss, 10 - loss)), 3e-3);
}

TEST(Guided, ANonlocalPairLosesWhatItsShrunkenWeightTakes)
{
  // On a line the pairs at distances 1 and 2 count 1 and 1/4, over 1.2 times the 1.5 that a unit ramp costs.
  const Field step = MakeField({{2, 1, 1, 1}}, [](double x, auto...) { return 10 * x; });
  const Field result = Solve(NonlocalTGVRegularizer(1, 10), step, step, {3});
  EXPECT_NEAR(result.GetValues()[0], 3 / 1.8 * std::exp(-1), 2e-3);
}

TEST(Guided, RampsAreFreeWhateverTheGuideAndTheMask)
{
  for (const Grid& grid : {Grid{{11, 9, 1, 1}}, Grid{{7, 6, 5, 1}, {1, 1.5, 3, 1}}, Grid{{1, 7, 6, 1}}})
  {
    const Field ramp = MakeField(grid, [](double x, double y, double z, double) { return 2 * x - y + 3 * z; });
    for (const Mask& mask : {Mask(), MakeRandomMask(grid, 0.8)})
    {
      EXPECT_LT(GetRMSDifference(Solve(ImageDrivenTGVRegularizer(2, 1), ramp, MakeNoise(grid, 3), {1, 2},
                                       Algorithm::PrimalDual, mask),
                                 ramp),
                3e-3);
      EXPECT_LT(
          GetRMSDifference(
              Solve(NonlocalTGVRegularizer(2, 1), ramp, MakeNoise(grid, 3), {1, 2}, Algorithm::PrimalDual, mask), ramp),
          3e-3);
    }
  }
}

TEST(Guided, TheAlgorithmsAgreeAndKeepTheMean)
{
  const Field data = MakeNoise({{12, 10, 1, 1}});
  const Field guide = MakeNoise(data.GetGrid(), 1, 2);
  const auto check = [&](const Regularizer& regularizer)
  {
    const Field result = Solve(regularizer, data, guide, {1, 1});
    EXPECT_LT(GetRMSDifference(result, Solve(regularizer, data, guide, {1, 1}, Algorithm::ADMM)), 2e-3);
    EXPECT_NEAR(Dot(Combine(1, result, -1, data), MakeField(data.GetGrid(), [](auto...) { return 1; })), 0, 1e-3);
  };
  check(ImageDrivenTGVRegularizer(2, 1));
  check(NonlocalTGVRegularizer(2, 1));
}

TEST(Guided, RefusesWhatItCannotDo)
{
  EXPECT_THROW(ImageDrivenTGVRegularizer(3), Error);
  EXPECT_THROW(NonlocalTGVRegularizer(2, -1), Error);
  EXPECT_THROW(NonlocalTGVRegularizer(2, 1).MakeSweep({{{4, 4, 1, 1}}}), Error);
}

} // namespace
} // namespace hotv::test
