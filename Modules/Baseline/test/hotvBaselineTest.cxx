#include "hotvBaseline.h"

#include "hotvTestFiles.h"
#include "hotvTestImages.h"

#include <gmock/gmock.h>

namespace hotv::test
{
namespace
{

using ::testing::ElementsAre;
using ::testing::HasSubstr;

class ImageStore : public InTemporaryFolder
{
protected:
  ImageStore()
  {
    std::filesystem::create_directory("baselines");
    WriteImage(MakeImage({2, 2}, {1, 2, 3, 4}), "baselines/Square.nii.gz");
  }

  static ::testing::AssertionResult Matches(const Image* image, const std::string& name, bool renew = false)
  {
    return MatchesBaseline(image, name, 0.1, {"baselines", "failures", renew});
  }
};

TEST_F(ImageStore, PassesWithinTheLimitAndWritesNothing)
{
  EXPECT_TRUE(Matches(MakeImage({2, 2}, {1, 2, 3.05F, 4}), "Square.nii.gz"));
  EXPECT_THAT(ListFolder("."), ElementsAre("baselines"));
}

TEST_F(ImageStore, LeavesTheImageAndTheDifferenceOnFailure)
{
  const auto result = Matches(MakeImage({2, 2}, {1, 2, 2.5F, 4}), "Square.nii.gz");
  EXPECT_FALSE(result);
  EXPECT_THAT(result.message(), HasSubstr("0.5 at (0, 1, 0)"));
  EXPECT_THAT(GetValues(ReadImage("failures/Square.actual.nii.gz")), ElementsAre(1, 2, 2.5, 4));
  EXPECT_THAT(GetValues(ReadImage("failures/Square.difference.nii.gz")), ElementsAre(0, 0, -0.5, 0));
}

TEST_F(ImageStore, FailsOnOtherGeometryOtherSizeOrNoFile)
{
  const auto image = MakeImage({2, 2}, {1, 2, 3, 4});
  EXPECT_THAT(Matches(image, "Absent.nii.gz").message(), HasSubstr("No such file"));
  EXPECT_THAT(Matches(MakeImage({3, 2}), "Square.nii.gz").message(), HasSubstr("3 x 2"));
  image->SetSpacing(Image::SpacingType(1.5));
  EXPECT_THAT(Matches(image, "Square.nii.gz").message(), HasSubstr("differs by up to"));
}

TEST_F(ImageStore, RenewsOnlyWhatDoesNotMatch)
{
  EXPECT_TRUE(Matches(MakeImage({2, 2}, {1, 2, 3.05F, 4}), "Square.nii.gz", true));
  EXPECT_THAT(GetValues(ReadImage("baselines/Square.nii.gz")), ElementsAre(1, 2, 3, 4));
  for (const char* name : {"Square.nii.gz", "New.nii.gz"})
  {
    EXPECT_TRUE(Matches(MakeImage({3, 2}), name, true));
    EXPECT_TRUE(Matches(MakeImage({3, 2}), name));
  }
}

} // namespace
} // namespace hotv::test
