#include "Images.h"
#include "hotvDiffusionTensorDenoisingImageFilter.h"
#include "hotvDiffusionTensorReconstructionImageFilter.h"

#include <gtest/gtest.h>

namespace client
{
namespace
{

TEST(DiffusionTensor, FitsAndDenoises)
{
  const hotv::GradientTable table{{0, 1000, 1000, 1000, 1000, 1000, 1000},
                                  {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}, {1, 1, 0}, {1, 0, 1}, {0, 1, 1}}};
  using Scan = itk::Image<float, 4>;
  const auto fit = hotv::DiffusionTensorReconstructionImageFilter<Scan>::New();
  fit->SetInput(Draw<Scan>({{6, 6, 6, 7}}, [](const auto& at) { return at[3] == 0 ? 100 : 100 * std::exp(-1.0F); }));
  fit->SetMaskImage(Draw<itk::Image<std::uint8_t, 4>>({{6, 6, 6, 1}}, [](const auto&) { return 1; }));
  fit->SetGradientTable(table);
  fit->SetMethod(hotv::TensorMethod::Fit);
  const auto denoiser = hotv::DiffusionTensorDenoisingImageFilter<>::New();
  denoiser->SetInput(fit->GetOutput());
  denoiser->SetWeights({1e-5, 1e-5});
  denoiser->DebiasOff();
  denoiser->Update();
  hotv::Tensor tensor{};
  std::copy_n(denoiser->GetOutput()->GetPixel({{3, 3, 3}}).Begin(), 6, tensor.begin());
  const hotv::Matrix3 frame = hotv::GetFrame(hotv::TensorLayout::FSL, {{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}});
  EXPECT_NEAR(hotv::Measure(hotv::Transform(frame, tensor)).meanDiffusivity, 1e-3, 1e-5);
  EXPECT_NEAR(fit->GetUnweightedImage()->GetPixel({{3, 3, 3}}), 100, 1);
}

} // namespace
} // namespace client
