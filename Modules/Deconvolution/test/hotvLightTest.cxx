#include "detail/hotvRandom.h"
#include "hotvDeconvolve.h"
#include "hotvTestBlur.h"

#include <gmock/gmock.h>

namespace hotv::test
{

namespace
{

using ::testing::Contains;
using ::testing::HasSubstr;

Field MakeSpots()
{
  return MakeField(
      {{120, 120, 1, 1}}, [](double x, double y, double, double)
      { return 5 + 900 * std::exp(-(std::pow(std::fmod(x, 23) - 11, 2) + std::pow(std::fmod(y, 19) - 9, 2)) / 2); });
}

/** With a gain of 2 on an offset of 100. */
Field Expose(const Field& counts, bool isNoisy = true)
{
  Field image = counts;
  detail::Random random(3);
  for (float& value : image.GetValues())
    value = static_cast<float>(100 + 2 * (isNoisy ? random.NextPoisson(value) + random.NextNormal() : value));
  return image;
}

TEST(Light, FindsTheCameraAndTheBackgroundOfSparseObjects)
{
  const PointSpreadFunction psf = MakeGaussian(4);
  const auto [blurred, scene] = Blur(MakeSpots(), psf);
  const Field data = Expose(blurred);
  const Field truth = Expose(scene, false);
  ModelOptions options;
  const ModelResult result = Deconvolve({data, {}}, psf, options);
  EXPECT_NEAR(NoiseDescription::FromText(result.summary.noiseDescription).gain, 2, 0.4);
  const double background = result.summary.findings.at("background").at(0);
  EXPECT_NEAR(background, 110, 1.5);
  EXPECT_GE(std::ranges::min(result.image.GetValues()), static_cast<float>(background));
  EXPECT_NEAR(result.summary.misfit, 0.95, 0.15);
  EXPECT_TRUE(result.summary.warnings.empty());
  const double error = GetRMSDifference(result.image, truth);
  EXPECT_LT(error, 0.4 * GetRMSDifference(data, truth));

  ModelOptions repeated = options;
  repeated.weights = result.summary.weights;
  repeated.noiseDescription = NoiseDescription::FromText(result.summary.noiseDescription);
  repeated.lowerBound = background;
  EXPECT_LT(GetRMSDifference(Deconvolve({data, {}}, psf, repeated).image, result.image), 0.1 * error);

  options.lowerBound = NoBackground;
  const ModelResult free = Deconvolve({data, {}}, psf, options);
  EXPECT_FALSE(free.summary.findings.contains("background"));
  EXPECT_GT(GetRMSDifference(free.image, truth), 1.2 * error);
}

TEST(Light, ACoolSpotInAWarmFieldAndSignedValuesAreNotCutOff)
{
  const PointSpreadFunction psf = MakeGaussian(4);
  const auto [blurred, scene] = Blur(MakeField({{100, 100, 1, 1}}, [](double x, double y, double, double)
                                               { return std::hypot(x - 50, y - 50) < 3 ? 0 : 400; }),
                                     psf);
  ModelOptions options;
  options.solver.tolerance = 0.05;
  const Field data = AddNoise(blurred, 4);
  EXPECT_LT(std::ranges::min(Deconvolve({data, {}}, psf, options).image.GetValues()),
            0.5 * std::ranges::min(blurred.GetValues()));
  const ModelResult negative = Deconvolve({Scale(data, -1), {}}, psf, options);
  EXPECT_FALSE(negative.summary.addedNonNegativity);
  EXPECT_LT(GetRMSDifference(negative.image, Scale(scene, -1)), 0.7 * GetRMSDifference(blurred, scene));
}

TEST(Light, SharpensCountsOfPointsWithoutNegativeValues)
{
  const PointSpreadFunction psf = MakeGaussian(4);
  const Field scene = MakeField({{80, 80, 1, 1}}, [](double x, double y, double, double)
                                { return std::fmod(x, 17) == 3 && std::fmod(y, 13) == 5 ? 5000 : 5; });
  const Field data = AddPoissonNoise(Blur(scene, psf).first, 1);
  ModelOptions options;
  options.noise = NoiseType::Poisson;
  options.solver.tolerance = 0.1;
  const Field result = Deconvolve({data, {}}, psf, options).image;
  EXPECT_GE(std::ranges::min(result.GetValues()), 0);
  EXPECT_GT(std::ranges::max(result.GetValues()), 2.5 * std::ranges::max(data.GetValues()));
}

TEST(Light, APSFThatIsFarOffCountsAsNoiseAndIsWarnedOf)
{
  const Field scene = MakeField({{90, 90, 1, 1}}, [](double x, double y, double, double)
                                { return std::hypot(x - 45, y - 45) < 6 ? 4000 : 50; });
  const auto [blurred, truth] = Blur(scene, MakeGaussian(3));
  const Field data = AddNoise(blurred, 1);
  const ModelResult right = Deconvolve({data, {}}, MakeGaussian(3));
  const ModelResult wrong = Deconvolve({data, {}}, MakeGaussian(7));
  EXPECT_TRUE(right.summary.warnings.empty());
  EXPECT_THAT(wrong.summary.warnings, Contains(HasSubstr("the PSF may be too wide")));
  EXPECT_GT(wrong.summary.misfit, 5 * right.summary.misfit);
  EXPECT_EQ(wrong.summary.stopReason, StopReason::Converged);
  EXPECT_LT(wrong.summary.iterations, 500);
  ModelOptions options;
  options.weights = right.summary.weights;
  options.solver.tolerance = 0.1;
  EXPECT_LT(GetRMSDifference(wrong.image, truth),
            0.5 * GetRMSDifference(Deconvolve({data, {}}, MakeGaussian(7), options).image, truth));
}

TEST(Light, APSFThatIsALittleWideStillSharpens)
{
  const auto [blurred, scene] = Blur(Scale(MakeRamps({{110, 110, 1, 1}}), 40), MakeGaussian(4));
  Field counts = blurred;
  Field truth = scene;
  for (Field* field : {&counts, &truth})
    for (float& value : field->GetValues())
      value += 8000;
  const Field data = AddPoissonNoise(counts, 1);
  EXPECT_LT(GetRMSDifference(Deconvolve({data, {}}, MakeGaussian(4.5)).image, truth),
            0.8 * GetRMSDifference(data, truth));
}

} // namespace

} // namespace hotv::test
