#include "hotvNoiseDescription.h"
#include "hotvError.h"
#include "hotvTestFields.h"

#include <gmock/gmock.h>

namespace hotv::test
{
namespace
{

const Grid Plane{{192, 160, 1, 1}};
const Grid Volume{{56, 48, 40, 1}};

/** The RMS of the logarithm of their ratio. */
double GetRelativeError(const Field& levels, const Field& truth)
{
  Field logarithms = levels;
  for (std::size_t i = 0; i < levels.GetValues().size(); ++i)
    logarithms.GetValues()[i] = std::log(levels.GetValues()[i] / truth.GetValues()[i]);
  return GetRMSDifference(logarithms, Field(levels.GetGrid()));
}

TEST(NoiseDescription, WhiteNoiseGetsTheSimplestForm)
{
  for (const Grid& grid : {Plane, Volume})
    for (const std::uint64_t seed : {1, 2, 3})
    {
      const NoiseDescription noise = DescribeNoise({AddNoise(MakeFolds(grid), 6, seed), {}});
      EXPECT_TRUE(noise.IsUniform()) << noise;
      EXPECT_NEAR(noise.level, 6, 0.4);
    }
}

TEST(NoiseDescription, FindsTheGainOfACameraWhateverItsOffset)
{
  for (const Grid& grid : {Plane, Volume})
    for (const double offset : {500, 0, -300})
    {
      const Field light = MakeRamps(grid);
      const Field ones = MakeField(grid, [](auto...) { return 1; });
      const MaskedField image{Combine(1, AddNoise(AddPoissonNoise(light, 3), 2, 5), offset, ones), {}};
      const NoiseDescription noise = DescribeNoise(image);
      EXPECT_NEAR(noise.gain, 3, 0.5);
      EXPECT_FALSE(noise.variesByPlace);
      Field truth = light;
      for (float& value : truth.GetValues())
        value = std::sqrt(3 * value + 4);
      EXPECT_LT(GetRelativeError(MapNoise(image, noise), truth), 0.08); // one level has 0.19
    }
}

TEST(NoiseDescription, FollowsThePlaceAndNotTheEdges)
{
  for (const Grid& grid : {Plane, Volume})
  {
    const Field truth =
        MakeField(grid, [&](double x, auto...) { return 2 + 4 * x / static_cast<double>(grid.size[0]); });
    Field noise = MakeNoise(grid);
    std::ranges::transform(noise.GetValues(), truth.GetValues(), noise.GetComponent(0), std::multiplies<>());
    const auto disc = [](double x, double y, auto...) { return std::hypot(x - 30, y - 24) < 15 ? 1000 : 0; };
    const MaskedField image{Combine(1, MakeField(grid, disc), 1, noise), {}};
    const NoiseDescription found = DescribeNoise(image);
    EXPECT_TRUE(found.variesByPlace);
    EXPECT_LT(GetRelativeError(MapNoise(image, found), truth), 0.13); // one level has 0.31
  }
}

TEST(NoiseDescription, TheMapIsTheSameWithTheAxesReversedOrUnderAFullMask)
{
  // Slices larger and smaller than the pieces in which the image is filtered.
  for (const Grid& grid : {Grid{{150, 131, 7, 1}}, Grid{{41, 37, 13, 6}}, Grid{{20011, 9, 1, 1}}})
  {
    const int axes = grid.GetNumberOfAxes();
    const auto reverse = [&](Coordinates at)
    {
      std::reverse(at.begin(), at.begin() + axes);
      return at;
    };
    const auto turn = [&](const Field& field)
    {
      Field turned(Grid{reverse(field.GetGrid().size)});
      for (Index i = 0; i < grid.GetNumberOfVoxels(); ++i)
        turned.GetValues()[turned.GetGrid().ToOffset(reverse(field.GetGrid().ToCoordinates(i)))] = field.GetValues()[i];
      return turned;
    };
    const Field image = AddNoise(MakeFolds(grid), 6, 1);
    NoiseDescription noise{.level = 3, .gain = 0.1, .darkLevel = 2, .variesByPlace = true};
    std::fill_n(noise.lags.begin(), axes, 1);
    noise.lags[1] = 2;
    const Field map = MapNoise({image, {}}, noise);
    EXPECT_NEAR(GetRMSDifference(map, Field(grid)), 6, 0.6); // the law alone gives under 5
    EXPECT_LT(GetLargestDifference(MapNoise({image, Mask(grid.GetNumberOfVoxels(), 1)}, noise), map), 1e-4);
    noise.lags = reverse(noise.lags);
    EXPECT_LT(GetLargestDifference(turn(MapNoise({turn(image), {}}, noise)), map), 1e-3);
  }
}

TEST(NoiseDescription, AlongTimeWhatStandsStillIsNoNoise)
{
  const Grid series{{40, 36, 1, 20}};
  const Field texture = MakeNoise({{40, 36, 1, 1}}, 1, 9);
  const auto still = [&](double x, double y, auto...) { return 30 * texture.GetValues()[std::lround(x + 40 * y)]; };
  EXPECT_NEAR(DescribeNoise({AddNoise(MakeField(series, still), 2), {}}, 3).level, 2, 0.2);
}

TEST(NoiseDescription, TellsFewCountsFromADrawing)
{
  EXPECT_EQ(DescribeNoise({AddPoissonNoise(Scale(MakeRamps(Plane), 0.004), 4), {}}).gain, 4);
  EXPECT_EQ(DescribeNoise({MakeField(Plane, [](double x, double y, auto...) { return x + y < 90 ? 4 : 0; }), {}}).level,
            0);
}

TEST(NoiseDescription, ItsTextHoldsAllOfIt)
{
  const NoiseDescription noise{0.1 + 0.2, 1e-7,        -3.5, 2.0 / 3, true, 0.25, {{{1.5, 0.5}, {}, {0.75, 1.25}}},
                               3,         {2, 1, 0, 1}};
  EXPECT_EQ(NoiseDescription::FromText(noise.ToText()), noise);
  for (const char* text : {"level", "level=-1", "level=nan", "level=1x", "level=1;colour=2", "level=1;place=1",
                           "level=1;place=1e9,1,1,1", "level=1;spectrum1=0,0"})
    EXPECT_THROW(NoiseDescription::FromText(text), Error) << text;
}

} // namespace

} // namespace hotv::test
