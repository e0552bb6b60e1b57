#include "hotvError.h"
#include "hotvField.h"
#include "hotvVersion.h"

#include <gtest/gtest.h>

namespace client
{
namespace
{

TEST(Core, Fields)
{
  hotv::Field field(hotv::Grid{{4, 3, 1, 1}, {1, 2, 1, 1}}, 2);
  field.GetComponent(1)[field.GetGrid().ToOffset({1, 1})] = 3;
  EXPECT_EQ(hotv::Dot(field, field), 9);
  const hotv::MaskedField part =
      hotv::Crop(hotv::MaskedField{field, hotv::Mask(12, 1)}, hotv::Box{{1, 1}, {2, 2, 1, 1}});
  EXPECT_EQ(part.CountInside(), 4);
  EXPECT_EQ(part.values.GetValues()[4], 3);
  EXPECT_THROW(hotv::Field(hotv::Grid{{0, 1, 1, 1}}), hotv::Error);
  EXPECT_GE(std::string(hotv::GetVersion()).size(), 5U);
}

} // namespace
} // namespace client
