#include "Images.h"
#include "hotvAnisotropicTVDenoisingImageFilter.h"
#include "hotvDenoisingImageFilter.h"
#include "hotvDirectionalICTGVDenoisingImageFilter.h"
#include "hotvDualEnergyDenoisingImageFilter.h"
#include "hotvGuidedDenoisingImageFilters.h"
#include "hotvHuberTVDenoisingImageFilter.h"
#include "hotvICTGVDenoisingImageFilter.h"
#include "hotvICTVDenoisingImageFilter.h"
#include "hotvLaplacianTVDenoisingImageFilter.h"
#include "hotvOscillationICTGVDenoisingImageFilter.h"
#include "hotvOscillationTGVDenoisingImageFilter.h"
#include "hotvSmoothTVDenoisingImageFilter.h"
#include "hotvTGVDenoisingImageFilter.h"
#include "hotvTVDenoisingImageFilter.h"
#include "hotvTVSumDenoisingImageFilter.h"
#include "hotvTensorTGVDenoisingImageFilter.h"

#include <gtest/gtest.h>

namespace client
{
namespace
{

template <typename TFilter>
void ExpectDenoising(const TFilter& filter)
{
  filter->SetInput(DrawStep<Picture>(32, 10));
  filter->SetMaximumNumberOfIterations(200);
  EXPECT_LT(MissStep(filter), 9) << filter->GetNameOfClass();
}

TEST(Denoising, Settings)
{
  const auto filter = hotv::TGVDenoisingImageFilter<Picture>::New();
  filter->SetInput(DrawStep<Picture>(48, 10));
  EXPECT_LT(MissStep(filter), 3);
  EXPECT_NEAR(filter->GetSummary().noiseLevel, 10, 1.5);
  filter->SetMaskImage(Draw<itk::Image<std::uint8_t, 2>>({{48, 48}}, [](const auto&) { return 1; }));
  filter->SetDataWeightImage(Draw<Picture>({{48, 48}}, [](const auto&) { return 1.0F; }));
  filter->SetOrder(2);
  filter->SetWeights({15, 30});
  filter->SetStrength(1);
  filter->SetNoiseLevel(10);
  filter->SetNoiseType(hotv::NoiseType::Gaussian);
  filter->SetLowerBound(0);
  filter->SetUpperBound(255);
  filter->SetChannelCoupling(hotv::ChannelCoupling::Frobenius);
  filter->SetAxisRole(1, hotv::AxisRole::Space);
  filter->SetTolerance(0.02);
  filter->SetMaximumNumberOfIterations(1000);
  filter->SetAlgorithm(hotv::Algorithm::PrimalDual);
  filter->SetPreconditioner(hotv::Preconditioner::Fourier);
  filter->SetMaximumMemory(filter->ComputeLeastMemory());
  EXPECT_GT(filter->ComputeHalo()[0], 0U);
  EXPECT_EQ(filter->ComputePlan().weights, filter->GetWeights());
  EXPECT_LT(MissStep(filter), 3);
  EXPECT_EQ(filter->GetSummary().stopReason, hotv::StopReason::Converged);
}

TEST(Denoising, EveryFilter)
{
  ExpectDenoising(hotv::AnisotropicTVDenoisingImageFilter<Picture>::New());
  ExpectDenoising(hotv::DirectionalICTGVDenoisingImageFilter<Picture>::New());
  ExpectDenoising(hotv::HuberTVDenoisingImageFilter<Picture>::New());
  ExpectDenoising(hotv::ICTVDenoisingImageFilter<Picture>::New());
  ExpectDenoising(hotv::LaplacianTVDenoisingImageFilter<Picture>::New());
  ExpectDenoising(hotv::OscillationICTGVDenoisingImageFilter<Picture>::New());
  ExpectDenoising(hotv::SmoothTVDenoisingImageFilter<Picture>::New());
  ExpectDenoising(hotv::TVSumDenoisingImageFilter<Picture>::New());
  ExpectDenoising(hotv::TVDenoisingImageFilter<Picture>::New());
  ExpectDenoising(hotv::ICTGVDenoisingImageFilter<Picture>::New());
  ExpectDenoising(hotv::ImageDrivenTGVDenoisingImageFilter<Picture>::New());
  ExpectDenoising(hotv::NonlocalTGVDenoisingImageFilter<Picture>::New());
  const auto chosen = hotv::DenoisingImageFilter<Picture>::New();
  chosen->SetRegularizer(std::make_shared<hotv::ICTVRegularizer>());
  const Picture* part = chosen->GetPartOutput(1);
  ExpectDenoising(chosen);
  EXPECT_NE(part->GetBufferPointer(), nullptr);
  const auto waves = hotv::OscillationTGVDenoisingImageFilter<Picture>::New();
  waves->SetFrequency({0, 0.001});
  ExpectDenoising(waves);
  const auto vectors = hotv::TensorTGVDenoisingImageFilter<itk::Image<itk::Vector<float, 2>, 2>>::New();
  vectors->SetRank(1);
  EXPECT_EQ(vectors->GetOrder(), 2);
  const auto both = hotv::DualEnergyDenoisingImageFilter<Picture>::New();
  both->SetSecondInput(DrawStep<Picture>(32, 10, 2));
  ExpectDenoising(both);
  EXPECT_NEAR(both->GetDifferenceOutput()->GetPixel({{3, 3}}),
              both->GetOutput()->GetPixel({{3, 3}}) - both->GetSecondOutput()->GetPixel({{3, 3}}), 1e-3);
}

TEST(Denoising, Function)
{
  hotv::Field pair(hotv::Grid{{2, 1, 1, 1}});
  pair.GetValues()[1] = 10;
  const hotv::DenoisingOptions options{std::make_shared<hotv::TVRegularizer>(), {2}, 1, 1.0};
  const hotv::DenoisingResult result = hotv::Denoise({pair, {}}, options);
  EXPECT_NEAR(result.image.GetValues()[0], 2, 0.05);
}

} // namespace
} // namespace client
