#include "hotvConvolution.h"
#include "hotvDeconvolutionImageFilter.h"
#include "hotvTestBlur.h"
#include "hotvTestFilters.h"

#include <gtest/gtest.h>

namespace hotv::test
{
namespace
{

using namespace detail;
using Picture = itk::Image<float, 2>;

/** Lopsided, and of an even size. */
Field MakeComet()
{
  return MakeField({{8, 5, 1, 1}}, [](double x, double y, double, double)
                   { return std::exp(-std::abs(x - 2) / (x < 2 ? 0.8 : 3) - std::abs(y - 2)); });
}

TEST(PointSpreadFunction, FindsItsCentreAndHasTheWidthAskedFor)
{
  Field padded(Grid{{30, 20, 1, 1}});
  CopyBox(Scale(MakeComet(), 500), {{}, {8, 5, 1, 1}}, padded, {20, 3, 0, 0});
  const PointSpreadFunction comet(padded);
  EXPECT_EQ(comet.GetValues().GetGrid().size, (Coordinates{8, 5, 1, 1}));
  EXPECT_EQ(comet.GetCenter(), (Coordinates{2, 2, 0, 0}));
  EXPECT_LT(GetLargestDifference(comet.GetValues(), PointSpreadFunction(MakeComet()).GetValues()), 1e-7);
  EXPECT_EQ(PointSpreadFunction(padded, {{24, 4, 0, 0}}).GetCenter(), (Coordinates{4, 1, 0, 0}));

  const auto gaussian = PointSpreadFunction::MakeGaussian({{50, 50, 1, 1}, {0.5, 2, 1, 1}}, {3, 8, 8, 0});
  const auto at = [&](Index x, Index y)
  {
    return gaussian.GetValues()
        .GetValues()[gaussian.GetValues().GetGrid().ToOffset(Add(gaussian.GetCenter(), {x, y, 0, 0}))];
  };
  EXPECT_NEAR(at(3, 0) / at(0, 0), 0.5, 1e-5);
  EXPECT_NEAR(at(0, -2) / at(0, 0), 0.5, 1e-5);

  EXPECT_THROW(PointSpreadFunction(Field(Grid{{3, 3, 1, 1}})), Error);
  EXPECT_THROW(PointSpreadFunction(padded, {{30, 0, 0, 0}}), Error);
  EXPECT_THROW(MakeGaussian(65), Error);
}

TEST(Convolution, IsTheDirectSumInsideItsFrameAndHasItsAdjoint)
{
  const PointSpreadFunction psf(MakeComet(), {{6, 1, 0, 0}});
  const Convolution convolution(psf, {{13, 11, 3, 1}}, 2, 1);
  EXPECT_LT(MeasureAdjointError(convolution), 1e-5);
  EXPECT_NEAR(convolution.GetNorm(), 1, 1e-6);
  const Field scene = MakeNoise(convolution.MakeDomain().GetGrid(), 2);
  Field blurred = convolution.MakeRange();
  convolution.Forward(scene, blurred);
  EXPECT_LT(
      GetLargestDifference(Crop(blurred, convolution.GetFrame()), Blur(Crop(scene, convolution.GetScene()), psf).first),
      1e-5);
}

TEST(Deconvolve, RecoversASlopeUpToTheBorder)
{
  // Periodic or mirrored borders would ring here.
  const PointSpreadFunction psf(MakeComet());
  const auto [blurred, truth] =
      Blur(MakeField({{40, 30, 1, 1}}, [](double x, double y, double, double) { return 10 * x - 7 * y; }), psf);
  ModelOptions options;
  options.weights = {0.5, 1};
  options.noiseLevel = 1;
  EXPECT_GT(GetRMSDifference(blurred, truth), 5);
  EXPECT_LT(GetLargestDifference(Deconvolve({blurred, {}}, psf, options).image, truth), 0.1);
}

TEST(Deconvolve, AllSolversAgreeAndStopNearTheMinimiser)
{
  const PointSpreadFunction psf(MakeComet());
  const Field data = AddNoise(Blur(MakeFolds({{40, 36, 1, 1}}), psf).first, 2);
  for (const NoiseType noise : {NoiseType::Gaussian, NoiseType::Poisson})
  {
    ModelOptions options;
    options.noise = noise;
    options.weights = noise == NoiseType::Gaussian ? std::vector{0.4, 0.3} : std::vector{0.004, 0.003};
    options.noiseLevel = 2;
    options.solver.tolerance = 0;
    const Field exact = Deconvolve({data, {}}, psf, options).image;
    options.solver.tolerance = 0.01;
    for (const Algorithm algorithm : {Algorithm::PrimalDual, Algorithm::ADMM, Algorithm::DouglasRachford})
    {
      options.solver.algorithm = algorithm;
      const ModelResult result = Deconvolve({data, {}}, psf, options);
      EXPECT_EQ(result.summary.stopReason, StopReason::Converged);
      EXPECT_LT(GetRMSDifference(result.image, exact) / 2, 0.02) << noise << ' ' << algorithm;
    }
  }
}

TEST(Deconvolve, AutomaticWeightsAreNearTheBestAndScaleWithTheImage)
{
  const PointSpreadFunction psf = MakeGaussian(4);
  for (const Field& scene : {MakeFolds({{96, 96, 1, 1}}), MakeRamps({{96, 96, 1, 1}})})
  {
    const auto [blurred, truth] = Blur(scene, psf);
    const Field data = AddNoise(blurred, 3);
    const ModelResult result = Deconvolve({data, {}}, psf);
    double best = std::numeric_limits<double>::infinity();
    ModelOptions options;
    options.solver.tolerance = 0.03;
    for (const double first : {0.15, 0.4, 1.0})
      for (const double ratio : {0.5, 1.5, 5.0})
      {
        options.weights = {first, ratio * first};
        best = std::min(best, GetRMSDifference(Deconvolve({data, {}}, psf, options).image, truth));
      }
    EXPECT_LT(GetRMSDifference(result.image, truth), 1.1 * best);
    EXPECT_LT(GetRMSDifference(result.image, truth), 0.75 * GetRMSDifference(blurred, truth));
    EXPECT_LT(GetRMSDifference(Scale(Deconvolve({Scale(data, 0x1p-17), {}}, psf).image, 0x1p17), result.image), 0.1);
  }
}

TEST(Convolution, AMarginThatIsLimitedFoldsThePSFAndKeepsItsSum)
{
  const PointSpreadFunction psf = MakeGaussian(30);
  const Grid image{{64, 64, 1, 1}};
  const Convolution convolution(psf, image, 1, 1, Convolution::LimitMargin(image));
  EXPECT_EQ(convolution.GetGrid().size, (Coordinates{80, 80, 1, 1}));
  EXPECT_EQ(convolution.GetFrame().start, (Coordinates{8, 8, 0, 0}));
  EXPECT_LT(MeasureAdjointError(convolution), 1e-5);
  const Field ones = MakeField(convolution.GetGrid(), [](double, double, double, double) { return 1; });
  Field blurred = convolution.MakeRange();
  convolution.Forward(ones, blurred);
  EXPECT_LT(GetLargestDifference(blurred, ones), 1e-5);
}

TEST(DeconvolutionFilter, StreamsWithoutSeamsAndPassesHolesThrough)
{
  Field data = AddNoise(Blur(MakeFolds({{60, 160, 1, 1}}), PointSpreadFunction(MakeComet())).first, 2);
  const auto filter = DeconvolutionImageFilter<Picture>::New();
  filter->SetInput(ToImage<Picture>(data));
  EXPECT_THROW(filter->Update(), itk::ExceptionObject);
  filter->SetKernelImage(ToImage<Picture>(MakeComet()));
  filter->SetTolerance(0.002);
  const Field streamed = Stream(filter->GetOutput(), 4);
  EXPECT_LT(filter->GetOutput()->GetBufferedRegion().GetSize(1), 50U);
  ModelOptions options;
  options.solver.tolerance = 0.002;
  const Field whole = Deconvolve({data, {}}, PointSpreadFunction(MakeComet()), options).image;
  for (Index y = 0; y < whole.GetGrid().size[1]; ++y)
  {
    const Box row{{0, y, 0, 0}, {whole.GetGrid().size[0], 1, 1, 1}};
    ASSERT_LT(GetRMSDifference(Crop(streamed, row), Crop(whole, row)) / 2, 0.03) << y;
  }

  data.GetValues()[1000] = std::numeric_limits<float>::infinity();
  filter->SetInput(ToImage<Picture>(data));
  Field holed = Stream(filter->GetOutput(), 1);
  EXPECT_TRUE(std::isinf(std::exchange(holed.GetValues()[1000], whole.GetValues()[1000])));
  EXPECT_LT(GetRMSDifference(holed, whole), 0.3);
}

} // namespace

} // namespace hotv::test
