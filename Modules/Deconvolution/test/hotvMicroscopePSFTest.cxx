#include "hotvMicroscopePSF.h"
#include "hotvDiffraction.h"
#include "hotvError.h"

#include <gmock/gmock.h>

#include <cmath>
#include <numbers>

namespace hotv::test
{

namespace
{

using std::numbers::pi;

/** Relative to the centre. */
double GetValue(const PointSpreadFunction& psf, const Coordinates& offset)
{
  const auto at = [&](const Coordinates& place)
  { return psf.GetValues().GetValues()[psf.GetValues().GetGrid().ToOffset(place)]; };
  return at(Add(psf.GetCenter(), offset)) / at(psf.GetCenter());
}

double Airy(double radius, double aperture, double wavelength)
{
  const double v = 2 * pi * radius * aperture / wavelength;
  return std::pow(2 * std::cyl_bessel_j(1, v) / v, 2);
}

const Grid Plane{{200, 200, 1, 1}, {1e-5, 1e-5, 1, 1}};
const Optics Green{.numericalAperture = 1.2, .emissionWavelength = 520};

TEST(MicroscopePSF, IsTheAiryPatternInFocus)
{
  const PreparedPSF made = ComputePSF(Green, Plane);
  for (Index x = 1; x < 48; ++x)
    EXPECT_NEAR(GetValue(made.psf, {x, 0, 0, 0}), Airy(0.01 * static_cast<double>(x), 1.2, 0.52), 0.003) << x;
  EXPECT_NEAR(GetValue(made.psf, {9, 12, 0, 0}), Airy(0.15, 1.2, 0.52), 0.003);
  EXPECT_THAT(made.note, ::testing::HasSubstr(
                             "wide-field (assumed), NA 1.2, emission at 520 nm, immersion index 1.333 (assumed)"));
}

TEST(MicroscopePSF, FollowsTheSquaredSincAlongTheAxisOfAWeakLens)
{
  const PointSpreadFunction psf =
      ComputePSF({.numericalAperture = 0.1, .emissionWavelength = 500}, {{9, 9, 81, 1}, {1e-4, 1e-4, 4e-3, 1}}).psf;
  for (Index z = 1; z < 40; ++z)
  {
    const double u = pi * 4 * static_cast<double>(z) * 0.01 / (2 * 0.5);
    EXPECT_NEAR(GetValue(psf, {0, 0, z, 0}), std::pow(std::sin(u) / u, 2), 0.005) << z;
    EXPECT_NEAR(GetValue(psf, {0, 0, -z, 0}), GetValue(psf, {0, 0, z, 0}), 1e-5);
  }
}

TEST(MicroscopePSF, AConfocalOneLiesBetweenTheProductAndTheExcitationAlone)
{
  Optics optics = Green;
  optics.excitationWavelength = 450;
  optics.pinhole = 0;
  const PointSpreadFunction closed = ComputePSF(optics, Plane).psf;
  optics.pinhole = 10;
  const PointSpreadFunction open = ComputePSF(optics, Plane).psf;
  for (Index x = 1; x < 20; ++x)
  {
    const double radius = 0.01 * static_cast<double>(x);
    EXPECT_NEAR(GetValue(closed, {x, 0, 0, 0}), Airy(radius, 1.2, 0.52) * Airy(radius, 1.2, 0.45), 0.004) << x;
    EXPECT_NEAR(GetValue(open, {x, 0, 0, 0}), Airy(radius, 1.2, 0.45), 0.004) << x;
  }

  // Rayleigh: the first dark ring holds 83.8 % of the light, and the second 91.0 %.
  const std::vector<double> profile = detail::Diffract({1, 1, 1.5, 1.5, 0}, {0.0}, 200, 0.01, 1)[0];
  const auto encircle = [&](double radius)
  { return detail::SumOverDisc(profile, radius, 1)[0] * std::pow(radius / (4 + std::floor(radius)), 2); };
  EXPECT_NEAR(encircle(61) / encircle(111.7), 0.838 / 0.910, 0.003);
}

TEST(MicroscopePSF, AWaterySampleUnderOilShiftsAndSkewsTheFocus)
{
  // With a weak lens the stage must travel the depth times the ratio of the indices.
  EXPECT_NEAR((detail::Pupil{0.3, 0.5, 1.515, 1.333, 100}.FindBestFocus()), 100 * (1.515 / 1.333 - 1), 0.5);

  const Grid stack{{64, 64, 64, 1}, {6e-5, 6e-5, 1e-4, 1}};
  Optics optics{.numericalAperture = 1.3, .emissionWavelength = 520, .sampleIndex = 1.333};
  const auto getPeak = [](const PointSpreadFunction& psf) { return std::ranges::max(psf.GetValues().GetValues()); };
  const PointSpreadFunction shallow = ComputePSF(optics, stack).psf;
  optics.depth = 10;
  const PointSpreadFunction deep = ComputePSF(optics, stack).psf;
  optics.depth = -10;
  const PointSpreadFunction mirrored = ComputePSF(optics, stack).psf;
  EXPECT_LT(getPeak(deep), 0.7 * getPeak(shallow));
  EXPECT_LT(std::max(GetValue(deep, {0, 0, 1, 0}), GetValue(deep, {0, 0, -1, 0})), 1);
  // The rays of the rim meet deeper than the rest.
  double skew = 0;
  for (Index z = 18; z < 30; ++z)
    skew += GetValue(deep, {0, 0, z, 0}) - 3 * GetValue(deep, {0, 0, -z, 0});
  EXPECT_GT(skew, 0);
  EXPECT_NEAR(GetValue(mirrored, {0, 0, -12, 0}), GetValue(deep, {0, 0, 12, 0}), 1e-4);
}

TEST(MicroscopePSF, RefusesWhatIsMissingOrImpossible)
{
  EXPECT_THROW(ComputePSF({.numericalAperture = 1}, Plane), Error);
  EXPECT_THROW(ComputePSF(Optics{.immersionIndex = 1}.Or(Green), Plane), Error);
  EXPECT_THROW(ComputePSF(Optics{.emissionWavelength = 0.52}.Or(Green), Plane), Error);
  EXPECT_THROW(ComputePSF(Optics{.kind = MicroscopeKind::Other}.Or(Green), Plane), Error);
  EXPECT_THROW(ComputePSF(Green, {{64, 64, 1, 1}}), Error);
}

} // namespace

} // namespace hotv::test
