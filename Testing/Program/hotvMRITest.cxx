#include "detail/hotvRawScan.h"
#include "hotvKSpace.h"
#include "hotvProgramRuns.h"

#include <gmock/gmock.h>

#include <complex>

namespace hotv::test
{
namespace
{

namespace fs = std::filesystem;
using ::testing::ElementsAre;
using MRI = InTemporaryFolder;

TEST_F(MRI, ReconstructsASliceInEveryForm)
{
  ASSERT_TRUE(Succeeds(RunHOTV({"phantom", "mri", "raw/", "--size", "96,96"})));
  const auto run = [](const std::string& output, const Words& more) {
    return RunAndReport({"mri", "raw/kspace.cfl", output}, more);
  };
  EXPECT_EQ(run("given.nii", {"--sensitivities", "raw/sensitivities.cfl"})["regularizer"], "tgv");
  run("estimated.nii", {});
  run("sense.nii", {"--regularizer", "none"});
  run("squares.nii", {"--baseline", "sum-of-squares"});
  const auto getError = [](const std::string& name) { return GetDistance(name, "raw/truth.nii.gz"); };
  EXPECT_LT(getError("estimated.nii"), 1.3 * getError("given.nii"));
  EXPECT_LT(getError("estimated.nii"), getError("sense.nii"));
  EXPECT_LT(getError("sense.nii"), getError("squares.nii"));

  run("complex.nii", {"--values", "complex"});
  run("phase.nii", {"--values", "phase"});
  run("image.cfl", {});
  run("dicom/", {"--spacing", "2,2"});
  const std::vector<float> parts = GetValues(ReadImage("complex.nii"));
  EXPECT_EQ(ReadFile("complex.nii")[70], 32); // NIfTI's complex type
  EXPECT_EQ(ReadFile("image.cfl"),
            std::string(reinterpret_cast<const char*>(parts.data()), sizeof(float) * parts.size()));
  const std::size_t voxel = 48 * 96 + 30;
  EXPECT_LT(
      std::abs(std::polar(GetValues(ReadImage("estimated.nii"))[voxel], GetValues(ReadImage("phase.nii"))[voxel]) -
               std::complex(parts[2 * voxel], parts[2 * voxel + 1])),
      1e-3);
  EXPECT_LT(GetDistance("dicom/", "estimated.nii"), 0.01);
  EXPECT_EQ(ReadImage("dicom/")->GetSpacing()[0], 2);
  // That image is k-space of one coil too.
  EXPECT_TRUE(Succeeds(RunHOTV({"mri", "complex.nii", "again.nii", "--baseline", "sum-of-squares"})));
}

TEST_F(MRI, FramesGetICTGVWithItsPresetsAndParts)
{
  ASSERT_TRUE(Succeeds(RunHOTV({"phantom", "cine", "raw/", "--size", "48,48,12"})));
  const Words words{"mri", "raw/kspace.cfl", "out.nii", "--sensitivities", "raw/sensitivities.cfl", "--max-iterations",
                    "100"};
  const nlohmann::json cine =
      RunAndReport(words, {"--preset", "cine", "--parts", "slow.nii,fast.cfl", "--preview", "out.png"});
  EXPECT_THAT(cine["time_ratios"].get<std::vector<double>>(), ElementsAre(4, 0.5));
  EXPECT_TRUE(fs::exists("out.png"));
  // The complex parts add up to the image, so their magnitudes and its own make a triangle.
  const Field fast = detail::OpenRawScan("fast.cfl", {}).samples.read(0);
  const std::vector<float> slow = GetValues(ReadImage("slow.nii"));
  const std::vector<float> whole = GetValues(ReadImage("out.nii"));
  double excess = 0;
  for (std::size_t i = 0; i < whole.size(); ++i)
    excess = std::max<double>(excess, std::abs(whole[i] - slow[i]) -
                                          std::hypot(fast.GetComponent(0)[i], fast.GetComponent(1)[i]));
  EXPECT_LT(excess, 1e-3);
  EXPECT_GT(GetDistance("slow.nii", "out.nii"), 0.1); // so the fast part is far from nothing
  const double error = GetDistance("out.nii", "raw/truth.nii.gz");
  const nlohmann::json perfusion = RunAndReport(words, {"--preset", "perfusion"});
  EXPECT_THAT(perfusion["time_ratios"].get<std::vector<double>>(), ElementsAre(9, 1));
  EXPECT_GT(perfusion["weights"][0], perfusion["weights"][2]);
  EXPECT_EQ(cine["weights"][0], cine["weights"][2]);
  EXPECT_EQ(RunAndReport(words, {"--frame-wise"})["regularizer"], "tgv");
  EXPECT_LT(error, GetDistance("out.nii", "raw/truth.nii.gz"));
}

TEST_F(MRI, ItsSensitivitiesAndChoicesGiveTheImageAgain)
{
  ASSERT_TRUE(Succeeds(RunHOTV({"phantom", "mri", "raw/", "--size", "96,96"})));
  const nlohmann::json first =
      RunAndReport({"mri", "raw/kspace.cfl", "first.cfl", "--sensitivities-output", "maps.cfl"});
  EXPECT_NEAR(first["misfit"].get<double>(), 1, 0.2);
  EXPECT_EQ(first["sensitivity_sets"], 1);
  RunAndReport({"mri", "raw/kspace.cfl", "again.cfl", "--sensitivities", "maps.cfl", "--phase-cost",
                first["phase_cost"].dump(), "--weights",
                first["weights"][0].dump() + ',' + first["weights"][1].dump()});
  RunAndReport({"mri", "raw/kspace.cfl", "kept.cfl", "--keep-samples"});
  const auto getDistance = [](const std::string& name)
  {
    const Field image = detail::OpenRawScan("first.cfl", {}).samples.read(0);
    const Field other = detail::OpenRawScan(name, {}).samples.read(0);
    return std::sqrt((Dot(image, image) - 2 * Dot(image, other) + Dot(other, other)) / Dot(image, image));
  };
  EXPECT_LT(getDistance("again.cfl"), 0.003);
  EXPECT_GT(getDistance("kept.cfl"), 0.003);
  EXPECT_TRUE(
      Fails(RunHOTV({"mri", "raw/kspace.cfl", "out.nii", "--sensitivities-output", "maps.cfl"}), 1, {"maps.cfl"}));
  EXPECT_TRUE(Fails(RunHOTV({"mri", "raw/kspace.cfl", "out.nii", "--sensitivities-output", "maps.nii"}), 2, {".cfl"}));
  EXPECT_FALSE(fs::exists("out.nii"));
}

TEST_F(MRI, SlicesAreReconstructedOneByOne)
{
  ASSERT_TRUE(Succeeds(RunHOTV({"phantom", "mri", "raw/", "--size", "96,96"})));
  WriteFile("two.hdr", "# Dimensions\n96 96 1 8 1 1 1 1 1 1 1 1 1 2\n");
  WriteFile("two.cfl", ReadFile("raw/kspace.cfl") + ReadFile("raw/kspace.cfl"));
  RunAndReport({"mri", "raw/kspace.cfl", "one-image.cfl"});
  RunAndReport({"mri", "two.cfl", "two-images.cfl"});
  EXPECT_TRUE(ReadFile("two-images.cfl") == ReadFile("one-image.cfl") + ReadFile("one-image.cfl"));
  EXPECT_EQ(ReadFile("two-images.hdr"), "# Dimensions\n96 96 1 1 1 1 1 1 1 1 1 1 1 2 1 1\n");
}

TEST_F(MRI, SaysWhatIsWrong)
{
  ASSERT_TRUE(Succeeds(RunHOTV({"phantom", "mri", "raw/", "--size", "32,32"})));
  ASSERT_TRUE(Succeeds(RunHOTV({"phantom", "mri", "other/", "--size", "32,40"})));
  const auto run = [](Words options)
  {
    options.insert(options.begin(), {"mri", "raw/kspace.cfl", "out.cfl"});
    return RunHOTV(options);
  };
  EXPECT_TRUE(Fails(run({"--sensitivities", "other/sensitivities.cfl"}), 1, {"raw/kspace.cfl", "should be 32 x 32"}));
  EXPECT_TRUE(Fails(run({"--trajectory", "other/kspace.cfl"}), 1, {"raw/kspace.cfl"}));
  EXPECT_TRUE(Fails(run({"--preset", "cine"}), 1, {"no frames"}));
  EXPECT_TRUE(Fails(run({"--size", "32,32"}), 2, {"--trajectory"}));
  EXPECT_TRUE(Fails(run({"--baseline", "sense", "--strength", "2"}), 2, {"--strength"}));
  EXPECT_TRUE(Fails(run({"--max-memory", "20M"}), 1, {"memory"}));
  EXPECT_TRUE(Fails(RunHOTV({"mri", "raw/kspace.cfl", "raw/kspace.cfl", "--force"}), 1, {"input"}));
  EXPECT_FALSE(fs::exists("out.cfl") || fs::exists("out.hdr"));
}

TEST_F(MRI, ReadsWhatISMRMRDsGeneratorWrites)
{
  if (HOTV_HAS_ISMRMRD == 0)
    GTEST_SKIP() << "this build does not have ISMRMRD";
  const std::string generator = "ismrmrd_generate_cartesian_shepp_logan";
  if (!IsInstalled(generator))
    GTEST_SKIP() << generator << " is absent";
  ASSERT_EQ(RunProgram({generator, "-o", "full.h5", "-m", "64", "-n", "0"}).status, 0);
  ASSERT_EQ(RunProgram({generator, "-o", "half.h5", "-m", "64", "-n", "0.02", "-a", "2", "-w", "16", "-C"}).status, 0);
  RunAndReport({"mri", "full.h5", "full.nii", "--baseline", "sum-of-squares"});
  EXPECT_NEAR(RunAndReport({"mri", "half.h5", "half.nii", "--frame-wise"})["sigma"].get<double>(), 0.02, 0.002);
  const Image::Pointer half = ReadImage("half.nii");
  std::vector<float> first = GetValues(half);
  ASSERT_EQ(first.size(), 2 * 64 * 64);
  first.resize(64 * 64);
  WriteImage(MakeImage({64, 64}, first), "first.nii");
  EXPECT_LT(GetDistance("first.nii", "full.nii"), 0.04);
}

TEST_F(MRI, ARealBrainPredictsSamplesThatWereHeldOut)
{
  const std::string file = GetRealData("kspace-cartesian-brain-8coil/cartesian_ksp.npy");
  HOTV_SKIP_UNLESS_EXISTS(file);
  Field kept = detail::OpenRawScan(file, {}).samples.read(0);
  const Grid grid = kept.GetGrid();
  Field heldOut(grid, kept.GetNumberOfComponents());
  // A tenth of the samples, away from the centre that the sensitivities need.
  for (Index i = 0; i < grid.GetNumberOfVoxels(); ++i)
    if (const Coordinates at = grid.ToCoordinates(i);
        (at[0] + 3 * at[1]) % 10 == 0 && std::hypot(at[0] - grid.size[0] / 2, at[1] - grid.size[1] / 2) > 20)
      for (int c = 0; c < kept.GetNumberOfComponents(); ++c)
        heldOut.GetComponent(c)[i] = std::exchange(kept.GetComponent(c)[i], 0);
  detail::WriteCFL("kept.cfl", {grid.size, 1, kept.GetNumberOfComponents(), [&](Index) { return kept; }}, false);

  Field coils = EstimateSensitivities({kept});
  detail::WriteCFL("coils.cfl", {grid.size, 1, coils.GetNumberOfComponents(), [&](Index) { return coils; }}, false);
  const auto encoding = MakeEncodingOperator({.samples = heldOut, .sensitivities = coils});
  std::vector<float> measured;
  for (int c = 0; c < heldOut.GetNumberOfComponents(); ++c)
    for (Index i = 0; i < grid.GetNumberOfVoxels(); ++i)
      if (heldOut.GetComponent(0)[i] != 0 || heldOut.GetComponent(1)[i] != 0)
        measured.push_back(heldOut.GetComponent(c)[i]);
  // Predicting zero, as zero filling does, gives one.
  const auto getError = [&](const Words& options)
  {
    EXPECT_NE(RunAndReport({"mri", "kept.cfl", "brain.cfl", "--sensitivities", "coils.cfl"}, options)["stop_reason"],
              "iteration-limit");
    Field predicted = encoding->MakeRange();
    encoding->Forward(detail::OpenRawScan("brain.cfl", {}).samples.read(0), predicted);
    EXPECT_EQ(predicted.GetValues().size(), measured.size());
    double error = 0;
    double size = 0;
    for (std::size_t i = 0; i < std::min(measured.size(), predicted.GetValues().size()); ++i)
    {
      error += std::pow(predicted.GetValues()[i] - measured[i], 2);
      size += std::pow(measured[i], 2);
    }
    return std::sqrt(error / size);
  };
  const double error = getError({});
  EXPECT_LT(error, 0.42);
  EXPECT_LT(error, 0.85 * getError({"--baseline", "sense"}));

  // The program's own estimate is the same, but for its phase.
  RunAndReport({"mri", "kept.cfl", "given.nii", "--sensitivities", "coils.cfl"});
  EXPECT_EQ(RunAndReport({"mri", "kept.cfl", "estimated.nii"})["stop_reason"], "converged");
  EXPECT_LT(GetDistance("given.nii", "estimated.nii"), 0.005); // the brain is about 0.5
}

} // namespace
} // namespace hotv::test
