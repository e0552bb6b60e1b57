#include "detail/hotvMorphology.h"
#include "detail/hotvStatistics.h"
#include "hotvTestFields.h"

#include <gtest/gtest.h>

namespace hotv::test
{
namespace
{

using namespace detail;

TEST(Morphology, ErosionGoesByTheSumOfDistancesAlongTheAxes)
{
  const Grid grid{{9, 7, 5, 1}, {1, 1.5, 2, 1}};
  const Mask mask = MakeRandomMask(grid, 0.96);
  const Mask eroded = Erode(mask, grid, 3);
  ForEachVoxel(grid.size,
               [&](const Coordinates& at)
               {
                 bool isDeep = true;
                 ForEachVoxel(grid.size,
                              [&](const Coordinates& other)
                              {
                                double distance = 0;
                                for (int a = 0; a < 3; ++a)
                                  distance += grid.spacing[a] * static_cast<double>(std::abs(at[a] - other[a]));
                                isDeep = isDeep && (mask[grid.ToOffset(other)] != 0 || distance > 3);
                              });
                 EXPECT_EQ(eroded[grid.ToOffset(at)] != 0, isDeep);
               });
}

TEST(Morphology, FindsPiecesCavitiesAndBounds)
{
  const Grid line{{12, 1, 1, 1}};
  const Mask mask{0, 1, 0, 0, 0, 1, 1, 1, 0, 1, 0, 0};
  EXPECT_EQ(KeepLargestPiece(mask, line), (Mask{0, 0, 0, 0, 0, 1, 1, 1, 0, 0, 0, 0}));
  EXPECT_EQ(FillCavities(mask, line), (Mask{0, 1, 1, 1, 1, 1, 1, 1, 1, 1, 0, 0}));
  EXPECT_EQ(FillSpecks(mask, line, 1), (Mask{1, 1, 0, 0, 0, 1, 1, 1, 1, 1, 0, 0}));
  EXPECT_EQ(GetBoundingBox(mask, line).value_or(Box()).size[0], 9);
  EXPECT_FALSE(GetBoundingBox(Mask(12), line));
}

TEST(Statistics, SumsOverBlocksAsFarAsTheGridGoes)
{
  Field field = MakeField({{4, 2, 1, 1}}, [](double x, double y, double, double) { return 1 + x + 10 * y; });
  SumOverBlocks(field, {1, 1, 1, 0}, 1);
  EXPECT_TRUE(std::ranges::equal(field.GetValues(), std::vector<float>{26, 42, 48, 34, 26, 42, 48, 34}));
}

} // namespace
} // namespace hotv::test
