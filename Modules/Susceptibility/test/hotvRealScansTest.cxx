#include "detail/hotvGaussianBlur.h"
#include "hotvError.h"
#include "hotvTVRegularizer.h"
#include "hotvTestHead.h"
#include "hotvTestScans.h"

#include <gmock/gmock.h>

namespace hotv::test
{

namespace
{

const FieldShape Sphere = SphereField(0.2, 5);
const std::vector<double> Echoes{0.005, 0.011, 0.017, 0.024};

/** Over the contrast of the sphere. */
double Compare(const SusceptibilityResult& result, const SusceptibilityResult& expected)
{
  const Field difference = Combine(1, result.image, -1, expected.image);
  return std::sqrt(Dot(difference, difference) / static_cast<double>(std::ranges::count(expected.mask, 1))) / 0.2;
}

/** Adds a phase that depends on the place. */
void Modulate(GradientEchoes& scan, int volume, const FieldShape& phase)
{
  const Field added = Sample(ScanGrid, phase);
  for (Index i = 0; i < ScanGrid.GetNumberOfVoxels(); ++i)
    scan.phase.GetComponent(volume)[i] += added.GetValues()[i];
}

TEST(RealScans, OneEchoLosesTheCurvatureOfTheCoilsPhase)
{
  const FieldShape coil = [](const Point& at) { return 0.004 * Dot(at, at) + 0.05 * at[0]; };
  const SusceptibilityResult result = MapSusceptibility(Scan(Sphere, {0.02}, 0.01, coil));
  const SusceptibilityResult expected = MapSusceptibility(Scan(Sphere));
  EXPECT_TRUE(result.findings.hasOffset);
  EXPECT_LT(Compare(result, expected), 0.01);

  // A phase difference has no such offset, so there the same curvature is taken for field.
  GradientEchoes difference = Scan(Sphere, {0.02}, 0.01, coil);
  difference.echoTimes = {0.005, 0.025};
  EXPECT_GT(Compare(MapSusceptibility(difference), expected), 0.1);
}

TEST(RealScans, ABipolarReadoutIsFoundAndCorrected)
{
  const auto decay = [](GradientEchoes scan)
  {
    // Late echoes count less in one half, so an alternation would not cancel.
    for (int e = 1; e < 4; ++e)
      for (Index i = 0; i < ScanGrid.GetNumberOfVoxels() / 2; ++i)
        scan.magnitude.GetComponent(e)[i] *= std::pow(0.6F, static_cast<float>(e));
    return scan;
  };
  const SusceptibilityResult expected = MapSusceptibility(decay(Scan(Sphere, Echoes)));
  EXPECT_FALSE(expected.findings.isBipolar);
  GradientEchoes scan = decay(Scan(Sphere, Echoes));
  for (int e = 0; e < 4; ++e)
    Modulate(scan, e,
             [=](const Point& at) { return (e % 2 == 0 ? 1 : -1) * (0.9 + 0.08 * at[1] + 0.001 * at[0] * at[0]); });
  const SusceptibilityResult result = MapSusceptibility(scan);
  EXPECT_TRUE(result.findings.isBipolar);
  EXPECT_LT(Compare(result, expected), 0.01);
}

/** Four coils around the ball, coil by coil. Their plain sum cancels in the middle. */
GradientEchoes SplitIntoCoils(const GradientEchoes& whole)
{
  const int echoes = whole.phase.GetNumberOfComponents();
  GradientEchoes scan = whole;
  scan.phase = scan.magnitude = Field(ScanGrid, 4 * echoes);
  scan.echoTimes.clear();
  for (int coil = 0; coil < 4; ++coil)
  {
    const std::complex<double> side = std::polar(1.0, coil * std::numbers::pi / 2);
    const auto along = [=](const Point& at) { return side.real() * at[0] + side.imag() * at[1]; };
    const Field gain = Sample(ScanGrid, [&](const Point& at) { return std::exp(along(at) / 25); });
    for (int e = 0; e < echoes; ++e)
    {
      const int volume = coil * echoes + e;
      std::copy(whole.phase.GetComponent(e), whole.phase.GetComponent(e + 1), scan.phase.GetComponent(volume));
      std::transform(whole.magnitude.GetComponent(e), whole.magnitude.GetComponent(e + 1), gain.GetComponent(0),
                     scan.magnitude.GetComponent(volume), std::multiplies<>());
      Modulate(scan, volume, [&](const Point& at) { return std::arg(side) + 0.03 * along(at) + 0.01 * coil * at[2]; });
      scan.echoTimes.push_back(whole.echoTimes[e]);
    }
  }
  return scan;
}

TEST(RealScans, SingleCoilsAreCombined)
{
  for (const auto& [times, limit] : {std::pair(Echoes, 0.01), {{0.02}, 0.05}})
  {
    const GradientEchoes whole = Scan(Sphere, times);
    const SusceptibilityResult result = MapSusceptibility(SplitIntoCoils(whole));
    EXPECT_EQ(result.findings.coils, 4);
    EXPECT_LT(Compare(result, MapSusceptibility(whole)), limit) << times.size();
    EXPECT_NEAR(GetContrast(result.image), 0.2, 0.02);
  }
  GradientEchoes scan = SplitIntoCoils(Scan(Sphere, Echoes));
  scan.echoTimes[0] = Echoes[1];
  EXPECT_THAT([&] { MapSusceptibility(scan); }, ::testing::ThrowsMessage<Error>(::testing::HasSubstr("not as many")));
}

/** A field map in Hz at 3 T, of a sphere within a head. */
GradientEchoes MapHead(const Field& extra)
{
  const Head head(extra.GetGrid());
  const Field field = Combine(1, AddNoise(Sample(extra.GetGrid(), SphereField(0.1, 12)), 0.001), 1, extra);
  return {.phase = Scale(field, 3 * 42.577478), .magnitude = head.magnitude, .fieldStrength = 3, .isFieldMap = true};
}

TEST(RealScans, TheBrainOfAHeadIsTakenUnlessTheObjectIsAskedFor)
{
  const Grid grid = FitHead(3, 3, 3);
  const Head head(grid);
  SusceptibilityOptions options;
  options.solver.maximumIterations = 1;
  const SusceptibilityResult result = MapSusceptibility(MapHead(Field(grid)), options);
  EXPECT_EQ(result.findings.maskMethod, MaskMethod::Brain);
  EXPECT_TRUE(std::ranges::equal(result.mask, head.brain, std::less_equal<>()));
  EXPECT_GT(head.Score(result.mask), 0.8); // two layers of 3 mm are lost

  options.maskMethod = MaskMethod::Object;
  EXPECT_EQ(MapSusceptibility(MapHead(Field(grid)), options).findings.maskMethod, MaskMethod::Object);
  EXPECT_EQ(MapSusceptibility(Scan(Sphere), options).findings.maskMethod, std::nullopt);
  options.maskMethod = MaskMethod::Brain;
  GradientEchoes bare = MapHead(Field(grid));
  bare.magnitude = {};
  EXPECT_THROW(MapSusceptibility(bare, options), Error);
}

TEST(RealScans, FieldThatNothingExplainsRaisesTheWeights)
{
  const Grid grid = FitHead(3, 3, 3);
  Field texture = detail::BlurByGaussian(MakeNoise(grid, 1, 5), 6);
  texture = Scale(texture, 0.005 / GetRMSDifference(texture, Field(grid)));
  SusceptibilityOptions options;
  options.noiseLevel = 0.001;
  const SusceptibilityResult clean = MapSusceptibility(MapHead(Field(grid)), options);
  const SusceptibilityResult rough = MapSusceptibility(MapHead(texture), options);
  EXPECT_LT(clean.findings.unexplainedField, 5e-4);
  EXPECT_NEAR(rough.findings.unexplainedField, 0.004, 0.001); // the band holds most of the texture
  options.weights = clean.summary.weights;
  EXPECT_LT(Compare(rough, clean), 0.6 * Compare(MapSusceptibility(MapHead(texture), options), clean));
}

TEST(RealScans, ARegulariserWithoutFirstDifferencesConvergesToo)
{
  const Grid grid = FitHead(4, 4, 4);
  const Field texture = detail::BlurByGaussian(MakeNoise(grid, 1, 5), 4);
  const GradientEchoes scan = MapHead(Scale(texture, 0.005 / GetRMSDifference(texture, Field(grid))));
  SusceptibilityOptions options;
  options.regularizer = std::make_shared<TVRegularizer>(2);
  options.solver.maximumIterations = 300;
  const SusceptibilityResult usual = MapSusceptibility(scan, options);
  EXPECT_EQ(usual.summary.stopReason, StopReason::Converged) << usual.summary.distance;
  options.solver.tolerance = 0;
  options.solver.maximumIterations = 800;
  EXPECT_LT(2 * Compare(usual, MapSusceptibility(scan, options)), 0.02);
}

TEST(RealScans, TheDistanceIsHonestFromTheFirstIteration)
{
  // The estimate allows for the pace of a head. Under ADMM, a bare sphere converges many times sooner than that.
  for (const auto& [algorithm, scan] : {std::pair(Algorithm::PrimalDual, Scan(Sphere)),
                                        std::pair(Algorithm::Automatic, MapHead(Field(FitHead(4, 4, 4))))})
  {
    SusceptibilityOptions options;
    options.solver.algorithm = algorithm;
    options.solver.tolerance = 0.001;
    const SusceptibilityResult exact = MapSusceptibility(scan, options);
    for (const int iterations : {1, 2, 6, 20, 60})
    {
      options.solver.maximumIterations = iterations;
      const SusceptibilityResult early = MapSusceptibility(scan, options);
      // The unit is 0.1 ppm, which is half of what Compare divides by.
      EXPECT_THAT(early.summary.distance / (2 * Compare(early, exact)),
                  ::testing::AllOf(::testing::Gt(0.5), ::testing::Lt(10)))
          << algorithm << ' ' << iterations;
    }
  }
}

} // namespace

} // namespace hotv::test
