#include "detail/hotvNoiseEstimation.h"
#include "hotvTestFields.h"

#include <gmock/gmock.h>

namespace hotv::test
{

namespace
{

const Grid Volume{{48, 48, 32, 1}};

double EstimateLevel(const Field& values, const Mask& mask = {})
{
  const MaskedField image{values, mask};
  return detail::EstimateNoise({values.GetGrid(), [&](const Box& box) { return Crop(image, box); }}, 1).level;
}

TEST(NoiseEstimate, FindsWhiteNoiseOnOneToFourAxes)
{
  for (const Grid& grid :
       {Grid{{6000, 1, 1, 1}}, Grid{{160, 1, 140, 1}}, Volume, Grid{{90, 80, 2, 1}}, Grid{{20, 20, 12, 10}}})
    EXPECT_NEAR(EstimateLevel(AddNoise(MakeRamps(grid), 7)), 7, 0.5) << grid.size[0];
}

TEST(NoiseEstimate, FindsCorrelatedNoiseInFull)
{
  for (const int axes : {1, 2, 3})
    EXPECT_NEAR(EstimateLevel(Combine(1, MakeRamps(Volume), 7, MakeSmoothNoise(Volume, axes))), 7, 0.8) << axes;
}

TEST(NoiseEstimate, LooksPastZeroedAndQuietBackgrounds)
{
  const Grid grid{{80, 80, 48, 1}};
  for (const double background : {0.0, 0.5})
  {
    Field image = MakeNoise(grid);
    ForEachVoxel(grid.size,
                 [&](const Coordinates& at)
                 {
                   float& value = image.GetValues()[grid.ToOffset(at)];
                   const bool isBody = std::hypot(at[0] - 37, at[1] - 42) < 25;
                   value = static_cast<float>(isBody ? 100 + 7 * value : background * value);
                 });
    EXPECT_NEAR(EstimateLevel(image), 7, 0.5) << background;
  }
}

TEST(NoiseEstimate, DoesNotTakeDenseEdgesForNoise)
{
  // Shells six voxels thick leave no room for a large block.
  const Field shells = MakeField(Volume, [](double x, double y, double z, double)
                                 { return static_cast<int>(std::hypot(x - 3, y + 5, z - 9) / 6) % 2 == 0 ? 90 : 150; });
  for (const double level : {2.0, 7.0})
    EXPECT_NEAR(EstimateLevel(AddNoise(shells, level)) / level, 1, 0.2) << level;
}

TEST(NoiseEstimate, SeesOnlyWhatIsInsideAThinMask)
{
  Field image = AddNoise(MakeRamps(Volume), 7);
  Mask shell(Volume.GetNumberOfVoxels());
  for (Index i = 0; i < std::ssize(shell); ++i)
  {
    shell[i] = Volume.ToCoordinates(i)[2] % 16 < 5 ? 1 : 0;
    image.GetValues()[i] *= shell[i] != 0 ? 1 : 1000;
  }
  EXPECT_NEAR(EstimateLevel(image, shell), 7, 0.8);
}

} // namespace

} // namespace hotv::test
