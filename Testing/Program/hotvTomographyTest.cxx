#include "hotvProgramRuns.h"

#include <gmock/gmock.h>

#include <cmath>

namespace hotv::test
{
namespace
{

using ::testing::ElementsAre;
using ::testing::UnorderedElementsAre;

double GetGain(const std::string& better, const std::string& worse, const std::string& truth)
{
  return 20 * std::log10(GetDistance(worse, truth) / GetDistance(better, truth));
}

class Tomography : public InTemporaryFolder
{
protected:
  static void MakeSeries(const std::string& size)
  {
    ASSERT_TRUE(Succeeds(RunHOTV({"phantom", "tilt-series", "in/", "--size", size})));
  }

  static nlohmann::json RunChannels(const std::string& output, const Words& more = {})
  {
    return RunAndReport({"tomography", "in/haadf.mrc", "in/al.mrc", "in/si.mrc", "in/yb.mrc", output}, more);
  }
};

TEST_F(Tomography, CoupledBeatsUncoupledBeatsSIRTOnTheWeakChannels)
{
  MakeSeries("80,80,10");
  const nlohmann::json report = RunChannels("coupled/", {"--preview", "coupled.png"});
  EXPECT_NEAR(report["center"], 39.5, 0.1);
  EXPECT_EQ(report["channel_weights"].size(), 4U);
  RunChannels("separate/", {"--coupling", "separate"});
  for (const std::string iterations : {"4", "8", "16", "32"})
    RunChannels("sirt" + iterations + '/', {"--baseline", "sirt", "--iterations", iterations});
  for (const std::string file : {"al.nii.gz", "si.nii.gz", "yb.nii.gz"})
  {
    EXPECT_GT(GetGain("coupled/" + file, "separate/" + file, "in/truth_" + file), 1) << file;
    for (const std::string sirt : {"sirt4/", "sirt8/", "sirt16/", "sirt32/"})
      EXPECT_GT(GetGain("separate/" + file, sirt + file, "in/truth_" + file), 3) << sirt << file;
    EXPECT_GE(std::ranges::min(GetValues(ReadImage("coupled/" + file))), 0);
  }
}

TEST_F(Tomography, EveryFormOfTheSeriesGivesTheSameVolume)
{
  MakeSeries("40,40,6");
  RunAndReport({"tomography", "in/al.mrc", "wanted.nii", "--baseline", "fbp"});
  std::filesystem::copy("in/al.rawtlt", "al.tlt");
  for (const std::string name : {"al.mrc.gz", "al.tif", "al.nii"})
  {
    ASSERT_TRUE(Succeeds(RunHOTV({"convert", "in/al.mrc", name})));
    RunAndReport({"tomography", name, "out.mrc", "--regularizer", "none"});
    EXPECT_EQ(GetDistance("out.mrc", "wanted.nii"), 0) << name;
  }
  RunChannels("all/", {"--baseline", "fbp", "--format", "mrc", "--size", "40,20"});
  EXPECT_THAT(ListFolder("all"), UnorderedElementsAre("haadf.mrc", "al.mrc", "si.mrc", "yb.mrc"));
  EXPECT_THAT(ReadImage("all/si.mrc")->GetBufferedRegion().GetSize(), ElementsAre(40, 20, 6, 1));
}

TEST_F(Tomography, StreamsWithinItsMemory)
{
#ifdef __SANITIZE_ADDRESS__
  GTEST_SKIP() << "the sanitizer's own memory exceeds the bound";
#endif
  MakeSeries("96,96,150");
  const Words brief{"--tolerance", "0.05"};
  RunAndReport({"tomography", "in/al.mrc", "whole.nii"}, brief);
  RunAndReport({"tomography", "in/al.mrc", "slabs.nii", "--max-memory", "130M"}, brief);
  const double difference = GetDistance("slabs.nii", "whole.nii");
  EXPECT_GT(difference, 0);
  EXPECT_LT(difference, 0.1 * GetDistance("whole.nii", "in/truth_al.nii.gz"));
  EXPECT_TRUE(
      Fails(RunHOTV({"tomography", "in/al.mrc", "none.nii", "--max-memory", "50M"}), 1, {"al.mrc", "at least"}));
}

TEST_F(Tomography, RefusesWhatDoesNotFit)
{
  MakeSeries("24,24,4");
  ASSERT_TRUE(Succeeds(RunHOTV({"phantom", "tilt-series", "other/", "--size", "24,24,5"})));
  ASSERT_TRUE(
      Succeeds(RunHOTV({"phantom", "head", "noise.mrc", "--size", "24,4,36", "--spacing", "1", "--sigma", "9"})));
  WriteFile("few.tlt", "0\n10\n20\n");
  WriteFile("cut.mrc", ReadFile("in/al.mrc").substr(0, 5000));
  const auto run = [](Words words)
  {
    words.insert(words.begin(), "tomography");
    return RunHOTV(words);
  };
  EXPECT_TRUE(
      Fails(run({"in/al.mrc", "out.nii", "--angles", "few.tlt"}), 1, {"few.tlt", "3 angles", "36 projections"}));
  EXPECT_TRUE(Fails(run({"noise.mrc", "out.nii"}), 1, {"noise.mrc", "--angles"}));
  EXPECT_TRUE(Fails(run({"in/al.mrc", "noise.mrc", "out/"}), 1, {"noise.mrc", "negative"}));
  EXPECT_TRUE(Fails(run({"in/al.mrc", "other/si.mrc", "out/"}), 1, {"other/si.mrc", "one grid"}));
  EXPECT_TRUE(Fails(run({"cut.mrc", "out.nii"}), 1, {"cut.mrc"}));
  EXPECT_TRUE(Fails(run({"in/al.mrc", "out.nii", "--center", "30"}), 1, {"al.mrc", "outside the detector"}));
  EXPECT_TRUE(Fails(run({"in/al.mrc", "in/al.mrc", "--force"}), 1, {"is an input"}));
  EXPECT_TRUE(Fails(run({"in/al.mrc", "in/si.mrc", "out.nii"}), 2, {"folder"}));
  EXPECT_TRUE(Fails(run({"in/al.mrc", "out.nii", "--iterations", "5"}), 2, {"--baseline"}));
  EXPECT_THAT(ListFolder("."), UnorderedElementsAre("in", "other", "noise.mrc", "few.tlt", "cut.mrc"));
}

TEST_F(Tomography, AQuarterOfTheToothsAnglesComeClosestToAllOfThem)
{
  const std::string tooth = GetRealData("sinogram-xray-tooth/tooth.h5");
  HOTV_SKIP_UNLESS_EXISTS(tooth);
  EXPECT_NEAR(RunAndReport({"tomography", tooth, "full.nii", "--baseline", "fbp"})["center"], 295.8, 0.7);
  RunAndReport({"tomography", tooth, "own.nii", "--every", "4"});
  for (const std::string baseline : {"fbp", "sirt"})
  {
    RunAndReport({"tomography", tooth, "other.nii", "--every", "4", "--baseline", baseline});
    EXPECT_GT(GetGain("own.nii", "other.nii", "full.nii"), 0) << baseline;
  }
}

class PET : public InTemporaryFolder
{
protected:
  PET() { EXPECT_TRUE(Succeeds(RunHOTV({"phantom", "mr-pet", "in/", "--size", "96,96,8"}))); }

