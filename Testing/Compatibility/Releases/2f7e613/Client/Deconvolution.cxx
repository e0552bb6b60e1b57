#include "Images.h"
#include "hotvDeconvolutionImageFilter.h"
#include "hotvTVRegularizer.h"

#include <gtest/gtest.h>

namespace client
{
namespace
{

TEST(Deconvolution, Sharpens)
{
  const auto blurred = Draw<Picture>({{32, 32}},
                                     [](const auto& at) {
                                       return at[0] == 15 ? 75.0F : at[0] == 16 ? 125.0F : at[0] < 16 ? 50.0F : 150.0F;
                                     });
  const auto filter = hotv::DeconvolutionImageFilter<Picture>::New();
  filter->SetInput(blurred);
  filter->SetKernelImage(Draw<Picture>({{3, 1}}, [](const auto& at) { return at[0] == 1 ? 2.0F : 1.0F; }));
  filter->SetKernelCenter({1, 0});
  filter->SetRegularizer(std::make_shared<hotv::TVRegularizer>());
  filter->SetWeights({0.3});
  filter->SetNoiseLevel(1);
  EXPECT_LT(MissStep(filter), 1);

  const hotv::Field dark(hotv::Grid{{16, 16, 1, 1}});
  const auto psf = hotv::PointSpreadFunction::MakeGaussian(dark.GetGrid(), {2, 2, 0, 0});
  EXPECT_EQ(hotv::Deconvolve({dark, {}}, psf).image.GetValues().size(), 256U);
}

} // namespace
} // namespace client
