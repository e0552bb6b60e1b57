#include "hotvDipoleConstraint.h"
#include "detail/hotvDataPreparation.h"
#include "hotvICTVRegularizer.h"
#include "hotvTGVRegularizer.h"
#include "hotvTVRegularizer.h"
#include "hotvTestScans.h"

#include <gmock/gmock.h>

namespace hotv::test
{
namespace
{

TEST(StencilSymbol, MultipliesASpectrumAsTheStencilActsOnTheField)
{
  const Grid grid{detail::DipoleConstraint::FitGrid({17, 10, 9, 1}), {1, 1.2, 1.5, 1}};
  const auto stencil = detail::CompactStencil::MakeWave(grid, {0.36, -0.48, 0.8});
  const Field field = MakeNoise(grid, 1, 1);
  const Index plane = grid.GetStride(2);
  detail::PlaneSpectrum spectrum(grid, 2);
  const detail::StencilSymbol symbol(stencil, spectrum);
  spectrum.Load([&](Index z, float* values) { std::copy_n(field.GetComponent(0) + z * plane, plane, values); });
  for (Index y = 0; y < grid.size[1]; ++y)
  {
    spectrum.Open(y);
    for (Index z = 0; z < spectrum.GetSize()[2]; ++z)
      for (Index x = 0; x < grid.size[0]; ++x)
      {
        const detail::RowSymbol row = symbol.GetRow(y, z);
        const float factor = row.constant + row.cosine * row.cosines[x] + row.sine * row.sines[x];
        spectrum.GetRow(y, z).real[x] *= factor;
        spectrum.GetRow(y, z).imaginary[x] *= factor;
      }
    spectrum.Close(y);
  }
  Field filtered(grid);
  spectrum.Unload([&](Index z, const float* values)
                  { std::copy_n(values, plane, filtered.GetComponent(0) + z * plane); });

  const Mask ball = MakeBall(grid, 6);
  const detail::VoxelRuns runs(ball, grid);
  Field direct(grid);
  for (Index z = 0; z < grid.size[2]; ++z)
    detail::AddStencil(stencil, field.GetComponent(0), runs.InPlane(z), direct.GetComponent(0));
  detail::ClearOutside(filtered, ball);
  EXPECT_GT(GetLargestDifference(direct, Field(grid)), 1);
  EXPECT_LT(GetLargestDifference(direct, filtered), 1e-5);
}

TEST(DipoleConstraint, ItsStepIsSymmetricAndWithinItsBound)
{
  // From zero, one step and the force make K* P K, which the solver needs to be at most the step.
  const Grid grid{detail::DipoleConstraint::FitGrid({11, 8, 9, 1}), {1, 1, 1.5, 1}};
  const Mask domain = MakeBall(grid, 3.9);
  const auto apply = [&](Field image)
  {
    detail::FieldLaplacian measured{Field(grid), detail::GetInterior(domain, grid), Field(grid)};
    std::ranges::transform(domain, measured.weights.GetComponent(0),
                           [](int inside) { return inside != 0 ? 1.0F : -1.0F; });
    detail::DipoleConstraint constraint(std::move(measured), {0.6, 0, 0.8}, 1);
    constraint.Step(image, 0.01, 1);
    Field force(grid);
    constraint.AddForce(force);
    return force;
  };
  const Field x = MakeNoise(grid, 1, 1);
  const Field y = MakeNoise(grid, 1, 2);
  EXPECT_NEAR(hotv::Dot(apply(x), y), hotv::Dot(x, apply(y)), 1e-5);
  Field power = x;
  for (int n = 0; n < 20; ++n)
    power = apply(Scale(power, 1 / std::sqrt(hotv::Dot(power, power))));
  EXPECT_THAT(std::sqrt(hotv::Dot(power, power)), ::testing::AllOf(::testing::Gt(0.005), ::testing::Le(0.01)));
}

Field Map(Algorithm algorithm, int iterations, const RegularizerPointer& regularizer = nullptr)
{
  const Point tilted{0.36, -0.48, 0.8};
  GradientEchoes scan = Scan(SphereField(0.2, 5, tilted), {0.02}, 0.05, {}, {{34, 28, 24, 1}, {1, 1.2, 1.5, 1}});
  scan.fieldDirection = tilted;
  SusceptibilityOptions options;
  if (regularizer)
    options.regularizer = regularizer;
  options.solver.algorithm = algorithm;
  options.solver.tolerance = 0;
  options.solver.maximumIterations = iterations;
  return MapSusceptibility(scan, options).image;
}

TEST(JointDipoleConstraint, ReachesTheMinimiserOfThePlainSteps)
{
  for (const RegularizerPointer& regularizer : std::vector<RegularizerPointer>{
           std::make_shared<TVRegularizer>(), std::make_shared<TGVRegularizer>(), std::make_shared<ICTVRegularizer>()})
  {
    const Field plain = Map(Algorithm::PrimalDual, 800, regularizer);
    for (const Algorithm algorithm : {Algorithm::ADMM, Algorithm::DouglasRachford})
      EXPECT_LT(GetRMSDifference(Map(algorithm, 400, regularizer), plain), 1e-4)
          << regularizer->GetName() << ' ' << algorithm;
  }
}

TEST(JointDipoleConstraint, IsNearerThanThePlainStepsAfterAsManyIterations)
{
  const Field exact = Map(Algorithm::PrimalDual, 800);
  EXPECT_LT(GetRMSDifference(Map(Algorithm::Automatic, 24), exact),
            0.5 * GetRMSDifference(Map(Algorithm::PrimalDual, 24), exact));
}

} // namespace
} // namespace hotv::test
