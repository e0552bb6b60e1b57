#include "hotvImageComparison.h"

#include "hotvTestImages.h"

#include <gmock/gmock.h>

namespace hotv::test
{
namespace
{

using ::testing::ElementsAre;
using ::testing::HasSubstr;

ImageComparison Compare(const Image* image, const Image* reference, const ComparisonOptions& options = {})
{
  return CompareImages(image, reference, options);
}

/** A pattern and a disturbed copy of it, in whole numbers that any program reproduces. */
std::pair<Image::Pointer, Image::Pointer> MakePair(const std::vector<std::size_t>& size, unsigned components = 1,
                                                   float offset = 0)
{
  const auto image = MakeImage(size, {}, components);
  const auto reference = MakeImage(size, {}, components);
  for (std::size_t i = 0; i < image->GetPixelContainer()->Size(); ++i)
  {
    reference->GetBufferPointer()[i] = offset + static_cast<float>(i * i % 97 + i % 13 * 10);
    image->GetBufferPointer()[i] = reference->GetBufferPointer()[i] + static_cast<float>(i * 7 % 23) - 11;
  }
  return {image, reference};
}

TEST(Comparison, AgreesWithScikitImage)
{
  // From skimage.metrics 0.19.3, with the reference's span as data_range and channel_axis=-1 for colour.
  const std::tuple<std::vector<std::size_t>, unsigned, double, double, double> cases[] = {
      {{13, 11}, 1, 29.800232677122402, 0.9853274573398518, 0.05622090259906885},
      {{9, 10, 12}, 1, 30.25281215841531, 0.9907598354210241, 0.05615167668036562},
      {{13, 11}, 3, 30.16019529426261, 0.9904140139405646, 0.05607976271411118}};
  for (const auto& [size, components, psnr, ssim, nrmse] : cases)
  {
    const auto [image, reference] = MakePair(size, components);
    const ImageComparison comparison = Compare(image, reference);
    EXPECT_NEAR(comparison.psnr, psnr, 1e-10);
    EXPECT_NEAR(comparison.ssim, ssim, 1e-12);
    EXPECT_NEAR(comparison.nrmse, nrmse, 1e-12);
    EXPECT_EQ(comparison.maxError, 11);
  }
}

TEST(Comparison, SimilarityDoesNotDrownInALargeMean)
{
  const auto [image, reference] = MakePair({13, 11}, 1, 1e6);
  const auto [farImage, farReference] = MakePair({13, 11}, 1, 1.6e7);
  EXPECT_NEAR(Compare(farImage, farReference).ssim, Compare(image, reference).ssim, 1e-10);
}

TEST(Comparison, EqualImagesArePerfectEvenIfConstantOrTiny)
{
  for (const auto& image : {MakeImage({1, 1}), MakeImage({2, 2}, {5, 5, 5, 5}), MakeImage({9, 8, 2, 2})})
  {
    const ImageComparison comparison = Compare(image, image);
    EXPECT_EQ(comparison.psnr, INFINITY);
    EXPECT_NEAR(comparison.ssim, 1, 1e-12);
    EXPECT_EQ(comparison.nrmse, 0);
    EXPECT_TRUE(comparison.IsWithin(0));
  }
}

TEST(Comparison, NaNMustBeInTheSamePlaces)
{
  const auto [image, reference] = MakePair({13, 11});
  image->GetBufferPointer()[0] = reference->GetBufferPointer()[0] = NAN;
  ImageComparison comparison = Compare(image, reference);
  EXPECT_EQ(comparison.nonFiniteMatches, 1);
  EXPECT_NEAR(comparison.psnr, 29.8, 0.5);
  EXPECT_NEAR(comparison.ssim, 0.985, 0.005);
  EXPECT_TRUE(comparison.IsWithin(11));

  image->GetBufferPointer()[1] = NAN;
  image->GetBufferPointer()[2] = INFINITY;
  reference->GetBufferPointer()[2] = -INFINITY;
  comparison = Compare(image, reference);
  EXPECT_EQ(comparison.nonFiniteMismatches, 2);
  EXPECT_FALSE(comparison.IsWithin(1e30));
}

TEST(Comparison, FindsTheSameImageInAnotherAxisOrder)
{
  const auto reference = MakeImage({4, 3, 2});
  MakeOblique(*reference);
  // Its axes are the reference's z, then x backwards, then y.
  const detail::Geometry grid = detail::GetGeometry(*reference);
  const auto [x, y, z, time] = grid.axes;
  const auto image = MakeImage({2, 4, 3});
  detail::SetGeometry(*image, {{2, 4, 3, 1},
                               {grid.spacing[2], grid.spacing[0], grid.spacing[1], 1},
                               grid.GetPosition({3, 0, 0, 0}),
                               {z, {-x[0], -x[1], -x[2], 0}, y, time}});
  for (long i = 0; i < 24; ++i)
    image->GetBufferPointer()[i] = reference->GetPixel({{3 - i / 2 % 4, i / 8, i % 2, 0}})[0];
  EXPECT_TRUE(Compare(image, reference).reoriented);
  EXPECT_TRUE(Compare(image, reference).IsWithin(0));
  image->GetBufferPointer()[1] += 1;
  EXPECT_THAT(Compare(image, reference).maxErrorIndex, ElementsAre(3, 0, 1, 0));
}

TEST(Comparison, MeasuresHowFarGridsLieApart)
{
  const auto image = MakeImage({11, 2, 1, 3});
  image->SetSpacing(std::array{1.01, 1.0, 1.0, 1.0}.data());
  const auto reference = MakeImage({11, 2, 1, 3});
  EXPECT_NEAR(Compare(image, reference).geometryError, 0.1, 1e-12);
  EXPECT_FALSE(Compare(image, reference).IsWithin(0));
  EXPECT_TRUE(Compare(image, reference, {{}, 0.2, false}).IsWithin(0));
  image->SetSpacing(std::array{1.0, 1.0, 1.0, 2.0}.data());
  EXPECT_NEAR(Compare(image, reference).geometryError, 2, 1e-12);
}

TEST(Comparison, RefusesImagesThatCannotBePaired)
{
  EXPECT_THAT(GetError([] { Compare(MakeImage({2, 3}), MakeImage({3, 2})); }), HasSubstr("2 x 3"));
  EXPECT_THAT(GetError([] { Compare(MakeImage({2, 2}, {}, 3), MakeImage({2, 2})); }), HasSubstr("3 components"));
  EXPECT_THAT(GetError([] { Compare(Image::New(), MakeImage({2, 2})); }), HasSubstr("up to date"));
}

} // namespace
} // namespace hotv::test
