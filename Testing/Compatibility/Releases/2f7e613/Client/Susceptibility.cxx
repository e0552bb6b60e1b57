#include "Images.h"
#include "hotvSusceptibilityImageFilter.h"

#include <gtest/gtest.h>

namespace client
{
namespace
{

TEST(Susceptibility, FindsABall)
{
  const auto getField = [](const auto& at)
  {
    const double z = static_cast<double>(at[2]) - 12;
    const double radius = std::hypot(static_cast<double>(at[0]) - 12, static_cast<double>(at[1]) - 12, z);
    // In hertz at 3 T, around a ball of 0.2 ppm.
    return radius < 4
               ? 0.0F
               : static_cast<float>(127.7 * 0.2 / 3 * std::pow(4 / radius, 3) * (3 * z * z / (radius * radius) - 1));
  };
  const auto filter = hotv::SusceptibilityImageFilter<Volume>::New();
  filter->SetInput(Draw<Volume>({{24, 24, 24}}, getField));
  filter->SetMaskImage(Draw<itk::Image<std::uint8_t, 3>>({{24, 24, 24}}, [](const auto&) { return 1; }));
  hotv::ScanSettings settings;
  settings.isFieldMap = true;
  filter->SetScanSettings(settings);
  filter->SetFieldStrength(3);
  filter->SetErosion(1);
  filter->Update();
  double sum = 0;
  for (long x = 9; x <= 15; ++x)
    sum += filter->GetOutput()->GetPixel({{x, 12, 12}});
  EXPECT_NEAR(sum / 7, 0.2, 0.08);
  EXPECT_EQ(filter->GetMaskOutput()->GetPixel({{12, 12, 12}}), 1);
  EXPECT_EQ(filter->GetUsedScanSettings().fieldStrength, 3);
}

} // namespace
} // namespace client
