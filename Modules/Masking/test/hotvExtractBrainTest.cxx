#include "hotvExtractBrain.h"

#include "hotvBalls.h"
#include "hotvBrainExtractionImageFilter.h"
#include "hotvError.h"
#include "hotvTestFilters.h"
#include "hotvTestHead.h"

#include <gtest/gtest.h>
#include <itkVectorImage.h>

namespace hotv::test
{

namespace
{

TEST(Balls, ReachAsFarAsTheirRadius)
{
  const Grid grid{{21, 15, 9, 1}, {1, 1.5, 2.5, 1}};
  Mask point(grid.GetNumberOfVoxels());
  point[grid.ToOffset({10, 7, 4, 0})] = 1;
  const Mask ball = detail::DilateByBall(point, grid, 8);
  const Field distances = MakeField(grid, [](double x, double y, double z, double)
                                    { return std::hypot(x - 10, 1.5 * (y - 7), 2.5 * (z - 4)); });
  for (std::size_t i = 0; i < ball.size(); ++i)
    if (const float distance = distances.GetValues()[i]; std::abs(distance - 8) > 0.25)
    {
      ASSERT_EQ(ball[i], distance < 8 ? 1 : 0) << distance;
    }
  EXPECT_EQ(detail::ErodeByBall(ball, grid, 8), point);
}

TEST(BrainExtraction, FindsTheBrainAtAnySpacing)
{
  for (const Grid& grid : {FitHead(2, 2, 2), FitHead(4, 4, 4), FitHead(0.9, 1, 3)})
  {
    const Head head(grid);
    const BrainMask found = ExtractBrain(head.magnitude);
    EXPECT_TRUE(found.isHead) << grid.spacing[0];
    EXPECT_GT(head.Score(found.mask), 0.98) << grid.spacing[0];
  }
}

TEST(BrainExtraction, KeepsTheVentriclesThatASlabCutsOpen)
{
  for (const auto& [slices, step] : {std::pair(1, 2.0), {6, 2.0}, {12, 0.5}})
  {
    Grid grid = FitHead(step, step, step);
    grid.size[2] = slices;
    const Head head(grid, 5);
    const BrainMask found = ExtractBrain(head.magnitude);
    EXPECT_TRUE(found.isHead) << slices;
    EXPECT_GT(head.Score(found.mask), 0.98) << slices;
  }
}

TEST(BrainExtraction, DependsOnNeitherScaleNorThreadsNorStrayValues)
{
  const Head head(FitHead(3, 3, 3));
  const Mask expected = ExtractBrain(head.magnitude, 1).mask;
  EXPECT_EQ(ExtractBrain(Scale(head.magnitude, 0x1p-60), 2).mask, expected);
  Field stray = head.magnitude;
  for (std::size_t i = 0; i < expected.size(); i += 997)
    stray.GetValues()[i] = i % 2 == 0 ? std::nanf("") : 1e30F;
  EXPECT_GT(head.Score(ExtractBrain(stray).mask), 0.97);
}

TEST(BrainExtraction, SeesNoHeadInOtherThings)
{
  const Grid grid = FitHead(3, 3, 3);
  const Head head(grid);
  Field ball(grid);
  std::ranges::transform(head.brain, ball.GetComponent(0),
                         [](std::uint8_t inside) { return inside != 0 ? 100.0F : 0.0F; });
  const BrainMask found = ExtractBrain(AddNoise(ball, 4));
  EXPECT_FALSE(found.isHead);
  EXPECT_GT(head.Score(found.mask), 0.99);
  EXPECT_FALSE(ExtractBrain(MakeNoise(grid)).isHead);
  EXPECT_EQ(std::ranges::count(ExtractBrain(Field(grid)).mask, 1), 0);
  // The head of a mouse is no human head.
  Field small(Grid{grid.size, {0.3, 0.3, 0.3, 1}});
  std::ranges::copy(head.magnitude.GetValues(), small.GetComponent(0));
  EXPECT_FALSE(ExtractBrain(small).isHead);
  EXPECT_THROW(ExtractBrain(Field(Grid{{2, 2, 2, 2}})), Error);
}

TEST(BrainExtraction, TheFilterTakesAllVolumesOfADiffusionScan)
{
  const Grid grid = FitHead(3, 3, 3);
  const Head head(grid);
  // The unweighted volume lacks one half, and the weighted one the other.
  Field scan(grid, 2);
  const Index voxels = grid.GetNumberOfVoxels();
  for (Index i = 0; i < voxels; ++i)
  {
    scan.GetComponent(0)[i] = i < voxels / 2 ? head.magnitude.GetValues()[i] : std::nanf("");
    scan.GetComponent(1)[i] = i < voxels / 2 ? std::nanf("") : 0.45F * head.magnitude.GetValues()[i];
  }
  const auto filter = BrainExtractionImageFilter<itk::VectorImage<float, 3>>::New();
  filter->SetInput(ToImage<itk::VectorImage<float, 3>>(scan));
  const auto score = [&]
  {
    const Field mask = Apply(filter);
    return head.Score({mask.GetValues().begin(), mask.GetValues().end()});
  };
  EXPECT_LT(score(), 0.7);
  filter->SetBValues({0, 1000});
  EXPECT_GT(score(), 0.98);
  EXPECT_TRUE(filter->GetIsHead());
  filter->SetBValues({0});
  EXPECT_THROW(filter->Update(), itk::ExceptionObject);
}

} // namespace

} // namespace hotv::test
