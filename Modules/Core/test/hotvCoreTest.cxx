#include "detail/hotvInstructionSets.h"
#include "detail/hotvStatistics.h"
#include "detail/hotvThreads.h"
#include "hotvError.h"
#include "hotvTestFields.h"

#include <gmock/gmock.h>

#include <limits>

namespace hotv::test
{
namespace
{

using ::testing::Each;
using ::testing::ElementsAre;

TEST(Grid, NormalizingDropsShortAxesAndTheUnitOfLength)
{
  const Grid grid = Grid{{1, 6, 1, 5}, {0.001, 3, 7, 1.5}}.Normalized();
  EXPECT_THAT(grid.size, ElementsAre(6, 5, 1, 1));
  EXPECT_THAT(grid.spacing, ElementsAre(2, 1, 1, 1));
}

TEST(SumOverBlocks, EqualsThePlainSumOnEveryInstructionSet)
{
  const Coordinates radius{3, 2, 9, 1};
  for (const Grid& grid : {Grid{{77, 6, 4, 2}}, Grid{{3, 11, 5, 1}}, Grid{{1, 40, 1, 3}}, Grid{{50, 45, 2, 1}}})
  {
    const Field values = MakeNoise(grid);
    Field expected(grid);
    ForEachVoxel(grid.size,
                 [&](const Coordinates& at)
                 {
                   ForEachVoxel(
                       {7, 5, 19, 3},
                       [&](const Coordinates& offset)
                       {
                         if (const Coordinates other = Add(Add(at, offset), {-3, -2, -9, -1}); grid.Contains(other))
                           expected.GetValues()[grid.ToOffset(at)] += values.GetValues()[grid.ToOffset(other)];
                       });
                 });
    detail::ForEachInstructionSet(
        [&](const std::string& name)
        {
          Field sums = values;
          detail::SumOverBlocks(sums, radius, 2);
          EXPECT_LT(GetLargestDifference(sums, expected), 1e-4) << name;
        });
  }
}

TEST(SumUnderTents, EqualsTwoSumsOverBlocks)
{
  const Coordinates radius{3, 2, 9, 1};
  for (const Grid& grid : {Grid{{77, 60, 4, 2}}, Grid{{3, 11, 5, 1}}, Grid{{1, 40, 1, 3}}, Grid{{50, 45, 2, 1}}})
  {
    Field sums = MakeNoise(grid);
    Field expected = sums;
    detail::SumOverBlocks(expected, radius, 1);
    detail::SumOverBlocks(expected, radius, 1);
    detail::SumUnderTents(sums, radius, 2);
    EXPECT_LT(GetLargestDifference(sums, expected), 1e-5 * GetLargestDifference(expected, Field(grid)));
  }
}

TEST(Grid, CountsBeyondThirtyTwoBits)
{
  const Grid grid{{5000, 4000, 3000, 2}};
  EXPECT_EQ(grid.GetNumberOfVoxels(), 120'000'000'000);
  EXPECT_EQ(grid.ToOffset({4999, 3999, 2999, 1}), 119'999'999'999);
  EXPECT_THAT(grid.ToCoordinates(60'000'005'001), ElementsAre(1, 1, 0, 1));
}

TEST(Grid, IsRefusedBeforeMemoryIsTaken)
{
  EXPECT_THROW(Field(Grid{{1 << 20, 1 << 20, 1 << 20, 1 << 20}}), Error);
  EXPECT_THROW(Field(Grid{{4, 0, 1, 1}}), Error);
  EXPECT_THROW(Field(Grid{{4, 4, 1, 1}, {1, -1, 1, 1}}), Error);
  EXPECT_THROW(Field(Grid{{4, 4, 1, 1}}, 5000), Error);
}

TEST(Field, StartsAsZeroAndCopiesDeeplyAtAnySize)
{
  for (const Index length : {7, 600'000})
  {
    Field field(Grid{{length, 1, 1, 1}});
    field.GetValues().back() = 3;
    const Field copy = field;
    field.GetValues().back() = 1;
    EXPECT_EQ(Dot(copy, copy), 9);
  }
}

TEST(Field, CropsValuesAndMask)
{
  const Grid grid{{4, 3, 2, 1}};
  MaskedField whole{MakeField(grid, [](double x, double y, double z, double) { return x + 10 * y + 100 * z; }),
                    Mask(24, 1)};
  whole.mask[grid.ToOffset({2, 2, 1, 0})] = 0;
  const MaskedField part = Crop(whole, {{1, 1, 1, 0}, {2, 2, 1, 1}});
  EXPECT_EQ(GetLargestDifference(part.values, MakeField(Grid{{2, 2, 1, 1}}, [](double x, double y, double, double)
                                                        { return 111 + x + 10 * y; })),
            0);
  EXPECT_THAT(part.mask, ElementsAre(1, 1, 1, 0));
}

TEST(Field, AVoxelWithOneBadComponentLeavesTheMask)
{
  MaskedField field{Field(Grid{{3, 1, 1, 1}}, 2), {}};
  field.ExcludeNonFinite();
  EXPECT_TRUE(field.mask.empty());
  field.values.GetComponent(1)[0] = std::numeric_limits<float>::quiet_NaN();
  field.values.GetComponent(0)[2] = -std::numeric_limits<float>::infinity();
  field.ExcludeNonFinite();
  EXPECT_THAT(field.mask, ElementsAre(0, 1, 0));
  EXPECT_EQ(Dot(field.values, field.values), 0);
}

TEST(Threads, RangesCoverEachItemOnce)
{
  std::vector<int> visits(1001);
  detail::ParallelForRanges(1001, 64, 3,
                            [&](Index begin, Index end)
                            {
                              for (Index i = begin; i < end; ++i)
                                ++visits[i];
                            });
  EXPECT_THAT(visits, Each(1));
}

TEST(Threads, AnExceptionReachesTheCaller)
{
  const auto fail = [](Index task)
  {
    if (task == 5)
      throw Error("five");
  };
  EXPECT_THROW(detail::ParallelFor(8, 3, fail), Error);
}

TEST(Threads, TheCallerKeepsItsDenormals)
{
  detail::ParallelFor(4, 2, [](Index) {});
  volatile float tiny = std::numeric_limits<float>::min();
  tiny = tiny / 2;
  EXPECT_GT(tiny, 0);
}

} // namespace
} // namespace hotv::test
