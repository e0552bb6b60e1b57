#include "hotvProgramRuns.h"

#include <gmock/gmock.h>

namespace hotv::test
{
namespace
{

using ::testing::HasSubstr;

using DenoiseMeasured = InTemporaryFolder;

void ExpectRepeatable(const Words& call)
{
  const nlohmann::json report = RunAndReport(call);
  std::filesystem::rename("out.nii", "first.nii");
  EXPECT_EQ(RunAndReport(call, report["repeat_with"].get<Words>())["iterations"], report["iterations"]);
  EXPECT_EQ(GetDistance("out.nii", "first.nii"), 0) << report["repeat_with"];
}

TEST_F(DenoiseMeasured, TheReportSaysHowToRepeatAnyRun)
{
  MakePhantoms("head", "40,40,24", "10");
  for (const Words& options : {Words{}, Words{"--refine"}, Words{"--noise", "gaussian", "--refine"},
                               Words{"--noise", "rician"}, Words{"--sigma", "8", "--refine"}})
  {
    Words call{"denoise", "noisy.nii", "out.nii"};
    call.insert(call.end(), options.begin(), options.end());
    ExpectRepeatable(call);
  }
}

TEST_F(DenoiseMeasured, SaysWhatItFoundAndMapsIt)
{
  MakePhantoms("head", "128,128,64", "20");
  const ProgramResult result = RunHOTV({"denoise", "noisy.nii", "out.nii", "--noise-map", "map.nii"});
  ASSERT_TRUE(Succeeds(result));
  EXPECT_THAT(result.output, HasSubstr("Noise: one level everywhere; neighbours are independent"));
  EXPECT_NEAR(ReadImage("map.nii")->GetBufferPointer()[1000], 20, 2);
}

TEST_F(DenoiseMeasured, SharpEdgesOnADarkBackgroundAreNoNoiseThatGrowsWithTheValue)
{
  for (const char* size : {"48,48,32", "96,96,48", "128,128"})
  {
    MakePhantoms("head", size, "5");
    RunAndReport({"denoise", "noisy.nii", "out.nii"});
    EXPECT_LT(GetDistance("out.nii", "truth.nii"), 0.8 * GetDistance("noisy.nii", "truth.nii")) << size;
    RunAndReport({"denoise", "out.nii", "again.nii"});
    EXPECT_LT(GetDistance("again.nii", "out.nii"), 1.5) << size;
  }
}

TEST_F(DenoiseMeasured, WrongCallsWriteNothing)
{
  MakePhantoms("head", "24,24,16", "10");
  const auto run = [](Words words)
  {
    words.insert(words.begin(), {"denoise", "noisy.nii", "out.nii"});
    return RunHOTV(words);
  };
  EXPECT_TRUE(Fails(run({"--time-cost", "2"}), 2, {"--fourth-axis time"}));
  EXPECT_TRUE(Fails(run({"--refine", "--noise", "poisson"}), 2, {"gaussian"}));
  EXPECT_TRUE(Fails(run({"--noise-description", "level=much"}), 2, {"description"}));
  EXPECT_TRUE(Fails(run({"--noise-map", "truth.nii"}), 1, {"truth.nii", "exists"}));
  EXPECT_TRUE(Fails(run({"--noise-map", "map.nii", "--noise", "impulse"}), 1, {"no level to map"}));
  EXPECT_THAT(ListFolder("."), ::testing::ElementsAre("noisy.nii", "truth.nii"));
}

TEST_F(DenoiseMeasured, AConfocalFrameComesCloseToItsLongAverage)
{
  const std::string frame = GetRealData("fluorescence-confocal-pairs/nucleus.tif");
  const std::string average = GetRealData("fluorescence-confocal-pairs/nucleus-average.tif");
  HOTV_SKIP_UNLESS_EXISTS(frame);
  ExpectRepeatable({"denoise", frame, "out.nii"});
  const double found = GetDistance("out.nii", average);
  EXPECT_THAT(RunAndReport({"denoise", frame, "out.nii"})["noise_in_words"].get<std::string>(),
              HasSubstr("grows with the value"));
  RunAndReport({"denoise", frame, "out.nii", "--noise", "gaussian"});
  EXPECT_LT(found, 0.7 * GetDistance("out.nii", average));
}

TEST_F(DenoiseMeasured, AFunctionalRunIsMeasuredAlongTime)
{
  const std::string run = GetRealData("mr-repeats/bold.nii.gz");
  HOTV_SKIP_UNLESS_EXISTS(run);
  const nlohmann::json report = RunAndReport({"denoise", run, "out.nii", "--fourth-axis", "time"});
  EXPECT_LT(report["sigma"], 8); // its anatomy would pass for 31
  EXPECT_GE(report["time_cost"], 1);
  EXPECT_EQ(report["flattened_changes"], 0);
}

} // namespace

} // namespace hotv::test
