#include "hotvAnisotropicTVRegularizer.h"
#include "hotvDirectionalICTGVRegularizer.h"
#include "hotvGuidedRegularizers.h"
#include "hotvICTGVRegularizer.h"
#include "hotvICTVRegularizer.h"
#include "hotvLaplacianTVRegularizer.h"
#include "hotvOscillationRegularizers.h"
#include "hotvRoundedTVRegularizers.h"
#include "hotvTGVRegularizer.h"
#include "hotvTVRegularizer.h"
#include "hotvTVSumRegularizer.h"
#include "hotvTensorTGVRegularizer.h"

#include <gtest/gtest.h>

namespace client
{
namespace
{

TEST(Regularizers, Family)
{
  const hotv::RegularizerPointer tgv = std::make_shared<hotv::TGVRegularizer>(3, hotv::ChannelCoupling::Nuclear);
  EXPECT_EQ(tgv->GetName(), "TGV3");
  tgv->ValidateWeights({3, 2, 1});
  EXPECT_EQ(hotv::TVRegularizer(2).GetNumberOfWeights(), 1);
  EXPECT_EQ(hotv::TVSumRegularizer(3).GetNumberOfWeights(), 3);
  EXPECT_EQ(hotv::ICTVRegularizer().GetNumberOfWeights(), 2);
  EXPECT_EQ(hotv::AnisotropicTVRegularizer().GetNumberOfWeights(), 1);
  EXPECT_EQ(hotv::LaplacianTVRegularizer().GetNumberOfWeights(), 1);
  EXPECT_EQ(hotv::HuberTVRegularizer(0.5).GetNumberOfWeights(), 1);
  EXPECT_EQ(hotv::SmoothTVRegularizer(0.5).GetNumberOfWeights(), 1);
  EXPECT_EQ(hotv::TensorTGVRegularizer(2, 2).GetNumberOfWeights(), 2);
  EXPECT_EQ(hotv::ImageDrivenTGVRegularizer(2, 5).GetNumberOfWeights(), 2);
  EXPECT_EQ(hotv::NonlocalTGVRegularizer(1, 5).GetNumberOfWeights(), 1);
  EXPECT_EQ(hotv::OscillationTGVRegularizer(hotv::AxisVector{0.1, 0.2}).GetNumberOfWeights(), 2);
  EXPECT_EQ(hotv::ICTGVRegularizer({4, 0.5}, 2).GetPartNames().size(), 2U);
  EXPECT_EQ(hotv::DirectionalICTGVRegularizer({hotv::AxisVector{1, 0}}, 0.1).GetPartNames().size(), 2U);
  EXPECT_EQ(hotv::OscillationICTGVRegularizer({hotv::AxisVector{0.1, 0.2}}).GetPartNames().size(), 2U);
}

} // namespace
} // namespace client
