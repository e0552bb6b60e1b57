#include "Doubling.h"
#include "Images.h"
#include "hotvInpaintingImageFilter.h"
#include "hotvReconstructionImageFilter.h"
#include "hotvSinglePixelImageFilter.h"
#include "hotvZoomImageFilter.h"

#include <gtest/gtest.h>

namespace client
{
namespace
{

TEST(Reconstruction, Inpaints)
{
  const auto image = DrawStep<Picture>(32, 0);
  image->SetPixel({{5, 5}}, 1000);
  const auto filter = hotv::InpaintingImageFilter<Picture>::New();
  filter->SetInput(image);
  filter->SetHoleImage(
      Draw<itk::Image<std::uint8_t, 2>>({{32, 32}}, [](const auto& at) { return at[0] == 5 && at[1] == 5; }));
  EXPECT_LT(MissStep(filter), 1);
}

TEST(Reconstruction, Zooms)
{
  const auto filter = hotv::ZoomImageFilter<Picture>::New();
  filter->SetInput(DrawStep<Picture>(16, 0));
  filter->SetFactors({2, 2});
  EXPECT_LT(MissStep(filter), 6);
  EXPECT_EQ(filter->GetOutput()->GetBufferedRegion().GetSize(0), 32U);
}

TEST(Reconstruction, InvertsAnOperator)
{
  const auto filter = hotv::ReconstructionImageFilter<Picture>::New();
  filter->SetInput(Draw<Picture>({{32, 32}}, [](const auto& at) { return at[0] < 16 ? 100.0F : 300.0F; }));
  filter->SetOperator(std::make_shared<Doubling>());
  filter->SetOutputOrigin(Picture::PointType(1));
  filter->SetWeights({1, 2});
  filter->SetNoiseLevel(1);
  EXPECT_LT(MissStep(filter), 1);
}

TEST(Reconstruction, SeesThroughOnePixel)
{
  const auto filter = hotv::SinglePixelImageFilter<Picture, Picture>::New();
  filter->SetInput(DrawStep<Picture>(4, 0));
  filter->SetPatterns(
      Draw<Volume>({{4, 4, 16}}, [](const auto& at) { return at[0] + 4 * at[1] == at[2] ? 1.0F : 0.0F; }));
  filter->SetWeights({1, 2});
  EXPECT_LT(MissStep(filter), 1);
}

} // namespace
} // namespace client
