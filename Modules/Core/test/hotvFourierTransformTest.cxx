#include "detail/hotvFourierTransform.h"

#include "detail/hotvInstructionSets.h"
#include "hotvError.h"
#include "hotvTestFields.h"

#include <gtest/gtest.h>

#include <complex>

namespace hotv::test
{
namespace
{

using namespace detail;

std::complex<double> SumDirectly(const Field& values, const Coordinates& frequency)
{
  const Grid& grid = values.GetGrid();
  std::complex<double> sum;
  ForEachVoxel(grid.size,
               [&](const Coordinates& at)
               {
                 double turns = 0;
                 for (int a = 0; a < MaximumAxes; ++a)
                   turns += static_cast<double>(at[a] * frequency[a]) / static_cast<double>(grid.size[a]);
                 const Index i = grid.ToOffset(at);
                 sum += std::complex<double>(values.GetComponent(0)[i], values.GetComponent(1)[i]) *
                        std::polar(1.0, -2 * std::numbers::pi * turns);
               });
  return sum;
}

TEST(FourierTransform, EqualsTheDirectSumAndInvertsOnEveryInstructionSet)
{
  for (const Coordinates& size : std::vector<Coordinates>{{1, 1, 1, 1},
                                                          {7, 1, 1, 1},
                                                          {420, 1, 1, 1},
                                                          {48, 35, 1, 1},
                                                          {1, 20, 1, 9},
                                                          {18, 1, 6, 1},
                                                          {32, 15, 14, 1},
                                                          {23, 22, 1, 1},
                                                          {16, 13, 1, 1},
                                                          {17, 143, 1, 1},
                                                          {5, 4, 3, 8}})
  {
    const Field values = MakeNoise({size}, 2);
    const Index count = values.GetGrid().GetNumberOfVoxels();
    ForEachInstructionSet(
        [&](const std::string& name)
        {
          SCOPED_TRACE(name + ", " + std::to_string(count) + " values");
          Field work = values;
          const FourierTransform transform(size, 1);
          transform.Forward(work.GetComponent(0), work.GetComponent(1));
          for (Index i = 0; i < count; i += count / 37 + 1)
            EXPECT_LT(std::abs(SumDirectly(values, values.GetGrid().ToCoordinates(i)) -
                               std::complex<double>(work.GetComponent(0)[i], work.GetComponent(1)[i])),
                      2e-6 * std::sqrt(count));
          transform.Inverse(work.GetComponent(0), work.GetComponent(1));
          EXPECT_LT(GetLargestDifference(Scale(work, 1 / static_cast<double>(count)), values), 5e-6);
        });
  }
}

TEST(FourierTransform, ThreadsChangeNoBit)
{
  for (const Coordinates& size : std::vector<Coordinates>{{300, 200, 1, 1}, {40, 36, 35, 1}})
  {
    Field one = MakeNoise({size}, 2);
    Field three = one;
    FourierTransform(size, 1).Forward(one.GetComponent(0), one.GetComponent(1));
    FourierTransform(size, 3).Forward(three.GetComponent(0), three.GetComponent(1));
    EXPECT_EQ(GetLargestDifference(one, three), 0);
  }
}

TEST(FourierTransform, TakesTheLengthsThatItRoundsTo)
{
  EXPECT_EQ(FourierTransform::RoundUp(11), 12);
  EXPECT_EQ(FourierTransform::RoundUp(96), 96);
  EXPECT_EQ(FourierTransform::RoundUp(101), 108);
}

} // namespace

} // namespace hotv::test
