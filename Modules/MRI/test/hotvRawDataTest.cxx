// Scans as scanners make them: few calibration lines, folded objects, late gradients and doubtful noise scans.

#include "hotvError.h"
#include "hotvICTGVRegularizer.h"
#include "hotvReconstructMRI.h"
#include "hotvTestKSpace.h"

#include <gmock/gmock.h>

namespace hotv::test
{
namespace
{

using ::testing::DoubleNear;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::IsEmpty;
using ::testing::Pointwise;

const Grid Slice{{64, 64, 1, 1}};

/** Keeps every so many-th line, and so many in the centre. */
void KeepLines(Field& samples, Index every, Index central)
{
  const Coordinates& size = samples.GetGrid().size;
  for (Index i = 0; i < std::ssize(samples.GetValues()); ++i)
    if (const Index y = i / size[0] % size[1] - size[1] / 2; y % every != 0 && std::abs(2 * y + 1) > central)
      samples.GetValues()[i] = 0;
}

TEST(Sensitivities, NeverCutTheObjectHoweverSmallTheBlock)
{
  const Field truth = MakeObject(Slice);
  for (const Index block : {6, 8, 12, 16, 24})
  {
    KSpace scan = ScanLines(truth, 8, 1, 0, 1);
    scan.sensitivities = {};
    for (Index i = 0; i < std::ssize(scan.samples.GetValues()); ++i)
      if (const Index x = i % 64, y = i / 64 % 64;
          (x + y) % 2 != 0 && std::max(std::abs(2 * x - 63), std::abs(2 * y - 63)) > block)
        scan.samples.GetValues()[i] = 0;
    const std::vector<Field> sets = EstimateSensitivitySets(scan);
    EXPECT_TRUE(std::ranges::equal(detail::FindMeasured(sets[0]), detail::FindMeasured(truth), std::greater_equal<>()))
        << block;
    EXPECT_LT(GetError(ReconstructMRI(scan).image, truth), 0.04) << block;
  }
}

class FoldedObject : public ::testing::TestWithParam<Index>
{
protected:
  /** Every second line of a field of view that is twice as large as that of the scan. */
  FoldedObject()
  {
    const Grid wide{{48, 96, 1, GetParam()}};
    Field object(wide, 2);
    CopyBox(MakeObject({{48, 88, 1, GetParam()}}), {{}, {48, 88, 1, GetParam()}}, object, {0, 4});
    const Field all = ScanLines(object, 8, 1, 0, 0.5).samples;
    scan.samples = Field({{48, 48, 1, GetParam()}}, 16);
    for (Index y = 0; y < 48; ++y)
      CopyBox(all, {{0, 2 * y}, {48, 1, 1, GetParam()}}, scan.samples, {0, y});
    truth = ReconstructMRI(scan, {{}, MRIMethod::SumOfSquares}).image;
    KeepLines(scan.samples, 2, 24);
  }

