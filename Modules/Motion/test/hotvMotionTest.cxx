#include "detail/hotvStatistics.h"
#include "hotvError.h"
#include "hotvGuidedRegularizers.h"
#include "hotvOpticalFlowImageFilter.h"
#include "hotvStereoImageFilter.h"
#include "hotvTGVRegularizer.h"
#include "hotvTestFilters.h"

#include <gtest/gtest.h>

namespace hotv::test
{
namespace
{

/** Waves of many lengths and directions, so that it can be sampled anywhere. */
double Texture(double x, double y, double z = 0)
{
  detail::Random random(7);
  double sum = 0;
  for (int n = 0; n < 30; ++n)
  {
    const double frequency = 0.05 * std::pow(1.12, n);
    const double turn = 2 * std::numbers::pi * random.NextUniform();
    sum += std::sin(frequency * (std::cos(turn) * x + std::sin(turn) * y + (2 * random.NextUniform() - 1) * z) +
                    7 * random.NextUniform());
  }
  return 100 + 10 * sum;
}

struct Pair
{
  Field first;
  Field second;
  Field flow;
};

template <typename Motion>
Pair Move(const Grid& grid, Motion motion)
{
  Pair pair{MakeField(grid,
                      [&](double x, double y, double z, double)
                      {
                        const std::array<double, 3> v = motion(x, y, z);
                        return Texture(x + v[0], y + v[1], z + v[2]);
                      }),
            MakeField(grid, [](double x, double y, double z, double) { return Texture(x, y, z); }),
            Field(grid, grid.size[2] > 1 ? 3 : 2)};
  for (int a = 0; a < pair.flow.GetNumberOfComponents(); ++a)
    std::ranges::copy(
        MakeField(grid, [&](double x, double y, double z, double) { return motion(x, y, z)[a]; }).GetValues(),
        pair.flow.GetComponent(a));
  return pair;
}

Pair MoveAffinely()
{
  return Move({{96, 80, 1, 1}},
              [](double x, double y, double) {
                return std::array{4 - 0.04 * x + 0.05 * y, -3 - 0.06 * x + 0.07 * y, 0.0};
              });
}

double GetError(const Pair& pair, const RegularizerPointer& regularizer, MatchTerm match = MatchTerm::Census)
{
  FlowOptions options;
  options.regularizer = regularizer;
  options.match = match;
  return GetRMSDifference(EstimateFlow(pair.first, pair.second, options).image, pair.flow);
}

TEST(Flow, AffineMotionIsRecoveredAndBetterByTGVThanByTV)
{
  const Pair pair = MoveAffinely();
  const double error = GetError(pair, std::make_shared<TGVRegularizer>());
  EXPECT_LT(error, 0.05);
  EXPECT_LT(error, 0.5 * GetError(pair, std::make_shared<TGVRegularizer>(1)));
  EXPECT_LT(GetError(pair, nullptr), 0.05);
  EXPECT_LT(GetError(pair, nullptr, MatchTerm::Intensity), 0.05);
  EXPECT_LT(GetError(pair, std::make_shared<NonlocalTGVRegularizer>()), 0.05);
}

TEST(Flow, CensusSurvivesAChangeOfBrightness)
{
  Pair pair = MoveAffinely();
  for (Index i = 0; i < 96 * 80; ++i)
  {
    float& value = pair.second.GetValues()[i];
    value = 40 + std::pow(std::max(value + 100, 0.0F), 0.8F) * (0.7F + static_cast<float>(i % 96) / 200);
  }
  EXPECT_LT(GetError(pair, nullptr), 0.08);
  EXPECT_GT(GetError(pair, nullptr, MatchTerm::Intensity), 0.5);
}

TEST(Flow, UnknownPixelsAreBridgedAndBadPairsRefused)
{
  Pair pair = MoveAffinely();
  std::fill_n(pair.first.GetComponent(0) + 96 * 40, 96 * 2, NAN);
  EXPECT_LT(GetError(pair, nullptr), 0.1);
  EXPECT_THROW(EstimateFlow(pair.first, Field(Grid{{96, 81, 1, 1}})), Error);
  EXPECT_EQ(GetLargestDifference(EstimateFlow(Field(Grid{{2, 3, 1, 1}}), Field(Grid{{2, 3, 1, 1}})).image,
                                 Field(Grid{{2, 3, 1, 1}}, 2)),
            0);
}

TEST(FlowFilter, GivesAFieldInPhysicalSpaceThatResamplesTheSecondVolume)
{
  using Image = itk::Image<float, 3>;
  const Pair pair = Move({{40, 36, 24, 1}, {1, 1.5, 2.5, 1}},
                         [](double x, double y, double z) {
                           return std::array{1.5 - 0.03 * y, 0.04 * x - 1, 0.8 - 0.04 * z};
                         });
  const std::array images{ToImage<Image>(pair.first), ToImage<Image>(pair.second)};
  Image::DirectionType direction;
  direction.Fill(0);
  direction(1, 0) = direction(2, 1) = 1;
  direction(0, 2) = -1;
  for (const Image::Pointer& image : images)
    image->SetDirection(direction);
  const auto filter = OpticalFlowImageFilter<Image>::New();
  filter->SetInput(images[0]);
  filter->SetSecondInput(images[1]);
  filter->Update();
  for (const Image::IndexType& index : {Image::IndexType{{5, 8, 4}}, {{20, 20, 12}}, {{30, 4, 15}}})
  {
    itk::ContinuousIndex<double, 3> moved;
    ASSERT_TRUE(images[1]->TransformPhysicalPointToContinuousIndex(
        images[0]->TransformIndexToPhysicalPoint<float>(index) + filter->GetOutput()->GetPixel(index), moved));
    for (int a = 0; a < 3; ++a)
      EXPECT_NEAR(moved[a] - static_cast<double>(index[a]),
                  pair.flow.GetComponent(a)[pair.flow.GetGrid().ToOffset({index[0] + 3, index[1] + 3, index[2] + 3})],
                  0.05);
  }
}

/** A square before a slanted wall. */
class Stereo : public ::testing::Test
{
protected:
  static bool IsNear(double x, double y) { return x >= 50 && x < 85 && y >= 20 && y < 50; }
  static double GetWall(double x, double y) { return 2 + 0.02 * x + 0.06 * y; }

