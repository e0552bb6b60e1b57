#include "Images.h"
#include "hotvMRIReconstructionImageFilter.h"

#include <gtest/gtest.h>

namespace client
{
namespace
{

TEST(MRI, InvertsFullData)
{
  using Complex = itk::Image<std::complex<float>, 2>;
  const auto filter = hotv::MRIReconstructionImageFilter<Complex>::New();
  // A point in the middle has a flat spectrum.
  filter->SetInput(Draw<Complex>({{16, 16}}, [](const auto&) { return std::complex(1.0F); }));
  filter->SetSensitivityImage(Draw<Complex>({{16, 16}}, [](const auto&) { return std::complex(1.0F); }));
  filter->SetMethod(hotv::MRIMethod::Sense);
  filter->SetPreset(hotv::MRIPreset::Cine);
  filter->Update();
  EXPECT_NEAR(std::abs(filter->GetOutput()->GetPixel({{8, 8}})), 16, 0.5);

  hotv::KSpace scan{hotv::Field(hotv::Grid{{16, 16, 1, 1}}, 2)};
  std::ranges::fill(scan.samples.GetValues(), 1.0F);
  scan.sensitivities = scan.samples;
  EXPECT_LT(hotv::MeasureAdjointError(*hotv::MakeEncodingOperator(scan)), 1e-4);
  hotv::MRIOptions options;
  options.weights = {1e-3, 1e-3};
  EXPECT_NEAR(hotv::ReconstructMRI(scan, options).image.GetValues()[8 * 16 + 8], 16, 0.5);
}

} // namespace
} // namespace client
