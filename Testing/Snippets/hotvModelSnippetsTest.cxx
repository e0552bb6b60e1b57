#include "hotvBlurOperator.h"
#include "hotvComposeOperators.h"
#include "hotvCustomRegularizer.h"
#include "hotvDeconvolutionImageFilter.h"
#include "hotvDenoisingImageFilter.h"
#include "hotvReconstructionImageFilter.h"
#include "hotvRefinementImageFilter.h"
#include "hotvTGVDenoisingImageFilter.h"
#include "hotvTestFilters.h"

#include <gtest/gtest.h>
#include <itkCastImageFilter.h>

namespace hotv::test
{

namespace
{

using ImageType = itk::Image<float, 2>;

const Grid Square{{40, 40, 1, 1}};
constexpr double Noise = 8;

ImageType::Pointer MakeNoisy()
{
  return ToImage<ImageType>(AddNoise(MakeRamps(Square), Noise));
}

/** In units of the noise, so that 1 is no gain. */
double Score(const Field& result)
{
  return GetRMSDifference(result, MakeRamps(result.GetGrid())) / Noise;
}

/** Doubles the image. */
struct MyOperator : LinearOperator
{
  Field MakeDomain() const override { return Field(Square); }
  Field MakeRange() const override { return Field(Square); }
  void Forward(const Field& image, Field& measurements) const override { measurements = Scale(image, 2); }
  void AddAdjoint(const Field& measurements, Field& image) const override
  {
    image = Combine(1, image, 2, measurements);
  }
};

TEST(ModelSnippets, DenoiseWithinAMask)
{
  const Grid grid{{20, 20, 12, 1}};
  const auto image = ToImage<itk::Image<short, 3>>(AddNoise(MakeRamps(grid), Noise));
  const auto mask = ToImage<itk::Image<std::uint8_t, 3>>(MakeField(grid, [](double x, auto...) { return x > 0; }));
#include "denoise.inc"
  EXPECT_LT(Score(ToField(denoiser->GetOutput())), 0.6);
}

TEST(ModelSnippets, DenoiseAndRefine)
{
  const auto noisy = MakeNoisy();
  const auto reader = itk::CastImageFilter<ImageType, ImageType>::New();
  reader->SetInput(noisy);
  reader->InPlaceOff();
#include "hotvTGVDenoisingImageFilter.inc"
  EXPECT_LT(Score(Apply(denoiser)), 0.5);
  const auto refiner = RefinementImageFilter<ImageType>::New();
#include "hotvRefinementImageFilter.inc"
  EXPECT_LT(Score(Apply(refiner)), 0.6);
}

TEST(ModelSnippets, Deconvolve)
{
  const PointSpreadFunction gaussian = PointSpreadFunction::MakeGaussian(Square, {4, 4});
  Field counts(Square);
  MakeBlurOperator(gaussian, Square)->Forward(MakeRamps(Square), counts);
  counts = AddPoissonNoise(counts, 0.1);
  const auto blurred = ToImage<ImageType>(counts);
  const auto psf = ToImage<ImageType>(gaussian.GetValues());
#include "hotvDeconvolutionImageFilter.inc"
  EXPECT_LT(Score(Apply(filter)), 0.8 * Score(counts));
}

TEST(ModelSnippets, YourOwnOperator)
{
  using Image = ImageType;
  using Measurements = ImageType;
  const auto measurements = ToImage<ImageType>(Scale(AddNoise(MakeRamps(Square), Noise), 2));
  {
#include "own-operator.inc"
    EXPECT_LT(Score(Apply(filter)), 0.7);
  }
#include "hotvLinearOperator.inc"
#include "hotvReconstructionImageFilter.inc"
  EXPECT_LT(Score(Apply(filter)), 0.7);
}

TEST(ModelSnippets, TwoViewsAreBetterThanEither)
{
  const Grid& grid = Square;
  const Field illumination = MakeField(grid, [](double x, auto...) { return 0.7 + x / 60; });
  const auto view = [&](const Field& object, double x, double y, std::uint64_t seed)
  {
    Field seen(grid);
    MakeBlurOperator(PointSpreadFunction::MakeGaussian(grid, {x, y}), grid)->Forward(object, seen);
    return AddNoise(seen, 2, seed);
  };
  Field lit(grid);
  MakeMultiplication(illumination)->Forward(MakeRamps(grid), lit);
  const Field first = view(MakeRamps(grid), 5, 1, 1);
  const Field second = view(lit, 1, 5, 2);
#include "fusion.inc"
  EXPECT_LT(Score(fused.image), 0.8 * Score(Reconstruct({first, {}}, *blur(5, 1)).image));
  EXPECT_LT(Score(fused.image), 0.4 * Score(first));
}

TEST(ModelSnippets, YourOwnRegularizer)
{
  // The saddle has no curvature along the axes, and the same mixed derivative everywhere.
  const Field saddle = MakeField(Square, [](double x, double y, auto...) { return 0.5 * x * y; });
  const auto filter = DenoisingImageFilter<ImageType>::New();
  filter->SetInput(ToImage<ImageType>(AddNoise(saddle, Noise)));
#include "own-regularizer.inc"
  EXPECT_LT(GetRMSDifference(Apply(filter), saddle), 0.25 * Noise);
}

} // namespace

} // namespace hotv::test