  const Grid grid{{110, 70, 1, 1}};
  const Field truth = MakeField(grid, [](double x, double y, auto...) { return IsNear(x, y) ? 15.4 : GetWall(x, y); });
  const Field left =
      MakeField(grid, [](double x, double y, auto...) { return IsNear(x, y) ? 90 + Texture(y, x) : Texture(x, y); });
  const Field right =
      MakeField(grid, [](double x, double y, auto...)
                { return IsNear(x + 15.4, y) ? 90 + Texture(y, x + 15.4) : Texture((x + 2 + 0.06 * y) / 0.98, y); });

  double GetMedianError(const Field& result) const
  {
    Field errors = Combine(1, result, -1, truth);
    std::ranges::transform(errors.GetValues(), errors.GetComponent(0), [](float error) { return std::abs(error); });
    return detail::SelectQuantile(errors.GetValues(), 0.5);
  }
};

TEST_F(Stereo, FindsFractionsOfAPixelAndFillsOcclusionsFromBehind)
{
  StereoOptions options;
  options.maximumDisparity = 20;
  Field occlusions;
  const Field result = EstimateDisparity(left, right, options, &occlusions).image;
  EXPECT_LT(GetMedianError(result), 0.1);
  EXPECT_LT(
      std::ranges::count_if(Combine(1, result, -1, truth).GetValues(), [](float error) { return std::abs(error) > 1; }),
      0.02 * 110 * 70);
  const Index hidden = grid.ToOffset({45, 35});
  EXPECT_EQ(occlusions.GetValues()[hidden], 1);
  EXPECT_EQ(occlusions.GetValues()[hidden + 20], 0);
  EXPECT_NEAR(result.GetValues()[hidden], truth.GetValues()[hidden], 1);
  options.solver.threads = 1;
  EXPECT_EQ(GetLargestDifference(EstimateDisparity(left, right, options).image, result), 0);
  options.order = 1;
  EXPECT_LT(GetMedianError(result), GetMedianError(EstimateDisparity(left, right, options).image));
}

TEST_F(Stereo, TheFilterTakesAnyRangeThatFits)
{
  using Image = itk::Image<float, 2>;
  const auto filter = StereoImageFilter<Image>::New();
  filter->SetInput(ToImage<Image>(left));
  filter->SetSecondInput(ToImage<Image>(right));
  EXPECT_THROW(filter->Update(), itk::ExceptionObject);
  filter->SetMinimumDisparity(-7);
  filter->SetMaximumDisparity(18);
  EXPECT_LT(GetMedianError(Apply(filter)), 0.1);
  filter->SetMaximumMemory(1 << 20);
  EXPECT_THROW(filter->Update(), itk::ExceptionObject);
}

} // namespace
} // namespace hotv::test
