#include "hotvAreaAverage.h"
#include "hotvError.h"
#include "hotvInpaint.h"
#include "hotvReconstruct.h"
#include "hotvSinglePixel.h"
#include "hotvTGVRegularizer.h"
#include "hotvTVRegularizer.h"
#include "hotvTensorTGVRegularizer.h"
#include "hotvTestFields.h"

#include <gmock/gmock.h>

#include <numeric>

namespace hotv::test
{
namespace
{

using namespace detail;
using ::testing::HasSubstr;
using ::testing::ThrowsMessage;

Field MakeSlope(const Grid& grid)
{
  return MakeField(grid, [](double x, double y, double z, double) { return 50 + 3 * x - 2 * y + z; });
}

Field Apply(const LinearOperator& forward, const Field& image)
{
  Field measured = forward.MakeRange();
  forward.Forward(image, measured);
  return measured;
}

TEST(Inpaint, ContinuesASlopeAndKeepsTheRestExactly)
{
  const Grid grid{{40, 30, 1, 1}};
  const Field truth = MakeSlope(grid);
  MaskedField image{truth, {}};
  Mask holes(grid.GetNumberOfVoxels());
  ForEachVoxel({12, 9, 1, 1}, [&](const Coordinates& at) { holes[grid.ToOffset(Add(at, {0, 10, 0, 0}))] = 1; });
  for (Index i = 0; i < grid.GetNumberOfVoxels(); ++i)
    image.values.GetValues()[i] = holes[i] != 0 ? 1e6F : truth.GetValues()[i];
  image.values.GetValues()[77] = std::numeric_limits<float>::quiet_NaN();

  const ModelResult result = Inpaint(image, holes);
  EXPECT_LT(GetLargestDifference(result.image, truth), 0.5);
  for (Index i = 0; i < grid.GetNumberOfVoxels(); ++i)
    ASSERT_TRUE(holes[i] != 0 || i == 77 || result.image.GetValues()[i] == truth.GetValues()[i]);
  EXPECT_THROW(Inpaint(image, Mask(holes.size(), 1)), Error);
}

TEST(Inpaint, DenoisesTooWithANoiseModel)
{
  const Grid grid{{80, 70, 1, 1}};
  ModelOptions options;
  options.noise = NoiseType::Gaussian;
  const ModelResult result = Inpaint({AddNoise(MakeFolds(grid), 10), {}}, MakeRandomMask(grid, 0.05), options);
  EXPECT_NEAR(result.summary.noiseLevel, 10, 2);
  EXPECT_LT(GetRMSDifference(result.image, MakeFolds(grid)), 5.5);
}

TEST(Zoom, ItsOperatorHasItsAdjointAndItsNormOnAnyPiece)
{
  const Zoom zoom({{9, 8, 6, 1}}, {1, 2, 3.349, 1});
  EXPECT_EQ(zoom.fine.size, (Coordinates{9, 16, 20, 1}));
  for (const Box& box : {Box{{}, {9, 8, 6, 1}}, Box{{2, 1, 3, 0}, {5, 4, 2, 1}}})
  {
    const AreaAverage average(zoom, box, 2, 1);
    EXPECT_LT(MeasureAdjointError(average), 1e-5);
    EXPECT_NEAR(average.GetNorm() / average.LinearOperator::GetNorm(), 1.04, 0.07);
    const Field ones = MakeField(
        average.MakeDomain().GetGrid(), [](auto...) { return 1; }, 2);
    EXPECT_LT(GetLargestDifference(Apply(average, ones), ones), 1e-6);
  }
  EXPECT_THROW(Zoom({{9, 8, 1, 1}}, {0.5, 1, 1, 1}), Error);
}

TEST(Zoom, ReproducesItsInputAndBeatsInterpolation)
{
  const Zoom zoom({{36, 36, 9, 1}, {1, 1, 4, 1}}, {1, 1, 4, 1});
  EXPECT_EQ(GetIsotropicFactors(zoom.coarse), zoom.factors);
  const AreaAverage average(zoom, {{}, zoom.coarse.size}, 1, 1);
  const Field truth = MakeRamps(zoom.fine);
  const Field thick = Apply(average, truth);
  const ModelResult result = ZoomImage({thick, {}}, zoom.factors);
  EXPECT_LT(GetRMSDifference(Apply(average, result.image), thick), 0.05);
  EXPECT_LT(GetRMSDifference(result.image, truth), 0.9 * GetRMSDifference(average.Interpolate(thick), truth));
}

std::pair<Field, Field> MeasurePatterns(const Field& image, Index count)
{
  const Index pixels = image.GetGrid().GetNumberOfVoxels();
  Field patterns(Grid{{image.GetGrid().size[0], image.GetGrid().size[1], count, 1}});
  std::ranges::copy(MakeRandomMask(patterns.GetGrid(), 0.5), patterns.GetComponent(0));
  Field measured(Grid{{count, 1, 1, 1}});
  for (Index m = 0; m < count; ++m)
    measured.GetValues()[m] = static_cast<float>(
        std::inner_product(image.GetComponent(0), image.GetComponent(1), patterns.GetComponent(0) + m * pixels, 0.0));
  return {patterns, measured};
}

TEST(SinglePixel, TGVBeatsTVFromNinePercent)
{
  const Field truth =
      MakeField({{48, 48, 1, 1}}, [](double x, double y, double, double)
                { return 60 + 2 * x + 50 * std::sin(y / 9) + (std::hypot(x - 28, y - 22) < 11 ? 50 : 0); });
  const auto [patterns, measured] = MeasurePatterns(truth, 207);
  ModelOptions tv;
  tv.regularizer = std::make_shared<TVRegularizer>();
  const ModelResult result = ReconstructSinglePixel({measured, {}}, patterns);
  EXPECT_EQ(result.summary.stopReason, StopReason::Converged);
  EXPECT_LT(GetRMSDifference(result.image, truth),
            0.7 * GetRMSDifference(ReconstructSinglePixel({measured, {}}, patterns, tv).image, truth));
  EXPECT_LT(GetRMSDifference(MeasurePatterns(result.image, 207).second, measured), 2);
}

TEST(SinglePixel, RecoversASlopeDespiteALostMeasurementAndRefusesAWrongCount)
{
  const Field truth = MakeSlope({{16, 16, 1, 1}});
  auto [patterns, measured] = MeasurePatterns(truth, 40);
  measured.GetValues()[5] = std::numeric_limits<float>::quiet_NaN();
  EXPECT_LT(GetRMSDifference(ReconstructSinglePixel({measured, {}}, patterns).image, truth), 0.1);
  EXPECT_THAT(
      [&patterns = patterns] {
        ReconstructSinglePixel({Field(Grid{{39, 1, 1, 1}}), {}}, patterns);
      },
      ThrowsMessage<Error>(HasSubstr("39 measurements, but 40 patterns")));
}

/** Multiplies by a gain; its adjoint may do so wrongly. */
struct Gain final : LinearOperator
{
  Field MakeDomain() const override { return Field(grid, components); }
  Field MakeRange() const override { return MakeDomain(); }
  void Forward(const Field& image, Field& measurements) const override { measurements = Scale(image, gain); }
  void AddAdjoint(const Field& measurements, Field& image) const override
  {
    image = Combine(1, image, adjointGain, measurements);
  }

