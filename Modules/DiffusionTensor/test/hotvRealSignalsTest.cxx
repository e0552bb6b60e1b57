#include "hotvError.h"
#include "hotvNoiseDescription.h"
#include "hotvRefine.h"
#include "hotvSignalModel.h"
#include "hotvTestDiffusion.h"
#include "hotvTestHead.h"

#include <gmock/gmock.h>

namespace hotv::test
{

namespace
{

using ::testing::ElementsAre;

const Grid Block{{24, 24, 8, 1}, {2, 2, 2, 1}};

/** The RMS error of the entries in a slice, in 1e-3 mm^2/s. */
double GetError(const Field& tensors, Index slice)
{
  const Box box{{0, 0, slice, 0}, {Block.size[0], Block.size[1], 1, 1}};
  return 1e3 * GetRMSDifference(Crop(tensors, box), Crop(MakeBundle(Block), box));
}

void ScaleSlice(MaskedField& signals, int volume, Index slice, float factor)
{
  for (float& value : std::span(signals.values.GetComponent(volume) + slice * Block.GetStride(2), Block.GetStride(2)))
    value *= factor;
}

TEST(RealSignals, SevenVolumesShowTheirNoiseBesideFineAnatomy)
{
  GradientTable table = MakeTable(6);
  table.bValues.erase(table.bValues.begin());
  table.directions.erase(table.directions.begin());
  MaskedField signals = Acquire(MakeBundle(Block), table);
  // The brightness changes from voxel to voxel by three times the noise, as it does in the cortex.
  const Field texture = MakeNoise(Block, 1, 9);
  for (int n = 0; n < 7; ++n)
    for (Index i = 0; i < Block.GetNumberOfVoxels(); ++i)
      signals.values.GetComponent(n)[i] *= 1 + 0.15F * texture.GetValues()[i];
  signals.values = AddNoise(signals.values, 2);
  EXPECT_NEAR(ReconstructTensors(signals, table).summary.noiseLevel, 2, 0.25);
}

TEST(RealSignals, TheSecondStageImprovesOnItsPilotInAnyFrame)
{
  const GradientTable table = MakeTable(12, {700, 1400});
  // Curved anatomy without flat parts, which the regulariser alone renders worst.
  Field truth = MakeBundle(Block);
  ForEachVoxel(Block.size,
               [&](const Coordinates& at)
               {
                 const auto wave = [&](int a, double pace) { return std::sin(pace * static_cast<double>(at[a])); };
                 truth.GetComponent(0)[Block.ToOffset(at)] += static_cast<float>(2e-4 * wave(0, 1.3) * wave(1, 0.9));
               });
  const MaskedField signals = Acquire(truth, table, 5);
  const ModelResult refined = ReconstructTensors(signals, table);
  EXPECT_THAT(refined.summary.findings.at("second_stage"), ElementsAre(1));
  TensorOptions given;
  given.weights = refined.summary.weights;
  const ModelResult pilot = ReconstructTensors(signals, table, given);
  EXPECT_FALSE(pilot.summary.findings.contains("second_stage"));
  const double error = GetRMSDifference(refined.image, truth);
  EXPECT_LT(error, 0.97 * GetRMSDifference(pilot.image, truth));

  GradientTable turned = table;
  for (auto& [x, y, z] : turned.directions)
    std::swap(x, z);
  const Field other = ReconstructTensors(signals, turned).image;
  Field back = other;
  for (int c = 0; const int from : {5, 4, 2, 3, 1, 0})
    std::copy_n(other.GetComponent(from), Block.GetNumberOfVoxels(), back.GetComponent(c++));
  EXPECT_LT(GetRMSDifference(back, refined.image), 0.02 * error);
}

TEST(RealSignals, TheSecondStageTakesTheVolumesInAnyOrder)
{
  const GradientTable table = MakeTable(12, {1000});
  const MaskedField signals = Acquire(MakeBundle(Block), table, 5);
  const Field pilot = detail::SignalModel(table, 1).Fit(Acquire(MakeBundle(Block), table, 2).values,
                                                        Mask(Block.GetNumberOfVoxels(), 1));
  const auto refine = [&](const MaskedField& measured, const GradientTable& directions)
  {
    const detail::SignalModel model(directions, 1);
    const MaskedField inside{measured.values, Mask(Block.GetNumberOfVoxels(), 1)};
    const auto [contrasts, expected] = model.TakeContrasts(inside, pilot, {5, false});
    const Field shrunk =
        detail::ShrinkAtLevels({contrasts, {}}, expected, {5, {}}, {}, model.GetContrasts().directional, 1);
    Field tensors = pilot;
    model.FollowContrasts(inside, Combine(1, shrunk, -1, expected), {5, false}, tensors);
    return tensors;
  };
  GradientTable reversed = table;
  std::ranges::reverse(reversed.bValues);
  std::ranges::reverse(reversed.directions);
  MaskedField backward = signals;
  for (int n = 0, count = signals.values.GetNumberOfComponents(); n < count; ++n)
    std::copy_n(signals.values.GetComponent(n), Block.GetNumberOfVoxels(), backward.values.GetComponent(count - 1 - n));
  const Field refined = refine(signals, table);
  EXPECT_LT(GetRMSDifference(refine(backward, reversed), refined), 1e-3 * GetRMSDifference(pilot, refined));
}

TEST(RealSignals, NoiseThatVariesByPlaceIsFollowed)
{
  const Grid grid{{64, 40, 10, 1}};
  const GradientTable table = MakeTable(12);
  const Field truth = MakeBundle(grid);
  MaskedField signals = Acquire(truth, table);
  const Field noise = MakeNoise(grid, 14);
  for (std::size_t i = 0; i < noise.GetValues().size(); ++i)
    signals.values.GetValues()[i] +=
        noise.GetValues()[i] * static_cast<float>(std::pow(6.0, static_cast<double>(i % 64) / 63));
  TensorOptions options;
  options.noise = NoiseType::Gaussian;
  const ModelResult described = ReconstructTensors(signals, table, options);
  EXPECT_TRUE(NoiseDescription::FromText(described.summary.noiseDescription).variesByPlace);
  options.noiseLevel = described.summary.noiseLevel;
  EXPECT_LT(GetRMSDifference(described.image, truth),
            0.9 * GetRMSDifference(ReconstructTensors(signals, table, options).image, truth));
}

TEST(RealSignals, CorrelatedNoiseGetsLargerWeights)
{
  const Grid grid{{32, 32, 12, 1}};
  const GradientTable table = MakeTable(12);
  const Field truth = MakeBundle(grid);
  MaskedField signals = Acquire(truth, table);
  const Field noise = MakeSmoothNoise({{32, 32, 12, 14}}, 2);
  for (std::size_t i = 0; i < noise.GetValues().size(); ++i)
    signals.values.GetValues()[i] += 3 * noise.GetValues()[i];
  TensorOptions options;
  const ModelResult described = ReconstructTensors(signals, table, options);
  EXPECT_NEAR(described.summary.noiseLevel, 3, 0.45);
  options.noiseLevel = 3;
  EXPECT_LT(GetRMSDifference(described.image, truth),
            0.8 * GetRMSDifference(ReconstructTensors(signals, table, options).image, truth));
}

TEST(RealSignals, ASampleThatIsNaNIsLeftOutByItself)
{
  const GradientTable table = MakeTable(12);
  MaskedField exact = Acquire(MakeBundle(Block), table);
  ScaleSlice(exact, 5, 3, std::nanf(""));
  TensorOptions plain;
  plain.method = TensorMethod::Fit;
  const ModelResult fitted = ReconstructTensors(exact, table, plain);
  EXPECT_LT(GetError(fitted.image, 3), 1e-4);
  EXPECT_THAT(fitted.summary.findings.at("missing_samples"), ElementsAre(24 * 24));
  EXPECT_NEAR(FitUnweightedSignal(exact.values, table, fitted.image).GetValues()[3 * 24 * 24], 100, 0.01);

  // Without its unweighted samples a voxel has no fit of its own, and only the neighbours can tell its tensor.
  MaskedField noisy = Acquire(MakeBundle(Block), table, 2);
  for (const int volume : {0, 1})
    ScaleSlice(noisy, volume, 3, std::nanf(""));
  for (Index slice = 0; slice < Block.size[2]; ++slice)
    ScaleSlice(noisy, 9, slice, std::nanf(""));
  EXPECT_THAT(GetTensor(ReconstructTensors(noisy, table, plain).image, 3 * 24 * 24), ::testing::Each(0));
  const Field direct = ReconstructTensors(noisy, table).image;
  EXPECT_LT(GetError(direct, 3), 2 * GetError(direct, 6));

  std::fill(noisy.values.GetComponent(0), noisy.values.GetComponent(2), std::nanf(""));
  EXPECT_THAT([&] { ReconstructTensors(noisy, table); },
              ::testing::ThrowsMessage<Error>(::testing::HasSubstr("determine no tensor")));
}

TEST(RealSignals, OutlierSlicesAreFoundAndCountForNothing)
{
  const GradientTable table = MakeTable(12);
  MaskedField signals = Acquire(MakeBundle(Block), table, 2);
  const ModelResult sound = ReconstructTensors(signals, table);
  EXPECT_FALSE(sound.summary.findings.contains("outlier_slices"));
  ScaleSlice(signals, 4, 2, 0.3F);
  ScaleSlice(signals, 4, 4, 0.75F);
  ScaleSlice(signals, 11, 7, 0);
  const ModelResult result = ReconstructTensors(signals, table);
  EXPECT_THAT(result.summary.findings.at("outlier_slices"), ElementsAre(4, 2, 4, 4, 11, 7));
  EXPECT_LT(GetError(result.image, 2), 1.3 * GetError(sound.image, 2));
  TensorOptions options;
  options.rejectsOutliers = false;
  EXPECT_GT(GetError(ReconstructTensors(signals, table, options).image, 2), 3 * GetError(sound.image, 2));
}

TEST(RealSignals, HighShellsAreNamedAndCanBeLeftOut)
{
  const GradientTable table = MakeTable(20, {1000, 2500});
  MaskedField signals = Acquire(MakeBundle(Block), table);
  for (int n = 3; n < 22; n += 2) // kurtosis
    for (Index slice = 0; slice < Block.size[2]; ++slice)
      ScaleSlice(signals, n, slice, 1.8F);
  TensorOptions options;
  options.method = TensorMethod::Fit;
  const ModelResult all = ReconstructTensors(signals, table, options);
  EXPECT_THAT(all.summary.findings.at("high_shells"), ElementsAre(2500));
  EXPECT_GT(GetError(all.image, 3), 0.05);
  options.maximumBValue = 1000;
  const ModelResult low = ReconstructTensors(signals, table, options);
  EXPECT_FALSE(low.summary.findings.contains("high_shells"));
  EXPECT_LT(GetError(low.image, 3), 1e-4);
  options.maximumBValue = 500;
  EXPECT_THAT(
      [&] { ReconstructTensors(signals, table, options); },
      ::testing::ThrowsMessage<Error>(::testing::HasSubstr("up to a b-value of 500, there are fewer than six")));

  // Fixed tissue decays so slowly that the same shell suits a tensor.
  options.maximumBValue = 3000;
  const ModelResult fixed = ReconstructTensors(Acquire(Scale(MakeBundle(Block), 0.3), table), table, options);
  EXPECT_FALSE(fixed.summary.findings.contains("high_shells"));
}

TEST(RealSignals, TheBrainOfAHeadIsTakenUnlessTheObjectIsAskedFor)
{
  const Grid grid = FitHead(4, 4, 4);
  const Head head(grid);
  const GradientTable table = MakeTable(6);
  MaskedField signals{Acquire(MakeBundle(grid), table).values, {}};
  for (std::size_t i = 0; i < signals.values.GetValues().size(); ++i)
    signals.values.GetValues()[i] *= head.magnitude.GetValues()[i % head.brain.size()];
  TensorOptions options;
  options.method = TensorMethod::Fit;
  const auto score = [&]
  {
    const Field tensors = ReconstructTensors(signals, table, options).image;
    Mask mask(head.brain.size());
    std::transform(tensors.GetComponent(0), tensors.GetComponent(1), mask.begin(),
                   [](float value) { return value != 0; });
    return head.Score(mask);
  };
  EXPECT_GT(score(), 0.97);
  options.maskMethod = MaskMethod::Object;
  EXPECT_LT(score(), 0.95);
}

} // namespace

} // namespace hotv::test
