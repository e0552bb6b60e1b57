#include "hotvError.h"
#include "hotvTVRegularizer.h"
#include "hotvTestScans.h"

#include <gmock/gmock.h>

namespace hotv::test
{
namespace
{

using ::testing::HasSubstr;
using ::testing::ThrowsMessage;

const FieldShape Sphere = SphereField(0.2, 5);

double GetError(const Field& map)
{
  const Field truth = Sample(ScanGrid, [](const Point& at) { return Dot(at, at) < 25 ? 0.2 : 0; });
  const Mask inner = MakeBall(ScanGrid, 12);
  Field error = Combine(1, map, -1, truth);
  const double mean = GetMean(error, inner);
  for (float& value : error.GetValues())
    value = static_cast<float>(std::pow(value - mean, 2));
  return std::sqrt(GetMean(error, inner));
}

TEST(Susceptibility, ASphereHasItsSignAndScale)
{
  const SusceptibilityResult result = MapSusceptibility(Scan(Sphere));
  EXPECT_NEAR(GetContrast(result.image), 0.2, 0.01);
  EXPECT_EQ(result.summary.stopReason, StopReason::Converged);
  EXPECT_NEAR(GetMean(result.image, result.mask), 0, 1e-6);
  EXPECT_FALSE(result.seemsInverted);

  const SusceptibilityResult opposite = MapSusceptibility(Scan(SphereField(-0.2, 5)));
  EXPECT_NEAR(GetContrast(opposite.image), -0.2, 0.01);
  EXPECT_TRUE(opposite.seemsInverted);
}

TEST(Susceptibility, ACylinderAcrossTheFieldHasItsSignAndScale)
{
  const Field map = MapSusceptibility(Scan(CylinderField(0.3, 4))).image;
  const auto between = [](double inner, double outer)
  {
    return Select(ScanGrid,
                  [=](const Point& at) {
                    return std::abs(at[0]) < 6 && std::hypot(at[1], at[2]) >= inner && std::hypot(at[1], at[2]) < outer;
                  });
  };
  EXPECT_NEAR(GetMean(map, between(0, 2.5)) - GetMean(map, between(6, 10)), 0.3, 0.02);
}

TEST(Susceptibility, AHarmonicBackgroundChangesNothing)
{
  // Eleven turns across the ball, and a source outside it.
  const FieldShape outside = SphereField(5, 6);
  const FieldShape both = [&](const Point& at)
  {
    const auto [x, y, z] = at;
    return Sphere(at) + 0.13 * x + 0.001 * (y * y - z * z + x * z) + outside({x, y - 4, z + 32});
  };
  SusceptibilityOptions options;
  options.noiseLevel = 0.001;
  EXPECT_LT(GetRMSDifference(MapSusceptibility(Scan(both, {0.02}, 0), options).image,
                             MapSusceptibility(Scan(Sphere, {0.02}, 0), options).image),
            2e-4);
}

TEST(Susceptibility, TiltAndThickSlicesChangeLittle)
{
  const Point tilted{0.36, -0.48, 0.8};
  GradientEchoes scan = Scan(SphereField(0.2, 5, tilted));
  const double withoutTilt = GetError(MapSusceptibility(scan).image);
  scan.fieldDirection = {3.6, -4.8, 8};
  const Field map = MapSusceptibility(scan).image;
  EXPECT_NEAR(GetContrast(map), 0.2, 0.01);
  EXPECT_LT(GetError(map), 0.3 * withoutTilt);

  scan = Scan(SphereField(0.2, 5, tilted), {0.02}, 0.01, {}, {{36, 45, 20, 1}, {1, 0.8, 1.8, 1}});
  scan.fieldDirection = tilted;
  EXPECT_NEAR(GetContrast(MapSusceptibility(scan).image), 0.2, 0.015);
}

TEST(Susceptibility, EchoesLoseTheCoilsOffsetAndAddUp)
{
  const FieldShape field = [](const Point& at) { return Sphere(at) + 0.06 * at[0]; };
  const FieldShape offset = [](const Point& at) { return 2 + 0.2 * at[1] + 0.004 * Dot(at, at); };
  // Unevenly spaced, and out of order.
  const Field map = MapSusceptibility(Scan(field, {0.011, 0.004, 0.02, 0.0165}, 0.05, offset)).image;
  EXPECT_NEAR(GetContrast(map), 0.2, 0.015);
  EXPECT_LT(GetError(map), GetError(MapSusceptibility(Scan(field, {0.02}, 0.05, offset)).image));

  // That offset is ten times as steep as a head coil's.
  const FieldShape gentle = [&](const Point& at) { return offset({at[0] / 10, at[1] / 10, at[2] / 10}); };
  EXPECT_LT(GetError(MapSusceptibility(Scan(field, {0.004, 0.011, 0.0165, 0.02}, 0.2, gentle)).image),
            GetError(MapSusceptibility(Scan(field, {0.02}, 0.2)).image));
}

TEST(Susceptibility, ADifferenceAndAFieldMapGiveWhatThePhaseDoes)
{
  GradientEchoes scan = Scan(Sphere);
  const Field ofOneEcho = MapSusceptibility(scan).image;
  scan.echoTimes = {0.005, 0.025};
  const Field expected = MapSusceptibility(scan).image;
  EXPECT_LT(GetRMSDifference(ofOneEcho, expected), 1e-3); // one echo has a further unknown, the coil's curvature
  scan.phase = Scale(scan.phase, 1 / (2 * std::numbers::pi * 0.02));
  scan.echoTimes = {};
  scan.isFieldMap = true;
  EXPECT_LT(GetRMSDifference(MapSusceptibility(scan).image, expected), 2e-4);
}

TEST(Susceptibility, FindsItsMaskWithOrWithoutAMagnitude)
{
  GradientEchoes scan = Scan(Sphere, {0.02}, 0.05);
  scan.mask.clear();
  for (int round = 0; round < 2; ++round, scan.magnitude = {})
  {
    const Mask mask = MapSusceptibility(scan).mask;
    EXPECT_TRUE(std::ranges::equal(MakeBall(ScanGrid, 12), mask, std::less_equal<>()));
    EXPECT_TRUE(std::ranges::equal(mask, MakeBall(ScanGrid, 16), std::less_equal<>()));
  }
}

TEST(Susceptibility, EveryOptionActsAndThreadsDoNot)
{
  GradientEchoes scan = Scan(Sphere);
  scan.phase.GetValues()[ScanGrid.ToOffset({10, 18, 18})] = std::numeric_limits<float>::quiet_NaN();
  SusceptibilityOptions options;
  options.solver.threads = 2;
  const SusceptibilityResult usual = MapSusceptibility(scan, options);
  options.solver.threads = 1;
  EXPECT_EQ(GetLargestDifference(MapSusceptibility(scan, options).image, usual.image), 0);
  for (const Algorithm algorithm : {Algorithm::PrimalDual, Algorithm::DouglasRachford})
  {
    SusceptibilityOptions other;
    other.solver.algorithm = algorithm;
    EXPECT_LT(GetRMSDifference(MapSusceptibility(scan, other).image, usual.image), 0.002) << algorithm;
  }

  options.regularizer = std::make_shared<TVRegularizer>();
  options.strength = 2;
  options.erosion = 3;
  options.reference = MakeBall(ScanGrid, 3);
  const SusceptibilityResult changed = MapSusceptibility(scan, options);
  EXPECT_THAT(changed.summary.weights,
              ::testing::ElementsAre(::testing::DoubleNear(2 * usual.summary.weights[0], 2e-5)));
  EXPECT_LT(std::ranges::count(changed.mask, 1), 0.7 * static_cast<double>(std::ranges::count(usual.mask, 1)));
  EXPECT_NEAR(GetMean(changed.image, options.reference), 0, 1e-6);
}

TEST(Susceptibility, RefusesWhatItCannotUse)
{
  const GradientEchoes good = Scan(Sphere);
  const auto refuses =
      [&](const std::string& words, const std::function<void(GradientEchoes&, SusceptibilityOptions&)>& spoil)
  {
    GradientEchoes scan = good;
    SusceptibilityOptions options;
    spoil(scan, options);
    EXPECT_THAT([&] { MapSusceptibility(scan, options); }, ThrowsMessage<Error>(HasSubstr(words)));
  };
  refuses("echo time is not known", [](auto& scan, auto&) { scan.echoTimes = {}; });
  refuses("implausible", [](auto& scan, auto&) { scan.echoTimes = {20}; });
  refuses("3 echo times", [](auto& scan, auto&) { scan.echoTimes = {0.01, 0.02, 0.03}; });
  refuses("field strength", [](auto& scan, auto&) { scan.fieldStrength = 0; });
  refuses("direction", [](auto& scan, auto&) { scan.fieldDirection = {}; });
  refuses("mask is empty", [](auto& scan, auto&) { std::ranges::fill(scan.mask, 0); });
  refuses("erosion", [](auto&, auto& options) { options.erosion = 30; });
  refuses("reference", [](auto& scan, auto& options) { options.reference.assign(scan.mask.size(), 0); });
  refuses("memory", [](auto&, auto& options) { options.maximumMemory = 1 << 20; });
  refuses("volume", [](auto& scan, auto&) { scan.phase = Field(Grid{{36, 36, 1, 1}}); });
}

TEST(Susceptibility, AFlatPhaseGivesAFlatMap)
{
  const SusceptibilityResult result = MapSusceptibility(Scan([](const Point&) { return 0.0; }, {0.02}, 0));
  EXPECT_EQ(GetLargestDifference(result.image, Field(ScanGrid)), 0);
}

} // namespace
} // namespace hotv::test