  Grid grid{{64, 56, 1, 1}};
  int components = 1;
  double gain = 1000;
  double adjointGain = 1000;
};

TEST(Reconstruct, ThroughAGainIsDenoisingWithEverySolver)
{
  const Gain gain;
  const Field noisy = AddNoise(MakeFolds(gain.grid), 10);
  ModelOptions options;
  options.weights = {8, 5};
  options.noiseLevel = 10;
  options.lowerBound = 70;
  const Field expected = Denoise({noisy, {}}, options).image;
  options.weights = {8e6, 5e6};
  options.noiseLevel = 1e4;
  for (const Algorithm algorithm : {Algorithm::PrimalDual, Algorithm::ADMM, Algorithm::DouglasRachford})
  {
    options.solver.algorithm = algorithm;
    EXPECT_LT(GetRMSDifference(Reconstruct({Apply(gain, noisy), {}}, gain, options).image, expected), 0.2) << algorithm;
  }
}

TEST(Reconstruct, ChoosesItsWeightsWithAndWithoutTheNoiseLevel)
{
  const Gain gain;
  const Field truth = MakeFolds(gain.grid);
  const Field noisy = AddNoise(truth, 10);
  const double reference = GetRMSDifference(Denoise({noisy, {}}).image, truth);
  const ModelResult blind = Reconstruct({Apply(gain, noisy), {}}, gain);
  EXPECT_LT(GetRMSDifference(blind.image, truth), 1.25 * reference);
  EXPECT_NEAR(blind.summary.noiseLevel, 1e4, 2500);
  ModelOptions options;
  options.noiseLevel = 1e4;
  EXPECT_LT(GetRMSDifference(Reconstruct({Apply(gain, noisy), {}}, gain, options).image, truth), 1.08 * reference);
}

TEST(Reconstruct, WarnsIfTheDataAreMissedByFarMoreThanTheirNoise)
{
  const Gain gain;
  const MaskedField data{Apply(gain, AddNoise(MakeFolds(gain.grid), 10)), {}};
  ModelOptions options;
  options.weights = {1.5e7, 2e7};
  options.noiseLevel = 1e4;
  const Summary right = Reconstruct(data, gain, options).summary;
  EXPECT_NEAR(right.misfit, 1, 0.15);
  EXPECT_TRUE(right.warnings.empty());
  options.noiseLevel = 2e3;
  const Summary wrong = Reconstruct(data, gain, options).summary;
  EXPECT_NEAR(wrong.misfit, 5, 0.75);
  EXPECT_EQ(wrong.warnings.size(), 1);
}

TEST(Reconstruct, KeepsTheEntriesOfTensors)
{
  Gain gain;
  gain.grid = {{10, 9, 1, 1}};
  gain.components = 3;
  ModelOptions options;
  options.regularizer = std::make_shared<TensorTGVRegularizer>();
  options.weights = {1e3, 1e3};
  const Field tensors = MakeRamps(gain.grid, 3);
  EXPECT_LT(GetRMSDifference(Reconstruct({Apply(gain, tensors), {}}, gain, options).image, tensors), 0.05);
}

TEST(Reconstruct, RefusesAWrongAdjointOrShape)
{
  Gain gain;
  EXPECT_THAT(
      [&] {
        Reconstruct({Field(Grid{{5, 4, 1, 1}}), {}}, gain);
      },
      ThrowsMessage<Error>(HasSubstr("are 5 x 4")));
  gain.adjointGain = 1;
  EXPECT_THAT([&] { Reconstruct({gain.MakeRange(), {}}, gain); }, ThrowsMessage<Error>(HasSubstr("adjoint test")));
}

} // namespace

} // namespace hotv::test
