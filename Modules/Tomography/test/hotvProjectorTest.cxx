#include "detail/hotvBlurredProjector.h"

#include "detail/hotvInstructionSets.h"
#include "hotvError.h"
#include "hotvTestEllipses.h"

#include <gtest/gtest.h>

#include <numeric>

namespace hotv::test
{
namespace
{

Field Project(const LinearOperator& projector, const Field& image)
{
  Field sums = projector.MakeRange();
  projector.Forward(image, sums);
  return sums;
}

TEST(Projector, MatchesTheExactSinogramsOfEllipses)
{
  const ParallelBeam beam{{0, 45, 90, 135, 180, -45, 270, 12.5, -171, 44.99, 77, 400}, 41.3, {64, 57}};
  const Grid grid{{80, 12, 1, 1}};
  const Field image = DrawEllipses(beam.GetVolume(grid));
  detail::ForEachInstructionSet(
      [&](const std::string& name)
      {
        EXPECT_LT(GetRelativeError(Project(*MakeProjector(grid, beam), image), ProjectEllipses(grid, beam)), 0.008)
            << name;
      });
}

TEST(Projector, KeepsTheMassAtEveryAngle)
{
  const Grid grid{{60, 90, 1, 1}};
  const Field image = AddNoise(Field(Grid{{37, 41, 1, 1}}), 1);
  const Field sums = Project(*MakeProjector(grid, {{}, {}, {37, 41}}), image);
  for (Index n = 0; n < 90; ++n)
    EXPECT_NEAR(std::accumulate(sums.GetComponent(0) + 60 * n, sums.GetComponent(0) + 60 * (n + 1), 0.0),
                std::accumulate(image.GetComponent(0), image.GetComponent(1), 0.0), 2e-3);
}

TEST(Projector, HasAnExactAdjointWhateverTheShapeAndTheThreads)
{
  detail::Random random(3);
  const auto draw = [&](Index most) { return 1 + static_cast<Index>(random.NextBits() % most); };
  for (int trial = 0; trial < 30; ++trial)
  {
    const Grid grid{{draw(trial < 5 ? 3 : 90), draw(12), draw(5), 1}, {1, 1, 2, 1}};
    ParallelBeam beam{{}, random.NextUniform() * static_cast<double>(grid.size[0] - 1), {draw(70), draw(70)}};
    for (Index n = 0; n < grid.size[1]; ++n)
      beam.angles.push_back(n % 2 == 0 ? 720 * random.NextUniform() - 360 : 45 * static_cast<double>(draw(8)));
    const int channels = static_cast<int>(draw(3));
    const auto projector = MakeProjector(grid, beam, channels, 2);
    detail::ForEachInstructionSet([&](const std::string& name)
                                  { EXPECT_LT(MeasureAdjointError(*projector), 2e-5) << name << ' ' << trial; });
    EXPECT_LT(MeasureAdjointError(detail::BlurredProjector({grid, beam, channels, 2}, 3, 2)), 2e-5) << trial;
    const Field image = AddNoise(projector->MakeDomain(), 1);
    EXPECT_EQ(GetLargestDifference(Project(*projector, image), Project(*MakeProjector(grid, beam, channels, 1), image)),
              0);
  }
}

TEST(Projector, RefusesABeamThatDoesNotSuit)
{
  const Grid grid{{20, 3, 1, 1}};
  EXPECT_THROW(MakeProjector(grid, {{0, 90}}), Error);
  EXPECT_THROW(MakeProjector(grid, {{0, 90, NAN}}), Error);
  EXPECT_THROW(MakeProjector(grid, {{}, 25}), Error);
  EXPECT_THROW(MakeProjector(grid, {{}, {}, {-1, 4}}), Error);
}

TEST(CenterOfRotation, IsFoundThroughNoiseAnOffsetAndAMissingWedge)
{
  std::vector<double> limited(41);
  std::ranges::generate(limited, [angle = -63.0]() mutable { return angle += 3; });
  for (const std::vector<double>& angles : {std::vector<double>(), limited})
  {
    const Grid grid{{100, 41, 4, 1}};
    const Field air = MakeField(grid, [](auto...) { return 3; });
    const Field sums = AddNoise(Combine(1, ProjectEllipses(grid, {angles, 57.4}), 1, air), 0.3);
    EXPECT_NEAR(FindCenterOfRotation(sums, angles).value_or(0), 57.4, 0.2);
  }
}

TEST(CenterOfRotation, OfAnObjectWiderThanTheDetectorNeedsOppositeViews)
{
  const Grid grid{{40, 90, 1, 1}};
  EXPECT_NEAR(FindCenterOfRotation(AddNoise(ProjectEllipses(grid, {{}, 17.7}), 0.2), {}).value_or(0), 17.7, 0.2);
  std::vector<double> limited(90);
  std::iota(limited.begin(), limited.end(), 0);
  EXPECT_FALSE(FindCenterOfRotation(ProjectEllipses(grid, {limited, 17.7}), limited));
  EXPECT_FALSE(FindCenterOfRotation(Field(grid), {}));
}

} // namespace
} // namespace hotv::test
