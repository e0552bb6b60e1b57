#include "hotvPreparePSF.h"
#include "hotvError.h"
#include "hotvTestFields.h"

#include <gmock/gmock.h>

namespace hotv::test
{

namespace
{

using ::testing::HasSubstr;

/** A Gaussian of deviations 0.2 and 0.3 in the unit of the spacing, at a place in voxels. */
Field MakeBead(double spacing, double atX, double atY, double background = 0)
{
  return MakeField(
      {{48, 44, 1, 1}},
      [=](double x, double y, double, double)
      {
        return background +
               5000 * std::exp(-(std::pow((x - atX) * spacing / 0.2, 2) + std::pow((y - atY) * spacing / 0.3, 2)) / 2);
      });
}

Field WithSpacing(const Field& values, double spacing)
{
  Field spaced({values.GetGrid().size, {spacing, spacing, 1, 1}});
  std::ranges::copy(values.GetValues(), spaced.GetComponent(0));
  return spaced;
}

/** The mean and the standard deviation along an axis, in voxels from the centre. */
std::pair<double, double> GetShape(const PointSpreadFunction& psf, int axis)
{
  double mean = 0;
  double square = 0;
  ForEachVoxel(psf.GetValues().GetGrid().size,
               [&](const Coordinates& at)
               {
                 const auto place = static_cast<double>(at[axis] - psf.GetCenter()[axis]);
                 const double value = psf.GetValues().GetValues()[psf.GetValues().GetGrid().ToOffset(at)];
                 mean += value * place;
                 square += value * place * place;
               });
  return {mean, std::sqrt(square - mean * mean)};
}

const Grid Unknown{{100, 100, 1, 1}};

TEST(PreparePSF, FreesABeadOfBackgroundNoiseAndNeighborsAndCentersIt)
{
  const Field picture = AddNoise(Combine(1, MakeBead(0.1, 20.4, 22.7, 140), 0.02, MakeBead(0.1, 43, 6)), 4);
  const PreparedPSF prepared = PreparePSF(picture, Unknown);
  EXPECT_THAT(prepared.note, HasSubstr("background of 140"));
  EXPECT_THAT(prepared.note, HasSubstr("centred by a shift of -0.4"));
  EXPECT_LT(prepared.psf.GetValues().GetGrid().size[0], 27);
  for (const auto& [axis, deviation] : {std::pair(0, 2.0), {1, 3.0}})
  {
    EXPECT_NEAR(GetShape(prepared.psf, axis).first, 0, 0.05);
    EXPECT_NEAR(GetShape(prepared.psf, axis).second, deviation, 0.05);
  }
  EXPECT_NEAR(GetShape(PreparePSF(picture, Unknown, {{20, 23, 0, 0}}).psf, 0).first, 0.4, 0.03);
  EXPECT_NEAR(GetShape(PreparePSF(MakeBead(0.1, 20, 22, 140), Unknown).psf, 1).second, 3, 0.01);
}

TEST(PreparePSF, ResamplesToTheSpacingOfTheImage)
{
  const Field bead = WithSpacing(MakeBead(0.1, 20.4, 22), 0.1);
  for (const double spacing : {0.04, 0.16})
  {
    const PreparedPSF prepared = PreparePSF(bead, {Unknown.size, {spacing, spacing, 1, 1}});
    EXPECT_THAT(prepared.note, HasSubstr("resampled from a spacing of 0.1 x 0.1"));
    EXPECT_NEAR(GetShape(prepared.psf, 0).first * spacing, 0, 0.003);
    EXPECT_NEAR(GetShape(prepared.psf, 1).second * spacing, 0.3, 0.004);
  }
  EXPECT_THROW(PreparePSF(bead, {Unknown.size, {1e-4, 1e-4, 1, 1}}), Error);
}

TEST(PreparePSF, LeavesComputedKernelsAsTheyAre)
{
  const Grid grid{{31, 31, 1, 1}};
  const auto radius = [](double x, double y) { return std::hypot(x - 15, y - 15); };
  for (const Field& kernel :
       {MakeBead(0.1, 20.4, 22.7), MakeBead(0.02, 24, 22),
        MakeField(grid, [](double, double, double, double) { return 1; }),
        MakeField(grid, [&](double x, double y, double, double) { return radius(x, y) < 15 ? 1 : 0; }),
        MakeField(grid, [&](double x, double y, double, double) { return 1 / (4 + std::pow(radius(x, y), 2)); }),
        MakeField({{3, 3, 1, 1}},
                  [](double x, double y, double, double) { return (x == 1 ? 2 : 1) * (y == 1 ? 2 : 1); })})
  {
    const PreparedPSF prepared = PreparePSF(kernel, Unknown);
    ASSERT_EQ(prepared.note, "");
    EXPECT_EQ(GetLargestDifference(prepared.psf.GetValues(), PointSpreadFunction(kernel).GetValues()), 0);
  }
}

} // namespace

} // namespace hotv::test
