#include "detail/hotvRunFiles.h"

#include "detail/hotvUsageError.h"
#include "hotvError.h"
#include "hotvTestFiles.h"
#include "hotvTestImages.h"

#include <gmock/gmock.h>

namespace hotv::test
{
namespace
{

using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::ThrowsMessage;

class FilesOfARun : public InTemporaryFolder
{
protected:
  FilesOfARun()
  {
    WriteImage(MakeImage({3, 2}), "in.nii");
    image = files.Open("in.nii");
  }

  detail::RunFiles files{true};
  Image* image = nullptr;
};

TEST_F(FilesOfARun, NoOutputReplacesAnInputOrAnotherOutput)
{
  WriteImage(MakeImage({3, 2}), "mask.nii");
  WriteImage(MakeImage({3, 2}), "mask/");
  files.OpenOnGridOf("mask.nii", *image);
  files.OpenOnGridOf("mask", *image);
  EXPECT_THAT([&] { files.ReserveImage("mask.nii", image); }, ThrowsMessage<Error>(HasSubstr("is an input")));
  EXPECT_THAT([&] { files.ReserveImage("mask/", image); }, ThrowsMessage<Error>(HasSubstr("is an input")));
  EXPECT_THAT([&] { files.ReserveFile("in.nii"); }, ThrowsMessage<Error>(HasSubstr("is an input")));
  files.ReserveImage("out.png", image);
  EXPECT_THROW(files.ReservePreview("./out.png"), detail::UsageError);
  EXPECT_THROW(files.ReservePreview("preview.jpg"), detail::UsageError);
}

TEST_F(FilesOfARun, AReportMayLieInTheOutputFolder)
{
  EXPECT_THAT([&] { files.ReserveFile("elsewhere/report.json"); }, ThrowsMessage<Error>(HasSubstr("No such file")));
  files.ReserveImage("out/", image);
  files.ReserveFile("out/report.json");
  EXPECT_THAT(ListFolder("."), ElementsAre("in.nii"));
  files.WriteImage("out/", image);
  files.WriteText("out/report.json", "{}");
  EXPECT_THAT(ListFolder("out"), ElementsAre("IM00001.dcm", "report.json"));
  EXPECT_EQ(ReadFile("out/report.json"), "{}");
}

TEST_F(FilesOfARun, AMaskIsReorientedOrRefused)
{
  const auto mask = MakeImage({2, 3}, {0, 3, 1, 4, 2, 5});
  WriteImage(mask, "tall.nii");
  Image::DirectionType transposed = mask->GetDirection();
  std::swap(transposed(0, 0), transposed(0, 1));
  std::swap(transposed(1, 0), transposed(1, 1));
  mask->SetDirection(transposed);
  WriteImage(mask, "transposed.nii");
  const auto shifted = MakeImage({3, 2});
  shifted->SetOrigin(Image::PointType(1));
  WriteImage(shifted, "shifted.nii");

  EXPECT_THAT(GetValues(files.OpenOnGridOf("transposed.nii", *image)), ElementsAre(0, 1, 2, 3, 4, 5));
  EXPECT_THAT([&] { files.OpenOnGridOf("tall.nii", *image); }, ThrowsMessage<Error>(HasSubstr("tall.nii: is 2 x 3")));
  EXPECT_THAT([&] { files.OpenOnGridOf("shifted.nii", *image); }, ThrowsMessage<Error>(HasSubstr("not on the grid")));
}

} // namespace
} // namespace hotv::test
