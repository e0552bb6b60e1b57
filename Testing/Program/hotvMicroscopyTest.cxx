#include "hotvProgramRuns.h"

#include <gmock/gmock.h>

namespace hotv::test
{

namespace
{

using ::testing::HasSubstr;

class Microscopy : public InTemporaryFolder
{
protected:
  static std::vector<float> GetChannel(const std::string& name, std::size_t channel)
  {
    const std::vector<float> all = GetValues(ReadImage(name));
    std::vector<float> one;
    for (std::size_t i = channel; i < all.size(); i += 2)
      one.push_back(all[i]);
    return one;
  }

  /** A point in each of two channels, with the optics in its metadata. */
  static void WritePoints(const std::string& name)
  {
    ASSERT_TRUE(Succeeds(RunHOTV({"psf", "psf.ome.tif", "--na", "1.2", "--wavelength", "450,700", "--voxel-size",
                                  "0.06,0.06", "--size", "48,48"})));
    // The description keeps its length, so the file stays whole.
    std::string file = ReadFile("psf.ome.tif");
    const std::size_t first = file.find("<Channel ");
    const std::size_t length = file.find("<TiffData") - first;
    std::string channels = R"(<Channel EmissionWavelength="450"/><Channel EmissionWavelength="700"/>)";
    ASSERT_LE(channels.size(), length);
    channels.resize(length, ' ');
    WriteFile(name, file.replace(first, length, channels));
  }
};

TEST_F(Microscopy, EachChannelGetsItsPSFFromTheMetadataOrFromAFile)
{
  WritePoints("points.ome.tif");
  EXPECT_NEAR(std::ranges::max(GetChannel("psf.ome.tif", 0)) / std::ranges::max(GetChannel("psf.ome.tif", 1)),
              std::pow(700.0 / 450, 2), 0.15);
  ASSERT_TRUE(Succeeds(RunHOTV({"psf", "like.ome.tif", "--like", "points.ome.tif", "--na", "1.2"})));
  EXPECT_LT(GetDistance("like.ome.tif", "psf.ome.tif"), 1e-7);

  const Words quick{"--max-iterations", "150"};
  const nlohmann::json report =
      RunAndReport({"deconvolve", "points.ome.tif", "computed.ome.tif", "--na", "1.2"}, quick);
  EXPECT_THAT(
      report["notes"].dump(),
      HasSubstr("Channel 2: The PSF was computed for these optics: wide-field (assumed), NA 1.2, emission at 700 nm"));
  RunAndReport({"deconvolve", "points.ome.tif", "given.ome.tif", "--psf", "psf.ome.tif"}, quick);
  for (const std::size_t channel : {0, 1})
  {
    const float peak = std::ranges::max(GetChannel("computed.ome.tif", channel));
    EXPECT_GT(peak, 5 * std::ranges::max(GetChannel("points.ome.tif", channel)));
    EXPECT_NEAR(std::ranges::max(GetChannel("given.ome.tif", channel)), peak, 0.03 * peak);
  }
}

TEST_F(Microscopy, WhatIsMissingOrContradictsIsNamed)
{
  WritePoints("points.ome.tif");
  WriteImage(MakeImage({20, 20}), "plain.nii");
  const auto run = [](const std::string& input, Words options)
  {
    options.insert(options.begin(), {"deconvolve", input, "out.tif"});
    return RunHOTV(options);
  };
  EXPECT_TRUE(Fails(run("points.ome.tif", {}), 2, {"--na", "points.ome.tif"}));
  EXPECT_TRUE(Fails(run("plain.nii", {"--na", "1", "--wavelength", "500"}), 2, {"--voxel-size", "plain.nii"}));
  EXPECT_TRUE(
      Fails(run("points.ome.tif", {"--na", "1.2", "--immersion-index", "1"}), 1, {"points.ome.tif", "must be below"}));
  EXPECT_TRUE(
      Fails(run("points.ome.tif", {"--na", "1", "--wavelength", "400,500,600"}), 1, {"points.ome.tif", "3 channels"}));
  EXPECT_TRUE(Fails(run("plain.nii", {"--psf", "psf.ome.tif"}), 1, {"psf.ome.tif", "2 channels"}));
  EXPECT_TRUE(Fails(run("plain.nii", {"--psf-fwhm", "2", "--na", "1"}), 2, {"--psf-fwhm"}));
  EXPECT_TRUE(Fails(run("plain.nii", {"--psf-fwhm", "2", "--background", "low"}), 2, {"--background"}));
  EXPECT_FALSE(std::filesystem::exists("out.tif"));
}

TEST_F(Microscopy, ARealBeadIsPreparedUnlessItIsToStayAsItIs)
{
  const std::string bead = GetRealData("psf-light-sheet/psf.tif");
  HOTV_SKIP_UNLESS_EXISTS(bead);
  EXPECT_THAT(RunHOTV({"psf", "clean.nii", "--psf", bead}).output, HasSubstr("background of 14"));
  ASSERT_TRUE(Succeeds(RunHOTV({"psf", "raw.nii", "--psf", bead, "--psf-as-is"})));
  EXPECT_GT(std::ranges::max(GetValues(ReadImage("clean.nii"))),
            10 * std::ranges::max(GetValues(ReadImage("raw.nii"))));
}

TEST_F(Microscopy, ARealFrameComesNearerToItsSharpenedAverageAndTheReportRepeatsIt)
{
  const std::string folder = GetRealData("fluorescence-confocal-pairs");
  HOTV_SKIP_UNLESS_EXISTS(folder);
  const Words call{"deconvolve", folder + "/actin.tif", "sharp.nii", "--psf-fwhm", "3"};
  const nlohmann::json report = RunAndReport(call);
  RunAndReport({"deconvolve", folder + "/actin-average.tif", "truth.nii", "--psf-fwhm", "3"});
  EXPECT_LT(GetDistance("sharp.nii", "truth.nii"), 0.85 * GetDistance(folder + "/actin.tif", "truth.nii"));
  std::filesystem::rename("sharp.nii", "first.nii");
  RunAndReport(call, report["repeat_with"].get<Words>());
  EXPECT_LT(GetDistance("sharp.nii", "first.nii"), 0.02 * report["result_noise"].get<double>());
}

} // namespace

} // namespace hotv::test
