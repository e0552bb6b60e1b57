#include "hotvTestFiles.h"
#include "hotvTestImages.h"
#include "hotvTestProgram.h"

#include <gmock/gmock.h>
#include <nlohmann/json.hpp>

namespace hotv::test
{
namespace
{

using ::testing::HasSubstr;

class Compare : public InTemporaryFolder
{
protected:
  Compare()
  {
    WriteImage(MakeImage({2, 2}, {0, 6, 8, 2}), "image.nii");
    WriteImage(MakeImage({2, 2}, {0, 6, 8, 0}), "reference.nrrd");
  }
};

TEST_F(Compare, PrintsATableAndSucceedsWithoutALimit)
{
  const ProgramResult result = RunHOTV({"compare", "image.nii", "reference.nrrd"});
  EXPECT_TRUE(Succeeds(result));
  EXPECT_THAT(result.output, HasSubstr("18.0618 dB (data range 8)"));
  EXPECT_THAT(result.output, HasSubstr("2 at (1, 1, 0)"));
}

TEST_F(Compare, PrintsJSON)
{
  const auto report = nlohmann::json::parse(
      RunHOTV({"compare", "image.nii", "reference.nrrd", "--json", "--data-range", "100"}).output);
  EXPECT_DOUBLE_EQ(report["psnr"], 40);
  EXPECT_DOUBLE_EQ(report["nrmse"], 0.2);
  EXPECT_DOUBLE_EQ(report["max_error"], 2);
  EXPECT_EQ(report["same_geometry"], true);
  EXPECT_TRUE(nlohmann::json::parse(RunHOTV({"compare", "image.nii", "image.nii", "--json"}).output)["psnr"].is_null());
}

TEST_F(Compare, TheLimitSetsTheStatus)
{
  const ProgramResult within = RunHOTV({"compare", "image.nii", "reference.nrrd", "--max-error", "2", "--quiet"});
  EXPECT_TRUE(Succeeds(within));
  EXPECT_EQ(within.output, "");
  EXPECT_TRUE(Fails(RunHOTV({"compare", "image.nii", "reference.nrrd", "--max-error", "1.9"}), 1,
                    {"image.nii", "reference.nrrd", "largest difference is 2"}));
  EXPECT_TRUE(Fails(RunHOTV({"compare", "image.nii", "reference.nrrd", "--max-error", "nan"}), 2, {"--max-error"}));
}

TEST_F(Compare, TheLimitCoversGeometryUnlessThatIsIgnored)
{
  const auto moved = ReadImage("image.nii");
  moved->SetOrigin(Image::PointType(3));
  WriteImage(moved, "moved.nii");
  EXPECT_TRUE(Fails(RunHOTV({"compare", "moved.nii", "image.nii", "--max-error", "9"}), 1, {"voxels apart"}));
  EXPECT_TRUE(Succeeds(RunHOTV({"compare", "moved.nii", "image.nii", "--max-error", "0", "--ignore-geometry"})));
}

TEST_F(Compare, RefusesImagesOfDifferentSizes)
{
  WriteImage(MakeImage({3, 2}), "wide.nii");
  EXPECT_TRUE(Fails(RunHOTV({"compare", "wide.nii", "image.nii"}), 1, {"wide.nii", "3 x 2", "2 x 2"}));
}

TEST_F(Compare, ChoosesASeriesOnEachSide)
{
  ASSERT_TRUE(Succeeds(RunHOTV({"phantom", "affine", "a/", "--size", "8,8"})));
  ASSERT_TRUE(Succeeds(RunHOTV({"phantom", "smooth", "b/", "--size", "8,8"})));
  const auto compareWith = [](const char* series) {
    return RunHOTV({"compare", ".", ".", "--series", "affine", "--reference-series", series, "--max-error", "0"});
  };
  EXPECT_TRUE(Succeeds(compareWith("affine")));
  EXPECT_TRUE(Fails(compareWith("smooth"), 1, {"largest difference"}));
}

} // namespace
} // namespace hotv::test
