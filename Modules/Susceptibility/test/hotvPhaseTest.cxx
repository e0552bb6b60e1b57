#include "hotvCompactStencil.h"
#include "hotvError.h"
#include "hotvPhaseRange.h"
#include "hotvPhaseUnwrapping.h"
#include "hotvTestScans.h"

#include <gmock/gmock.h>

namespace hotv::test
{
namespace
{

using std::numbers::pi;

Field Store(Field radians, const PhaseRange& range, bool rounds)
{
  for (float& value : radians.GetValues())
  {
    const double stored = std::lerp(range.low, range.high, (value + pi) / (2 * pi));
    value = static_cast<float>(rounds ? std::min(std::floor(stored), range.high - 1) : stored);
  }
  return radians;
}

TEST(PhaseRange, IsFoundFromTheWraps)
{
  const Field phase = Scan([](const Point& at) { return 0.04 * at[0]; }).phase;
  for (const PhaseRange& range : {PhaseRange(), {0, 2 * pi}, {-4096, 4096}, {0, 4096}, {-1000 * pi, 1000 * pi}})
    EXPECT_EQ(FindPhaseRange(Store(phase, range, range.high > 100)), range) << range.low << ' ' << range.high;

  // Under a stray slope, even one that metadata call radians.
  Field stray = Scale(phase, 0.00117);
  ConvertToRadians(stray, FindPhaseRange(stray, {{}}), -1);
  EXPECT_LT(GetLargestDifference(stray, Scale(phase, -1)), 0.002);
}

TEST(PhaseRange, WithoutWrapsItNeedsMetadataOrLooksLikeRadians)
{
  const Field gentle = Sample(ScanGrid, [](const Point& at) { return 0.05 * at[0]; });
  EXPECT_EQ(FindPhaseRange(gentle), PhaseRange());
  EXPECT_EQ(FindPhaseRange(Scale(gentle, 1000), {{}, {-4096, 4096}}), (PhaseRange{-4096, 4096}));
  EXPECT_THROW(FindPhaseRange(Scale(gentle, 1000)), Error);
  EXPECT_THAT([] { FindPhaseRange(Scan(SphereField(0, 1)).magnitude); },
              ::testing::ThrowsMessage<Error>(::testing::HasSubstr("magnitude")));
}

TEST(PhaseUnwrapping, RestoresASmoothPhaseUpToWholeTurns)
{
  const Field truth = Sample(ScanGrid, [](const Point& at) { return 0.05 * Dot(at, at) + at[1]; });
  Field phase = truth;
  std::ranges::transform(phase.GetValues(), phase.GetComponent(0), detail::Wrap);
  const Mask ball = MakeBall(ScanGrid, 15);
  detail::Unwrap(phase, ball, detail::MeasureCoherence(phase, 1));
  const Field difference = Combine(1, phase, -1, truth);
  const double shift = GetMean(difference, ball);
  for (std::size_t i = 0; i < ball.size(); ++i)
    ASSERT_TRUE(ball[i] == 0 || std::abs(difference.GetValues()[i] - shift) < 1e-3);
}

TEST(CompactStencil, TheRatioOfItsSymbolsIsTheDipoleKernel)
{
  const Grid grid{{8, 8, 8, 1}, {1, 1.3, 2, 1}};
  const Point b{0.36, -0.48, 0.8};
  detail::Random random(1);
  for (int n = 0; n < 20; ++n)
  {
    const Point k{0.05 * random.NextNormal(), 0.05 * random.NextNormal(), 0.05 * random.NextNormal()};
    const Point perVoxel{k[0], 1.3 * k[1], 2 * k[2]};
    EXPECT_NEAR(detail::CompactStencil::MakeWave(grid, b).GetSymbol(perVoxel) /
                    detail::CompactStencil::MakeLaplacian(grid).GetSymbol(perVoxel),
                1.0 / 3 - std::pow(Dot(k, b), 2) / Dot(k, k), 0.005);
  }
}

} // namespace
} // namespace hotv::test
