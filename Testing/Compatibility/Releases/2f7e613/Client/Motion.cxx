#include "Images.h"
#include "hotvOpticalFlowImageFilter.h"
#include "hotvStereoImageFilter.h"

#include <gtest/gtest.h>

namespace client
{
namespace
{

TEST(Motion, FindsAShift)
{
  const auto draw = [](double shift)
  {
    return Draw<Picture>({{48, 48}},
                         [=](const auto& at)
                         {
                           const double x = static_cast<double>(at[0]) + shift;
                           const auto y = static_cast<double>(at[1]);
                           return static_cast<float>(std::sin(0.4 * x + std::sin(0.3 * y)) +
                                                     std::cos(0.23 * x - 0.5 * y));
                         });
  };
  const auto flow = hotv::OpticalFlowImageFilter<Picture>::New();
  flow->SetInput(draw(0));
  flow->SetSecondInput(draw(2));
  flow->SetMatchTerm(hotv::MatchTerm::Census);
  flow->SetNumberOfWarps(4);
  flow->InVoxelsOn();
  flow->Update();
  EXPECT_NEAR(flow->GetOutput()->GetPixel({{24, 24}})[0], -2, 0.3);

  const auto stereo = hotv::StereoImageFilter<Picture>::New();
  stereo->SetInput(draw(0));
  stereo->SetSecondInput(draw(2));
  stereo->SetMaximumDisparity(6);
  const Picture* occlusions = stereo->GetOcclusionOutput();
  stereo->Update();
  EXPECT_NEAR(stereo->GetOutput()->GetPixel({{24, 24}}), 2, 0.3);
  EXPECT_EQ(occlusions->GetPixel({{24, 24}}), 0);
}

} // namespace
} // namespace client
