#include "hotvError.h"
#include "hotvMRIReconstructionImageFilter.h"
#include "hotvTGVRegularizer.h"
#include "hotvTestFilters.h"
#include "hotvTestKSpace.h"

#include <gtest/gtest.h>

namespace hotv::test
{
namespace
{

const Grid Slice{{48, 46, 1, 1}};

Field Reconstruct(const KSpace& scan, MRIMethod method = MRIMethod::Regularized)
{
  return ReconstructMRI(scan, {{}, method}).image;
}

TEST(MRI, FullySampledDataGiveBackTheImage)
{
  for (const Grid& grid : {Slice, Grid{{16, 18, 7, 1}}})
  {
    const Field truth = MakeObject(grid);
    const KSpace scan = ScanLines(truth, 4, 1, 0, 1e-3);
    EXPECT_LT(GetRMSDifference(Reconstruct(scan, MRIMethod::Sense), truth), 0.01);
    EXPECT_LT(GetError(Reconstruct(scan, MRIMethod::SumOfSquares), truth), 1e-4);
    // With so few coils, sharp edges pass for a little noise unless its level is given.
    EXPECT_LT(GetError(Reconstruct(scan), truth), 0.02);
    MRIOptions options;
    options.noiseLevel = 1e-3;
    EXPECT_LT(GetRMSDifference(ReconstructMRI(scan, options).image, truth), 0.02);
  }
  const Field truth = MakeObject({{48, 48, 1, 1}});
  EXPECT_LT(GetError(Reconstruct(ScanSpokes(truth, 4, 80, 0), MRIMethod::SumOfSquares), truth), 0.1);
}

TEST(MRI, BeatsTheBaselinesWithGivenOrEstimatedSensitivities)
{
  const Field truth = MakeObject({{48, 48, 1, 1}});
  for (KSpace scan : {ScanLines(truth, 8, 2, 13, 4), ScanSpokes(truth, 8, 14, 4)})
  {
    const ModelResult given = ReconstructMRI(scan);
    EXPECT_NEAR(given.summary.noiseLevel, 4, 0.4);
    const double error = GetError(given.image, truth);
    EXPECT_LT(error, 0.8 * GetError(Reconstruct(scan, MRIMethod::Sense), truth));
    EXPECT_LT(error, 0.5 * GetError(Reconstruct(scan, MRIMethod::SumOfSquares), truth));
    scan.sensitivities = {};
    EXPECT_LT(GetError(Reconstruct(scan), truth), 1.3 * error);
  }
}

TEST(MRI, TheImageKeepsTheUnitsOfTheData)
{
  KSpace scan = ScanLines(MakeObject(Slice), 4, 2, 7, 2);
  const Field expected = Reconstruct(scan);
  scan.samples = Scale(scan.samples, 0x1p-20);
  scan.sensitivities = Scale(scan.sensitivities, 0x1p10);
  EXPECT_LT(GetRMSDifference(Scale(Reconstruct(scan), 0x1p30), expected), 0.01);
}

TEST(MRI, ICTGVBeatsSpaceTimeTGVWhichBeatsFrameByFrame)
{
  const Grid grid{{48, 48, 1, 16}};
  const Field truth = MakeObject(grid);
  for (const int acceleration : {8, 16})
  {
    const KSpace scan = ScanLines(truth, 8, acceleration, 1, 1);
    Field frames = truth;
    for (Index t = 0; t < grid.size[3]; ++t)
    {
      KSpace one = scan;
      one.samples = Crop(scan.samples, {{0, 0, 0, t}, {48, 48, 1, 1}});
      MRIOptions quick;
      quick.solver.maximumIterations = 300;
      CopyBox(ReconstructMRI(one, quick).image, {{}, {48, 48, 1, 1}}, frames, {0, 0, 0, t});
    }
    MRIOptions options;
    options.regularizer = std::make_shared<TGVRegularizer>();
    const double spaceTime = GetError(ReconstructMRI(scan, options).image, truth);
    std::vector<Field> parts;
    const Field image = ReconstructMRI(scan, {}, &parts).image;
    EXPECT_LT(GetError(image, truth), spaceTime) << acceleration;
    EXPECT_LT(spaceTime, GetError(frames, truth)) << acceleration;
    EXPECT_LT(GetLargestDifference(Combine(1, parts.at(0), 1, parts.at(1)), image), 1e-3);
  }
}

TEST(MRI, WhiteningHelpsAndCompressionCostsLittle)
{
  const Field truth = MakeObject(Slice);
  KSpace scan = ScanLines(truth, 12, 2, 13, 0);
  // One source of noise reaches all coils.
  const auto makeNoise = [](const Grid& grid, std::uint64_t seed)
  {
    Field noise = MakeNoise(grid, 24, seed);
    const Field shared = MakeNoise(grid, 2, seed + 1);
    for (std::size_t i = 0; i < noise.GetValues().size(); ++i)
      noise.GetValues()[i] += 12 * shared.GetValues()[i % shared.GetValues().size()];
    return noise;
  };
  std::ranges::transform(scan.samples.GetValues(), makeNoise(Slice, 5).GetValues(), scan.samples.GetComponent(0),
                         [](float sample, float noise) { return sample != 0 ? sample + noise : 0; });
  const double plain = GetError(Reconstruct(scan), truth);
  scan.noise = makeNoise({{2000, 1, 1, 1}}, 9);
  const double whitened =
      GetError(ReconstructMRI(scan, {{}, MRIMethod::Regularized, MRIPreset::Cine, 12}).image, truth);
  EXPECT_LT(whitened, 0.6 * plain);
  EXPECT_LT(GetError(Reconstruct(scan), truth), 1.15 * whitened);
  scan.sensitivities = {};
  EXPECT_LT(GetError(Reconstruct(scan), truth), 0.05);
  EXPECT_THROW(ReconstructMRI(scan, {{}, MRIMethod::Sense, MRIPreset::Cine, 13}), Error);
}

TEST(MRIFilter, TakesCoilsAlongAnAxisAndStreamsSlices)
{
  using Input = itk::Image<std::complex<float>, 4>;
  const Field truth = MakeObject(Slice);
  KSpace scan = ScanLines(truth, 4, 2, 13, 2);
  scan.sensitivities = {};
  const Field expected = Reconstruct(scan);

  Field stacked({{48, 46, 3, 4}}, 2);
  for (int c = 0; c < 8; ++c)
    for (Index z = 0; z < 3; ++z)
      std::copy(scan.samples.GetComponent(c), scan.samples.GetComponent(c + 1),
                stacked.GetComponent(c % 2) + stacked.GetGrid().ToOffset({0, 0, z, c / 2}));
  const auto image = ToImage<Input>(stacked);
  const auto filter = MRIReconstructionImageFilter<Input>::New();
  filter->SetInput(image);
  filter->SetAxisRole(2, AxisRole::Separate);
  filter->SetAxisRole(3, AxisRole::Channels);
  const Field slices = Stream(filter->GetOutput(), 3);
  ASSERT_EQ(slices.GetGrid().size, (Coordinates{48, 46, 3, 1}));
  EXPECT_EQ(filter->GetOutput()->GetBufferedRegion().GetSize(2), 1);
  for (Index z = 0; z < 3; ++z)
    EXPECT_LT(GetLargestDifference(Crop(slices, {{0, 0, z}, Slice.size}), expected), 1e-3);
}

} // namespace
} // namespace hotv::test