  static nlohmann::json Run(Words words)
  {
    for (const std::string name : {"attenuation", "normalization", "randoms", "scatter"})
      words.insert(words.end(), {"--" + name, "in/" + name + ".nii.gz"});
    return RunAndReport(words, {"--psf-fwhm", "4.5"});
  }

  /** The mean in a lesion, less that within two voxels around it. */
  static double GetContrast(const std::string& name, float lesion)
  {
    const std::vector<float> labels = GetValues(ReadImage("in/lesions.nii.gz"));
    const std::vector<float> values = GetValues(ReadImage(name));
    std::array<double, 2> sums{};
    std::array<double, 2> counts{};
    for (std::size_t i = 192; i + 192 < labels.size(); ++i)
      if (const bool isIn = labels[i] == lesion;
          isIn ||
          (labels[i] == 0 &&
           std::ranges::count(std::array{labels[i - 2], labels[i + 2], labels[i - 192], labels[i + 192]}, lesion) > 0))
      {
        sums[isIn ? 0 : 1] += values[i];
        ++counts[isIn ? 0 : 1];
      }
    return sums[0] / counts[0] - sums[1] / counts[1];
  }

  const std::string truth = "in/truth_pet.nii.gz";
};

TEST_F(PET, JointBeatsAloneBeatsTheBestMLEMIterateAndLesionsStayWhereTheyAre)
{
  Run({"pet", "in/counts.nii.gz", "alone.nii"});
  std::vector<double> gains;
  for (const std::string iterations : {"20", "30", "40", "50", "60", "80", "110"})
  {
    Run({"pet", "in/counts.nii.gz", "mlem.nii", "--baseline", "mlem", "--iterations", iterations});
    gains.push_back(GetGain("alone.nii", "mlem.nii", truth));
  }
  EXPECT_GT(std::ranges::min(gains), 0);
  EXPECT_LT(std::ranges::min(gains), std::min(gains.front(), gains.back())); // so the best lies among them

  EXPECT_EQ(Run({"mr-pet", "in/kspace.cfl", "in/counts.nii.gz", "joint/", "--sensitivities",
                 "in/sensitivities.cfl"})["coupling"],
            "nuclear");
  EXPECT_GT(GetGain("joint/pet.nii.gz", "alone.nii", truth), 1);
  EXPECT_GT(GetContrast("joint/pet.nii.gz", 1), 0.9 * GetContrast("alone.nii", 1));
  // The uptake around the MR lesion is not flat, and PET blurs that with or without MR.
  EXPECT_NEAR(GetContrast("joint/pet.nii.gz", -1), GetContrast("alone.nii", -1), 0.05 * GetContrast(truth, 1));
  EXPECT_NEAR(GetContrast("joint/mr.nii.gz", 1), GetContrast("in/truth_mr.nii.gz", 1),
              0.1 * GetContrast("in/truth_mr.nii.gz", -1));
  EXPECT_LT(GetDistance("joint/mr.nii.gz", "in/truth_mr.nii.gz"), 4.5);
  EXPECT_TRUE(AreAlike(ReadImage("alone.nii"), ReadImage(truth), 1e9));
}

TEST_F(PET, RefusesCorrectionsAndScansThatDoNotFit)
{
  ASSERT_TRUE(Succeeds(RunHOTV({"phantom", "mr-pet", "other/", "--size", "96,96,4"})));
  EXPECT_TRUE(Fails(RunHOTV({"pet", "in/counts.nii.gz", "out.nii", "--randoms", "other/randoms.nii.gz"}), 1,
                    {"other/randoms.nii.gz", "96 x 72 x 4"}));
  EXPECT_TRUE(
      Fails(RunHOTV({"pet", "in/counts.nii.gz", "out.nii", "--attenuation", "in/randoms.nii.gz"}), 1, {"reciprocals"}));
  EXPECT_TRUE(Fails(RunHOTV({"pet", "in/lesions.nii.gz", "out.nii"}), 1, {"lesions.nii.gz", "negative"}));
  EXPECT_TRUE(Fails(RunHOTV({"mr-pet", "other/kspace.cfl", "in/counts.nii.gz", "out/"}), 1, {"8 slices", "has 4"}));
  EXPECT_TRUE(Fails(RunHOTV({"mr-pet", "in/kspace.cfl", "in/counts.nii.gz", "out/", "--spacing", "1.5,1.5,6"}), 1,
                    {"counts.nii.gz", "rebin"}));
}

} // namespace
} // namespace hotv::test
