#include "hotvAxisRole.h"
#include "hotvMetaData.h"

#include <gtest/gtest.h>

namespace client
{
namespace
{

TEST(Pipeline, Names)
{
  EXPECT_EQ(testing::PrintToString(hotv::AxisRole::Channels), "channels");
  EXPECT_STREQ(hotv::metadata::PaddingRange, "HOTV_PaddingRange");
  EXPECT_STREQ(hotv::metadata::Derivation, "HOTV_Derivation");
  EXPECT_STREQ(hotv::metadata::DerivationLabel, "HOTV_DerivationLabel");
  EXPECT_STREQ(hotv::metadata::ProjectionAngles, "HOTV_ProjectionAngles");
}

} // namespace
} // namespace client
