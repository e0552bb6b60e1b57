#include "detail/hotvImageLayout.h"
#include "detail/hotvPixelAccess.h"
#include "detail/hotvRandom.h"

#include <gmock/gmock.h>

namespace hotv::test
{
namespace
{

using namespace detail;
using ::testing::Each;
using ::testing::ElementsAre;
using enum AxisRole;

TEST(ImageLayout, GivesEachAxisItsRole)
{
  const Grid grid{{40, 30, 20, 6}, {0.5, 1, 4, 0.04}};
  const ImageLayout timed(grid, 1, {Space, Space, Space, Time});
  EXPECT_THAT(timed.GetGrid().spacing, ElementsAre(0.5, 1, 4, 0.5));
  EXPECT_THAT(timed.GetHalo(12), ElementsAre(12, 6, 4, 5));

  const ImageLayout channels(grid, 3, {Space, Space, Separate, Channels});
  EXPECT_THAT(channels.GetGrid().size, ElementsAre(40, 30, 20, 1));
  EXPECT_EQ(channels.GetNumberOfComponents(), 18);
  EXPECT_THAT(channels.GetHalo(12), ElementsAre(12, 6, 0, 0));
}

TEST(ImageLayout, PiecesCoverABoxOnceAndFit)
{
  Random random(1);
  const auto upTo = [&](Index most) { return static_cast<Index>(1 + random.NextBits() % most); };
  for (int trial = 0; trial < 200; ++trial)
  {
    const Grid grid{{upTo(60), upTo(50), upTo(30), upTo(3)}};
    const ImageLayout layout(grid, 1, {Space, Space, Space, trial % 2 == 0 ? Separate : Time});
    const Coordinates halo = layout.GetHalo(static_cast<double>(upTo(7) - 1));
    Box box;
    for (int a = 0; a < MaximumAxes; ++a)
    {
      box.size[a] = upTo(grid.size[a]);
      box.start[a] = upTo(grid.size[a] - box.size[a] + 1) - 1;
    }
    const Index limit = layout.GetSmallestPiece(halo).GetNumberOfVoxels() * upTo(4);
    std::vector<int> visits(Grid{box.size}.GetNumberOfVoxels());
    for (const Box& piece :
         layout.Split(box, halo, [&](const Grid& size) { return size.GetNumberOfVoxels() <= limit; }))
    {
      ASSERT_LE(Grid{layout.Pad(piece, halo).size}.GetNumberOfVoxels(), limit) << "trial " << trial;
      const Index first = Grid{box.size}.ToOffset(piece.start) - Grid{box.size}.ToOffset(box.start);
      ForEachVoxel(piece.size, [&](const Coordinates& at) { ++visits.at(first + Grid{box.size}.ToOffset(at)); });
    }
    ASSERT_THAT(visits, Each(1)) << "trial " << trial;
  }
}

TEST(PixelAccess, IntegersRoundAndClamp)
{
  EXPECT_EQ(ConvertComponent<std::uint8_t>(2.6F), 3);
  EXPECT_EQ(ConvertComponent<std::uint8_t>(-4.0F), 0);
  EXPECT_EQ(ConvertComponent<std::uint8_t>(255.7F), 255);
  EXPECT_EQ(ConvertComponent<std::int16_t>(-2.6F), -3);
  EXPECT_EQ(ConvertComponent<std::int64_t>(1e30F), std::numeric_limits<std::int64_t>::max());
  EXPECT_EQ(ConvertComponent<int>(std::numeric_limits<float>::quiet_NaN()), 0);
}

} // namespace
} // namespace hotv::test