  KSpace scan;
  Field truth;
};

TEST_P(FoldedObject, GetsASecondSetWithoutWhichItIsWrong)
{
  MRIOptions options;
  std::vector<Field> sets;
  options.sensitivityObserver = [&](const std::vector<Field>& used) { sets = used; };
  std::vector<Field> parts;
  const ModelResult two = ReconstructMRI(scan, options, &parts);
  ASSERT_EQ(sets.size(), 2);
  EXPECT_THAT(two.summary.findings.at("sensitivity_sets"), ElementsAre(2));
  EXPECT_THAT(two.summary.warnings, IsEmpty());
  EXPECT_LT(GetError(two.image, truth), 0.04);
  if (GetParam() > 1)
  {
    EXPECT_LT(GetLargestDifference(Combine(1, parts.at(0), 1, parts.at(1)), two.image), 1e-3);
  }

  scan.sensitivities = sets[0];
  const ModelResult one = ReconstructMRI(scan);
  EXPECT_GT(GetError(one.image, truth), 1.5 * GetError(two.image, truth));
  EXPECT_GT(one.summary.misfit, 1.5 * two.summary.misfit);
  scan.secondSensitivities = sets[1];
  EXPECT_LT(GetError(ReconstructMRI(scan).image, truth), 0.04);
  EXPECT_LT(MeasureAdjointError(*MakeEncodingOperator(scan)), 1e-4);
  scan.sensitivities = {};
  EXPECT_THROW(scan.Validate(), Error);
}

INSTANTIATE_TEST_SUITE_P(Frames, FoldedObject, ::testing::Values(1, 4));

TEST(Sensitivities, AreOneSetForAnObjectThatFits)
{
  EXPECT_EQ(EstimateSensitivitySets(ScanLines(MakeObject(Slice), 8, 2, 24, 1)).size(), 1);
}

/** Spokes at the golden angle, or spread over a sphere, that reach 0.8 of the way to the border. */
Field MakeSpokes(const Grid& image, Index spokes, const std::array<float, 6>& delays)
{
  const int axes = image.GetNumberOfAxes();
  Field trajectory({{image.size[0] * 8 / 5, spokes, 1, 1}}, axes);
  const Index middle = trajectory.GetGrid().size[0] / 2;
  const auto& [xx, yy, xy, zz, xz, yz] = delays;
  for (Index n = 0; n < spokes; ++n)
  {
    const float z = axes == 3 ? (static_cast<float>(n) + 0.5F) / static_cast<float>(spokes) : 0;
    const std::complex<float> xAndY =
        std::polar(std::sqrt(1 - z * z), (axes == 3 ? 2.39996F : 1.94161F) * static_cast<float>(n));
    const std::array step{xAndY.real() / 2, xAndY.imag() / 2, z / 2};
    const std::array shift{xx * step[0] + xy * step[1] + xz * step[2], xy * step[0] + yy * step[1] + yz * step[2],
                           xz * step[0] + yz * step[1] + zz * step[2]};
    for (Index i = 0; i < trajectory.GetGrid().size[0]; ++i)
      for (int a = 0; a < axes; ++a)
        trajectory.GetComponent(a)[trajectory.GetGrid().ToOffset({i, n})] =
            static_cast<float>(i - middle) * step[a] + shift[a];
  }
  return trajectory;
}

KSpace ScanLate(const Field& truth, int coils, Index spokes, const std::array<float, 6>& delays)
{
  const Grid& grid = truth.GetGrid();
  const Field late = MakeSpokes(grid, spokes, delays);
  KSpace scan{MakeNoise(late.GetGrid(), 2 * coils), late, grid, MakeCoils(grid, coils)};
  Acquire(scan, truth, 1);
  scan.trajectory = MakeSpokes(grid, spokes, {});
  return scan;
}

TEST(GradientDelays, AreFoundInAPlaneAndInAVolume)
{
  const auto find = [](const KSpace& scan) {
    return ReconstructMRI(scan, {{}, MRIMethod::SumOfSquares}).summary.findings.at("gradient_delays");
  };
  for (const int coils : {1, 6})
    for (const std::array<float, 6>& delays :
         {std::array<float, 6>{}, {0.3F, -0.2F, 0.1F}, {-2.5F, -1.8F, 0}, {1.5F, 3, -0.3F}})
      EXPECT_THAT(find(ScanLate(MakeObject(Slice), coils, 33, delays)),
                  Pointwise(DoubleNear(0.03), std::vector<double>(delays.begin(), delays.begin() + 3)))
          << coils;
  const std::array delays{0.8F, 0.5F, 0.1F, 1.2F, -0.1F, 0.0F};
  EXPECT_THAT(find(ScanLate(MakeObject({{20, 20, 20, 1}}), 4, 150, delays)),
              Pointwise(DoubleNear(0.03), std::vector<double>(delays.begin(), delays.end())));
}

TEST(GradientDelays, AreCorrectedOrElseWarnedOf)
{
  const Field truth = MakeObject(Slice);
  const KSpace scan = ScanLate(truth, 6, 41, {1.2F, 1.8F, 0.2F});
  const ModelResult corrected = ReconstructMRI(scan);
  EXPECT_LT(GetError(corrected.image, truth), 1.1 * GetError(ReconstructMRI(ScanLate(truth, 6, 41, {})).image, truth));
  EXPECT_THAT(corrected.summary.warnings, IsEmpty());
  MRIOptions options;
  options.correctsDelays = false;
  const ModelResult nominal = ReconstructMRI(scan, options);
  EXPECT_GT(GetError(nominal.image, truth), 2 * GetError(corrected.image, truth));
  EXPECT_THAT(nominal.summary.warnings, ElementsAre(HasSubstr("a wrong trajectory")));
}

TEST(NoiseScan, IsBelievedUnlessTheSamplesContradictIt)
{
  KSpace scan = ScanLines(MakeObject(Slice), 8, 2, 12, 3);
  for (const double stated : {0.0, 0.3, 3.3, 30.0})
  {
    scan.noise = Scale(MakeNoise({{4000, 1, 1, 1}}, 16), stated);
    const Summary summary = PlanMRI(scan);
    EXPECT_NEAR(summary.noiseLevel, stated == 3.3 ? 3.3 : 3, stated == 3.3 ? 0.05 : 0.3) << stated;
    EXPECT_EQ(summary.warnings.size(), stated == 3.3 ? 0 : 1) << stated;
  }
}

TEST(Misfit, IsNearOneUnlessTheObjectMoves)
{
  KSpace scan = ScanLines(MakeObject(Slice), 8, 2, 12, 2);
  const Summary still = ReconstructMRI(scan).summary;
  EXPECT_NEAR(still.misfit, 0.95, 0.15);
  EXPECT_THAT(still.warnings, IsEmpty());
  for (Index i = 0; i < std::ssize(scan.samples.GetValues()); ++i)
    scan.samples.GetValues()[i] *= i / 64 % 64 % 3 == 0 ? -1 : 1;
  EXPECT_THAT(ReconstructMRI(scan).summary.warnings, ElementsAre(HasSubstr("motion")));
}

TEST(HeldOutSamples, ChooseACostOfPhaseOnlyWhereThePhaseIsSmooth)
{
  Field truth = MakeObject(Slice);
  const KSpace smooth = ScanLines(truth, 2, 3, 10, 1);
  const ModelResult chosen = ReconstructMRI(smooth);
  EXPECT_THAT(chosen.summary.findings.at("phase_cost"), ElementsAre(4));
  MRIOptions options;
  options.weights = chosen.summary.weights;
  EXPECT_LT(GetError(chosen.image, truth), 0.9 * GetError(ReconstructMRI(smooth, options).image, truth));
  options.phaseCost = 4;
  EXPECT_EQ(GetLargestDifference(ReconstructMRI(smooth, options).image, chosen.image), 0);

  for (Index i = 0; i < Slice.GetNumberOfVoxels(); ++i)
    if ((i / 64 / 5 + i % 64 / 7) % 3 == 0)
      detail::GetCoil(truth).Set(i, detail::GetCoil(truth)[i] * std::complex(0.0F, 1.0F));
  EXPECT_THAT(PlanMRI(ScanLines(truth, 4, 2, 10, 1)).findings.at("phase_cost"), ElementsAre(1));
}

TEST(HeldOutSamples, CorrectWeightsFromAWrongNoiseLevel)
{
  const Field truth = MakeObject(Slice);
  const KSpace scan = ScanLines(truth, 4, 3, 10, 1);
  MRIOptions options;
  options.noiseLevel = 20;
  // The first guess is then 70 times as strong.
  EXPECT_LT(GetError(ReconstructMRI(scan, options).image, truth), 1.6 * GetError(ReconstructMRI(scan).image, truth));
}

TEST(HeldOutSamples, ChooseTheTimeRatiosWithTheLeastError)
{
  const Grid grid{{48, 48, 1, 12}};
  const auto choose = [&](Index drift)
  {
    const Field still = MakeObject({{48, 48, 1, 1}});
    Field frames(grid, 2);
    for (int c = 0; c < 2; ++c)
      for (Index t = 0; t < grid.size[3]; ++t)
        std::rotate_copy(still.GetComponent(c), still.GetComponent(c) + 48 * (drift * t % 5), still.GetComponent(c + 1),
                         frames.GetComponent(c) + grid.ToOffset({0, 0, 0, t}));
    const KSpace scan = ScanLines(frames, 6, 4, 3, 1);
    std::map<double, double> ratioByError;
    for (const double ratio : {2, 4, 8})
    {
      MRIOptions options;
      options.regularizer = std::make_shared<ICTGVRegularizer>(std::array{ratio, ratio / 8}, 3);
      ratioByError[GetError(ReconstructMRI(scan, options).image, frames)] = ratio;
    }
    const double chosen = PlanMRI(scan).parameters.at("time_ratios")[0];
    EXPECT_EQ(chosen, ratioByError.begin()->second) << drift;
    return chosen;
  };
  EXPECT_GT(choose(0), choose(2));
}

TEST(KeptSamples, AreThoseOfTheResult)
{
  const KSpace scan = ScanLines(MakeObject(Slice), 1, 2, 10, 5);
  MRIOptions options;
  options.keepsSamples = true;
  KSpace again = scan;
  Acquire(again, ReconstructMRI(scan, options).image, 0);
  EXPECT_LT(GetLargestDifference(again.samples, scan.samples), 0.01);
  Acquire(again, ReconstructMRI(scan).image, 0);
  EXPECT_GT(GetLargestDifference(again.samples, scan.samples), 5);
  EXPECT_THROW(ReconstructMRI(ScanSpokes(MakeObject(Slice), 2, 20, 1), options), Error);
}

} // namespace
} // namespace hotv::test
