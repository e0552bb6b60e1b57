#include "Support/hotvAllSeries.h"
#include "hotvTestFiles.h"
#include "hotvTestImages.h"
#include "hotvTestProgram.h"

#include <gmock/gmock.h>
#include <nlohmann/json.hpp>

#include <cmath>

// Whole studies, odd images, and runs that are short of memory or cut off.

namespace hotv::test
{
namespace
{

namespace fs = std::filesystem;
using ::testing::AllOf;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::Not;
using Study = InTemporaryFolder;

void MakeSeries(const std::string& folder, const std::string& size)
{
  fs::create_directories("study");
  ASSERT_TRUE(Succeeds(RunHOTV({"phantom", "smooth", "study/" + folder + "/", "--size", size, "--sigma", "5"})));
}

TEST_F(Study, InfoListsSeriesAsATableAndAsJSON)
{
  MakeSeries("a", "20,16,4");
  WriteImage(MakeImage({2, 2, 1, 3}), "dwi.nii");
  WriteFile("dwi.bval", "0 995 1005");
  WriteFile("dwi.json", R"({"SeriesDescription": "DWI \u001b[2J\"\n", "EchoTime": 0.08})");
  EXPECT_THAT(RunHOTV({"info", "study"}).output, AllOf(HasSubstr("Description"), HasSubstr("20 x 16 x 4")));
  EXPECT_THAT(RunHOTV({"info", "dwi.nii"}).output,
              AllOf(HasSubstr("80  "), HasSubstr("0, 1000 (2)"), Not(HasSubstr("\x1b"))));

  const auto series = nlohmann::json::parse(RunHOTV({"info", "dwi.nii", "--json"}).output)["series"][0];
  EXPECT_EQ(series["description"], "DWI  [2J\"");
  EXPECT_EQ(series["size"], nlohmann::json({2, 2, 1, 3}));
  EXPECT_EQ(series["b_values"], nlohmann::json({0, 995, 1005}));
  EXPECT_TRUE(Fails(RunHOTV({"info", "absent"}), 1, {"absent"}));
}

TEST_F(Study, AllSeriesGoesOnPastABadOneAndSumsUp)
{
  MakeSeries("a", "20,16,4");
  MakeSeries("b", "16,12,5");
  MakeSeries("c", "12,10,6");
  fs::remove("study/b/IM00003.dcm");
  const ProgramResult result =
      RunHOTV({"denoise", "study", "out/", "--all-series", "--weights", "4,2", "--report", "r.json"});
  EXPECT_EQ(result.status, 1);
  EXPECT_THAT(result.errors, AllOf(HasSubstr("gap of 1 slice"), HasSubstr("2 of 3 series written")));
  EXPECT_EQ(ListFolder("out").size(), 2U);
  EXPECT_TRUE(fs::exists("r_" + ListFolder("out")[0] + ".json"));

  const ProgramResult again =
      RunHOTV({"denoise", "study", "out/", "--all-series", "--weights", "4,2", "--resample", "--force"});
  EXPECT_EQ(again.status, 0);
  EXPECT_THAT(again.output, HasSubstr("3 of 3 series written"));
  EXPECT_THAT(ListFolder("out"), ElementsAre("1_smooth_phantom", "1_smooth_phantom_2", "1_smooth_phantom_3"));
  EXPECT_TRUE(Fails(RunHOTV({"denoise", "study", "out.nii", "--all-series"}), 2, {"must end in /"}));
}

TEST_F(Study, HeaderTextCannotSteerAFolderName)
{
  SeriesInfo series;
  series.acquisition.seriesNumber = "-3";
  series.acquisition.seriesDescription = "../../$(rm x)/T1-w\xC3\xA4" + std::string(300, '.');
  EXPECT_EQ(app::MakeFolderName(series), "3_rm_x_T1-w");
  EXPECT_EQ(app::MakeFolderName({}), "series");
}

TEST_F(Study, SliceWiseKeepsSlicesApart)
{
  WriteImage(MakeImage({2, 1, 2}, {0, 8, 100, 108}), "in.nii");
  ASSERT_TRUE(Succeeds(RunHOTV(
      {"denoise", "in.nii", "out.nii", "--slice-wise", "--regularizer", "tv", "--weights", "1", "--tolerance", "0"})));
  EXPECT_TRUE(AreAlike(ReadImage("out.nii"), MakeImage({2, 1, 2}, {1, 7, 101, 107}), 1e-3));
}

TEST_F(Study, UnevenSlicesGoFromDICOMToDICOMWithNoOption)
{
  if (!IsInstalled("dcmodify"))
  {
    GTEST_SKIP() << "needs dcmodify";
  }
  ASSERT_TRUE(Succeeds(RunHOTV({"phantom", "head", "ct/", "--size", "16,16,8", "--sigma", "5"})));
  for (int n = 1; n <= 8; ++n)
    ASSERT_TRUE(Succeeds(RunProgram({"dcmodify", "-nb", "-m",
                                     R"(ImagePositionPatient=0\0\)" + std::to_string(n < 5 ? 2 * n : 5 * n - 12),
                                     "ct/IM0000" + std::to_string(n) + ".dcm"})));
  const ProgramResult result = RunHOTV({"denoise", "ct/", "clean/"});
  ASSERT_TRUE(Succeeds(result));
  EXPECT_EQ(result.errors, "");
  EXPECT_THAT(ReadFile("clean/IM00005.dcm"), ::testing::HasSubstr(R"(0\0\13)"));
  EXPECT_TRUE(Fails(RunHOTV({"denoise", "ct/", "clean.nii"}), 1, {"uneven", "--resample"}));
}

TEST_F(Study, AnOutputTakesTheTypeOfTheInputAndChannelsHaveTheirOwnReport)
{
  ASSERT_TRUE(Succeeds(RunHOTV({"phantom", "head", "in/", "--size", "16,16,8", "--sigma", "5"})));
  ASSERT_TRUE(Succeeds(RunHOTV({"denoise", "in/", "short.nii", "--output-type", "input"})));
  ASSERT_TRUE(Succeeds(RunHOTV({"denoise", "in/", "float.nii"})));
  EXPECT_EQ(std::filesystem::file_size("short.nii"), 352U + 2 * 16 * 16 * 8);
  EXPECT_LT(GetDistance("short.nii", "float.nii"), 0.1);

  WriteImage(MakeImage({16, 16}, {}, 2), "in.ome.tif");
  for (const std::vector<std::string>& call : {std::vector<std::string>{"denoise", "--sigma", "2"},
                                               {"deconvolve", "--psf-fwhm", "1", "--sigma", "2"},
                                               {"zoom", "--factor", "2"}})
  {
    std::vector<std::string> words = call;
    words.insert(words.end(), {"in.ome.tif", "out.ome.tif", "--force", "--report", "run.json"});
    ASSERT_TRUE(Succeeds(RunHOTV(words)));
    EXPECT_EQ(nlohmann::json::parse(ReadFile("run.json"))["channels"].size(), 2U);
    const std::vector<float> values = GetValues(ReadImage("out.ome.tif"));
    EXPECT_NEAR(values[values.size() / 2 + 17] - values[values.size() / 2 + 16], 1, 0.2) << call[0];
  }
}

TEST_F(Study, NaNIsWrittenBackAndCounted)
{
  WriteImage(MakeImage({5, 1}, {0, 8, NAN, 3, INFINITY}), "in.nii");
  const ProgramResult result =
      RunHOTV({"denoise", "in.nii", "out.nii", "--regularizer", "tv", "--weights", "1", "--tolerance", "0"});
  EXPECT_TRUE(Fails(result, 0, {"in.nii", "2 NaN or infinite values"}));
  EXPECT_TRUE(AreAlike(ReadImage("out.nii"), MakeImage({5, 1}, {1, 7, NAN, 3, INFINITY}), 1e-3));
}

TEST_F(Study, ConstantImagesOneSliceAndOneVoxelWork)
{
  for (const auto& image : {MakeImage({1, 1, 1}, {7}), MakeImage({9, 8, 1}, std::vector<float>(72, 7)),
                            MakeImage({1, 1, 5}, std::vector<float>(5, 0))})
    for (const char* output : {"out.nii", "out/"})
    {
      WriteImage(image, "in.nii", true);
      ASSERT_TRUE(Succeeds(RunHOTV({"denoise", "in.nii", output, "--preview", "p.png", "--force"})));
      EXPECT_EQ(GetValues(ReadImage(output)), GetValues(image));
    }
}

TEST_F(Study, AReportMayTakeTheNameOfTheSidecar)
{
  MakeSeries("a", "20,16,4");
  ASSERT_TRUE(Succeeds(RunHOTV({"denoise", "study", "out.nii", "--report", "out.json"})));
  EXPECT_EQ(nlohmann::json::parse(ReadFile("out.json"))["command"], "denoise");
  EXPECT_EQ(GetReadError("out.nii"), "no error");
}

TEST_F(Study, StreamingGivesTheWholeImagesResult)
{
#ifdef __SANITIZE_ADDRESS__
  GTEST_SKIP() << "the sanitizer's own memory exceeds the bound";
#endif
  MakeSeries("a", "112,112,128");
  ASSERT_TRUE(Succeeds(RunHOTV({"convert", "study", "in.nii.gz", "--max-memory", "70M"})));
  ASSERT_TRUE(Succeeds(RunHOTV({"denoise", "study", "whole.nii", "--weights", "3,1.5"})));
  for (const auto& [input, output] : {std::pair("study", "out/"), std::pair("in.nii.gz", "out.nii.gz")})
  {
    ASSERT_TRUE(Succeeds(RunHOTV(
        {"denoise", input, output, "--weights", "3,1.5", "--max-memory", "90M", "--preview", "p.png", "--force"})));
    EXPECT_LT(nlohmann::json::parse(RunHOTV({"compare", output, "whole.nii", "--json"}).output)["rmse"], 0.01 * 5);
  }
}

TEST_F(Study, AnInterruptedRunLeavesNothingAndAKilledOneNoOutput)
{
  MakeSeries("a", "128,128,400");
  // The signal comes as soon as the first slab is on its way to disk.
  const std::string script =
      R"(env --default-signal "$0" denoise study "$2" --weights 4,2 --slice-wise --max-memory 130M &
                                until ls -d .hotv-* >/dev/null 2>&1 || ! kill -0 $!; do sleep 0.01; done
                                kill -$1 $!; wait $!)";
#ifdef __SANITIZE_ADDRESS__
  GTEST_SKIP() << "the sanitizer's own memory exceeds the bound";
#endif
  for (const char* output : {"out.nii", "out/"})
  {
    EXPECT_EQ(RunProgram({"sh", "-c", script, GetHOTVPath(), "INT", output}).status, 130);
    EXPECT_THAT(ListFolder("."), ElementsAre("study"));
  }
  EXPECT_EQ(RunProgram({"sh", "-c", script, GetHOTVPath(), "KILL", "out/"}).status, 137);
  EXPECT_FALSE(fs::exists("out"));
}

} // namespace
} // namespace hotv::test
