#include "hotvBaseline.h"
#include "hotvProgramRuns.h"

#include <gmock/gmock.h>
#include <nlohmann/json.hpp>

#include <cmath>

namespace hotv::test
{
namespace
{

using ::testing::ElementsAre;
using ::testing::HasSubstr;

class Denoise : public InTemporaryFolder
{
protected:
  /** Denoises into out.nii and returns the report. */
  static nlohmann::json Run(const std::string& input, const Words& options = {})
  {
    return RunAndReport({"denoise", input, "out.nii"}, options);
  }

  const std::string head = GetInputFile("HeadNoisy.nii.gz");
  const std::string affine = GetInputFile("AffineNoisy.nii.gz");
};

TEST_F(Denoise, CleansADICOMStudyWithNoOptions)
{
  ASSERT_TRUE(Succeeds(RunHOTV({"phantom", "head", "study/", "--size", "64,64,32", "--sigma", "10"})));
  ASSERT_TRUE(Succeeds(RunHOTV({"phantom", "head", "truth.nii", "--size", "64,64,32"})));
  const ProgramResult result = RunHOTV({"denoise", "study", "clean/", "--preview", "clean.png"});
  ASSERT_TRUE(Succeeds(result));
  EXPECT_THAT(result.output, HasSubstr("converged in"));
  EXPECT_EQ(result.errors, "");
  EXPECT_LT(GetDistance("clean", "truth.nii"), 0.7 * GetDistance("study", "truth.nii"));
  EXPECT_EQ(ReadImage("clean.png")->GetNumberOfComponentsPerPixel(), 3U);
  EXPECT_THAT(ReadFile(std::filesystem::path("clean") / ListFolder("clean").front()), HasSubstr("TGV2 denoising"));
}

TEST_F(Denoise, MatchesItsBaselines)
{
  Run(head, {"--weights", "7,3", "--tolerance", "0", "--max-iterations", "1500"});
  EXPECT_TRUE(MatchesBaseline("out.nii", "HeadTGV.nii.gz", 0.05));
  Run(head, {"--regulariser", "tv", "--weights", "5", "--tolerance", "0", "--max-iterations", "1500"});
  EXPECT_TRUE(MatchesBaseline("out.nii", "HeadTV.nii.gz", 0.05));
  Run(affine, {"--weights", "12,30", "--tolerance", "0", "--max-iterations", "5000"});
  EXPECT_TRUE(MatchesBaseline("out.nii", "AffineTGV.nii.gz", 0.05));
}

TEST_F(Denoise, TheReportHasTheSettingsThatRepeatTheRun)
{
  const nlohmann::json report = Run(affine, {"--threads", "1", "--strength", "1.5"});
  EXPECT_EQ(report["format"], 1);
  EXPECT_EQ(report["regularizer"], "tgv");
  EXPECT_EQ(report["threads"], 1);
  EXPECT_EQ(report["stop_reason"], "converged");
  EXPECT_LE(report["distance"], 0.01);
  EXPECT_GT(report["gap"], 0);
  std::filesystem::rename("out.nii", "first.nii");

  EXPECT_DOUBLE_EQ(Run(affine)["weights"][0].get<double>() * 1.5, report["weights"][0]);
  const nlohmann::json again =
      Run(affine, {"--weights", report["weights"][0].dump() + "," + report["weights"][1].dump()});
  EXPECT_EQ(again["iterations"], report["iterations"]);
  EXPECT_EQ(GetDistance("out.nii", "first.nii"), 0);
}

TEST_F(Denoise, OrderSigmaAndToleranceHaveTheirEffect)
{
  EXPECT_EQ(Run(affine, {"--order", "1"})["weights"], Run(affine, {"--regularizer", "tv"})["weights"]);
  EXPECT_EQ(Run(affine, {"--sigma", "3"})["sigma"], 3);
  EXPECT_GT(Run(affine, {"--tolerance", "0.001"})["iterations"], Run(affine, {"--tolerance", "0.05"})["iterations"]);
}

TEST_F(Denoise, AtTheIterationLimitItWritesAndWarns)
{
  const ProgramResult result = RunHOTV({"denoise", affine, "out.nii", "--max-iterations", "5", "--quiet"});
  EXPECT_EQ(result.status, 0);
  EXPECT_EQ(result.output, "");
  EXPECT_THAT(result.errors, HasSubstr("stopped at the limit of 5 iterations"));
  EXPECT_THAT(ListFolder("."), ElementsAre("out.nii"));
}

TEST_F(Denoise, AMaskServesEveryVolumeAndTheRestPassesThrough)
{
  WriteImage(MakeImage({4, 1, 1, 2}, {0, 8, 50, 9, 4, 0, 70, 1}), "in.nii");
  WriteImage(MakeImage({4, 1, 1}, {0.25, -1, 0, 1}), "mask.nii");
  Run("in.nii", {"--mask", "mask.nii", "--regularizer", "tv", "--weights", "1", "--tolerance", "0"});
  EXPECT_TRUE(AreAlike(ReadImage("out.nii"), MakeImage({4, 1, 1, 2}, {1, 7, 50, 9, 3, 1, 70, 1}), 1e-4));
}

TEST_F(Denoise, RefusesWrongCallsAndLeavesNothing)
{
  const auto refuses = [&](Words options, int status, const Words& words)
  {
    options.insert(options.begin(), {"denoise", affine, "out.nii"});
    return Fails(RunHOTV(options), status, words);
  };
  EXPECT_TRUE(refuses({"--weights", "7"}, 2, {"takes 2 weights"}));
  EXPECT_TRUE(refuses({"--weights", "7,0"}, 2, {"--weights"}));
  EXPECT_TRUE(refuses({"--weights", "7,3", "--strength", "2"}, 2, {"--strength"}));
  EXPECT_TRUE(refuses({"--regularizer", "median"}, 2, {"median"}));
  EXPECT_TRUE(refuses({"--order", "99"}, 2, {"order"}));
  EXPECT_TRUE(refuses({"--max-memory", "lots"}, 2, {"lots"}));
  EXPECT_TRUE(refuses({"--max-memory", "10M"}, 1, {"AffineNoisy", "needs at least"}));
  EXPECT_TRUE(refuses({"--mask", head}, 1, {"HeadNoisy"}));
  EXPECT_TRUE(refuses({"--report", "absent/report.json"}, 1, {"absent"}));
  EXPECT_THAT(ListFolder("."), ElementsAre());
}

TEST_F(Denoise, ShowsProgressOnATerminal)
{
  if (!IsInstalled("script"))
    GTEST_SKIP() << "script is not installed";
  std::filesystem::create_symlink(GetHOTVPath(), "hotv");
  std::filesystem::copy_file(affine, "in.nii.gz");
  EXPECT_THAT(RunProgram({"script", "-qec", "./hotv denoise in.nii.gz a.nii", "/dev/null"}).output,
              HasSubstr("] 100%"));
  EXPECT_EQ(RunProgram({"script", "-qec", "./hotv denoise in.nii.gz b.nii --quiet", "/dev/null"}).output, "");
}

TEST_F(Denoise, FindsTheNoiseOfARealPETSeries)
{
  const std::string series = GetRealData("dicom-pet-ct-mr-sarcoma1/pet");
  HOTV_SKIP_UNLESS_EXISTS(series);
  EXPECT_THAT(Run(series)["noise_in_words"].get<std::string>(), HasSubstr("grows with the value"));
  const double sigma = Run(series, {"--noise", "gaussian"})["sigma"];
  EXPECT_NEAR(sigma, 0.11, 0.04);
  EXPECT_NEAR(GetDistance("out.nii", series) / sigma, 0.7, 0.3);
}

TEST_F(Denoise, ADryRunReportsTheChoicesOfTheRealOneAndWritesNoImage)
{
  MakePhantoms("head", "32,32,16", "10");
  const nlohmann::json planned = RunAndReport({"denoise", "noisy.nii", "out.nii", "--dry-run"});
  EXPECT_FALSE(std::filesystem::exists("out.nii"));
  EXPECT_EQ(planned["stop_reason"], "not-run");
  EXPECT_GE(planned["halo"][0], 4);
  const nlohmann::json done = RunAndReport({"denoise", "noisy.nii", "out.nii"});
  EXPECT_EQ(planned["weights"], done["weights"]);
  EXPECT_EQ(planned["sigma"], done["sigma"]);
}

} // namespace
} // namespace hotv::test
