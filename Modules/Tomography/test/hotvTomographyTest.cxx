#include "hotvReconstructTomography.h"

#include "detail/hotvMinimizer.h"
#include "hotvError.h"
#include "hotvPETImageFilter.h"
#include "hotvTestEllipses.h"
#include "hotvTestFilters.h"

#include <gtest/gtest.h>

namespace hotv::test
{
namespace
{

const Grid Slice{{64, 64, 1, 1}};

Field Reconstruct(const Sinograms& sinograms, TomographyMethod method = TomographyMethod::Regularized,
                  const ParallelBeam& beam = {})
{
  TomographyOptions options;
  options.method = method;
  return ReconstructTomography(sinograms, beam, options).image;
}

TEST(Tomography, EveryMethodInvertsFullData)
{
  const Sinograms sinograms{ProjectEllipses({{64, 100, 1, 1}}, {{}, 30.2})};
  using enum TomographyMethod;
  for (const TomographyMethod method : {Regularized, FBP, SIRT, MLEM})
    EXPECT_LT(GetRelativeError(Reconstruct(sinograms, method), DrawEllipses(Slice)), 0.08) << method;
}

TEST(Tomography, FromFewAnglesItBeatsSIRT)
{
  const Sinograms sinograms{ProjectEllipses({{64, 10, 1, 1}}, {})};
  const Field truth = DrawEllipses(Slice);
  EXPECT_LT(GetRelativeError(Reconstruct(sinograms), truth),
            0.75 * GetRelativeError(Reconstruct(sinograms, TomographyMethod::SIRT), truth));
}

TEST(Tomography, TheMisfitTellsWrongAngles)
{
  const Sinograms sinograms{AddPoissonNoise(ProjectEllipses({{64, 60, 1, 1}}, {}), 0.01)};
  const Summary right = ReconstructTomography(sinograms, {}).summary;
  EXPECT_NEAR(right.misfit, 1, 0.3);
  EXPECT_TRUE(right.warnings.empty());
  ParallelBeam shuffled{{}, 31.5};
  for (int n = 0; n < 60; ++n)
    shuffled.angles.push_back(3 * (7 * n % 60));
  const Summary wrong = ReconstructTomography(sinograms, shuffled).summary;
  EXPECT_GT(wrong.misfit, 2);
  EXPECT_EQ(wrong.warnings.size(), 1);
}

TEST(Tomography, ARippleInOneProjectionIsNotDrawnAcrossTheImage)
{
  Sinograms sinograms{AddPoissonNoise(ProjectEllipses({{64, 20, 1, 1}}, {}), 0.01)};
  const Field clean = Reconstruct(sinograms);
  for (Index x = 0; x < 64; ++x)
    sinograms.values.GetValues()[5 * 64 + x] *= x % 3 == 0 ? 1.3F : 0.85F;
  const ModelResult judged = ReconstructTomography(sinograms, {});
  TomographyOptions trusting;
  trusting.weights = judged.summary.weights;
  EXPECT_LT(GetRelativeError(judged.image, clean),
            0.3 * GetRelativeError(ReconstructTomography(sinograms, {}, trusting).image, clean));
}

TEST(Tomography, FactorsAndBackgroundAreUndoneAndGapsLeftOut)
{
  const Grid grid{{64, 60, 1, 1}};
  Sinograms sinograms{ProjectEllipses(grid, {}),
                      MakeField(grid, [](double x, double n, auto...)
                                { return std::fmod(x + 3 * n, 11) == 0 ? 0 : 0.6 + 0.4 * std::sin(x * n); }),
                      MakeField(grid, [](double x, auto...) { return 5 + x / 10; })};
  for (Index i = 0; i < grid.GetNumberOfVoxels(); ++i)
  {
    const float factor = sinograms.factors.GetValues()[i];
    float& value = sinograms.values.GetValues()[i];
    value = factor > 0 ? value * factor + sinograms.background.GetValues()[i] : 0;
  }
  using enum TomographyMethod;
  for (const TomographyMethod method : {Regularized, SIRT, MLEM})
    EXPECT_LT(GetRelativeError(Reconstruct(sinograms, method), DrawEllipses(Slice)), 0.12) << method;
}

TEST(Tomography, ReachesTheMinimiserOfThePlainSolver)
{
  const Grid grid{{32, 12, 1, 1}};
  const Field counts = AddPoissonNoise(ProjectEllipses(grid, {}, {{1, 0, 12, 9, 20, 1}, {-3, 2, 4, 3, 0, 2}}), 1);
  for (const NoiseType noise : {NoiseType::Poisson, NoiseType::Gaussian})
  {
    TomographyOptions options;
    options.noise = noise;
    options.weights = noise == NoiseType::Poisson ? std::vector{1.0, 2.0} : std::vector{20.0, 40.0};
    options.lowerBound = 0;
    options.solver.tolerance = 1e-3;
    const Field own = ReconstructTomography({counts}, {{}, 15.5}, options).image;
    options.solver.tolerance = 0;
    options.solver.maximumIterations = 20000;
    const auto projector = MakeProjector(grid, {});
    detail::ModelPlan plan(options, noise);
    plan.SetNoise(4, 16, 0);
    const detail::Task task{counts, {}, {}, projector.get(), projector->GetNorm()};
    Field plain = projector->MakeDomain();
    detail::Minimizer minimizer(plan, task, plain, options.solver);
    minimizer.Solve(options.weights, options.solver);
    minimizer.GetImage(plain);
    EXPECT_LT(GetRelativeError(own, plain), 2e-3) << noise;
  }
}

TEST(Tomography, ScalingAChannelScalesItsResultAlone)
{
  const Grid grid{{64, 20, 1, 1}};
  const auto run = [&](double factor)
  {
    Field both(grid, 2);
    std::ranges::copy(AddPoissonNoise(ProjectEllipses(grid, {}), 0.125).GetValues(), both.GetComponent(0));
    std::ranges::copy(Scale(AddPoissonNoise(ProjectEllipses(grid, {}), 8, 2), factor).GetValues(),
                      both.GetComponent(1));
    Field result = Reconstruct({both});
    for (float& value : result.GetValues().subspan(64 * 64))
      value /= static_cast<float>(factor);
    return result;
  };
  EXPECT_LT(GetRelativeError(run(1024), run(1)), 1e-3);
}

TEST(Tomography, NoCountsGiveZeroAndBadOnesAreRefused)
{
  const Grid grid{{16, 8, 3, 1}};
  EXPECT_EQ(std::ranges::count(Reconstruct({Field(grid, 2)}).GetValues(), 0.0F), 2 * 16 * 16 * 3);
  EXPECT_THROW(Reconstruct({MakeNoise(grid)}), Error);
  EXPECT_THROW(Reconstruct({MakeField(grid, [](auto...) { return NAN; })}), Error);
  EXPECT_THROW(Reconstruct({Field(grid), Field(Slice)}), Error);
  EXPECT_THROW(Reconstruct({Field(grid), {}, MakeNoise(grid)}), Error);
}

TEST(PETImageFilter, EqualsTheModelAndStreams)
{
  using Image = itk::Image<float, 3>;
  const Grid grid{{40, 16, 60, 1}, {2, 1, 2, 1}};
  Field means = ProjectEllipses(grid, {}, {{1, 0, 15, 12, 20, 1}, {-3, 2, 6, 3, 0, 2}});
  for (Index i = 0; i < grid.GetNumberOfVoxels(); ++i)
    means.GetValues()[i] = means.GetValues()[i] * (i / 640 % 25 < 12 ? 0.5F : 1) + 2;
  const Sinograms sinograms{AddPoissonNoise(means, 1), MakeField(grid, [](auto...) { return 0.5; }),
                            MakeField(grid, [](auto...) { return 2; })};
  TomographyOptions options;
  options.psfWidth = 3;
  const Field whole = ReconstructTomography(sinograms, {{}, 19.5}, options).image;

  const auto filter = PETImageFilter<Image>::New();
  filter->SetInput(ToImage<Image>(sinograms.values));
  filter->SetAttenuationImage(ToImage<Image>(sinograms.factors));
  filter->SetRandomsImage(ToImage<Image>(Scale(sinograms.background, 0.25)));
  filter->SetScatterImage(ToImage<Image>(Scale(sinograms.background, 0.75)));
  filter->SetPSFWidth(3);
  EXPECT_LT(GetRelativeError(Stream(filter->GetOutput(), 3), whole), 0.005);
  EXPECT_EQ(filter->GetOutput()->GetBufferedRegion().GetSize(2), 20U);
  filter->UpdateLargestPossibleRegion();
  EXPECT_EQ(GetLargestDifference(ToField(filter->GetOutput()), whole), 0);
  EXPECT_EQ(filter->GetOutput()->GetOrigin()[0], -39);

  filter->SetAngles({0, 90});
  EXPECT_THROW(filter->Update(), itk::ExceptionObject);
}

} // namespace
} // namespace hotv::test
