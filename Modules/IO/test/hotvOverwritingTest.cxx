#include "hotvDICOMBuilder.h"
#include "hotvTestFiles.h"
#include "hotvTestImages.h"

#include <gmock/gmock.h>
#include <sys/stat.h>
#include <unistd.h>

namespace hotv::test
{
namespace
{

namespace fs = std::filesystem;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using Overwriting = InTemporaryFolder;

TEST_F(Overwriting, IsRefusedByDefaultForEitherFileOfAPair)
{
  WriteFile("out.raw", "precious");
  EXPECT_THAT(GetWriteError(MakeImage({2, 2}), "out.mhd"), HasSubstr("out.raw: already exists"));
  EXPECT_EQ(ReadFile("out.raw"), "precious");
  EXPECT_THAT(ListFolder("."), ElementsAre("out.raw"));
}

TEST_F(Overwriting, NeverTouchesTheInputUnderAnyName)
{
  WriteImage(MakeImage({2, 2}), "in.mhd");
  WriteImage(MakeImage({2, 2}), "series/");
  fs::create_symlink("in.mhd", "link.mha");
  fs::create_directory_symlink("series", "linked");
  EXPECT_THAT(GetWriteError(ReadImage("in.mhd"), "link.mha", true), HasSubstr("is an input"));
  EXPECT_THAT(GetWriteError(ReadImage("in.mhd"), "in.nhdr", true), HasSubstr("in.raw: is an input"));
  EXPECT_THAT(GetWriteError(ReadImage("series"), "linked/", true), HasSubstr("holds the input"));
}

TEST_F(Overwriting, ReplacesAllOfAnEarlierSeries)
{
  fs::create_directory("out");
  fs::permissions("out", fs::perms::owner_all);
  WriteImage(MakeImage({2, 2, 3}), "out/");
  EXPECT_THAT(GetWriteError(MakeImage({2, 2}), "out/"), HasSubstr("out/: already exists"));
  WriteImage(MakeImage({2, 2}), "out/", true);
  EXPECT_THAT(ListFolder("out"), ElementsAre("IM00001.dcm"));
  EXPECT_THAT(ListFolder("."), ElementsAre("out"));
  EXPECT_EQ(fs::status("out").permissions(), fs::perms::owner_all);
}

TEST_F(Overwriting, KeepsTheModeAndTheGroup)
{
  const gid_t group = ::geteuid() == 0 ? 4321 : ::getegid();
  for (const auto& [name, file] :
       {std::pair("out.nii", "out.nii"), {"out.mhd", "out.raw"}, {"out/", "out/IM00001.dcm"}, {"out/", "out"}})
  {
    WriteImage(MakeImage({2, 2}), name, true);
    ASSERT_EQ(::chown(file, ::geteuid(), group) + ::chmod(file, 0750), 0);
    WriteImage(MakeImage({2, 2}), name, true);
    struct stat status = {};
    ::stat(file, &status);
    EXPECT_EQ(status.st_mode & 0777U, 0750U) << file;
    EXPECT_EQ(status.st_gid, group) << file;
  }
}

TEST_F(Overwriting, ALinkThatLeadsNowhereExists)
{
  fs::create_symlink("absent", "out.nii");
  fs::create_symlink("absent", "out");
  EXPECT_THAT(GetWriteError(MakeImage({2, 2}), "out.nii"), HasSubstr("already exists"));
  EXPECT_THAT(GetWriteError(MakeImage({2, 2}), "out/"), HasSubstr("leads nowhere"));
}

TEST_F(Overwriting, KeepsOtherFilesInTheFolder)
{
  WriteImage(MakeImage({2, 2, 3}), "out/");
  WriteFile("out/notes.txt", "precious");
  WriteFile("out/.hidden", "precious");
  WriteSeries("out/scans", 1);
  WriteImage(MakeImage({2, 2}), "out/", true);
  EXPECT_THAT(ListFolder("out"), ElementsAre(".hidden", "IM00001.dcm", "notes.txt", "scans"));
  EXPECT_THAT(ListFolder("out/scans"), ElementsAre("0.dcm"));
}

TEST_F(Overwriting, RefusesAFolderOfOtherDICOMFiles)
{
  WriteSlice("out/IM00001.dcm", 0);
  const std::string before = ReadFile("out/IM00001.dcm");
  EXPECT_THAT(GetWriteError(MakeImage({2, 2}), "out/", true), HasSubstr("IM00001.dcm, which hotv did not write"));
  EXPECT_EQ(ReadFile("out/IM00001.dcm"), before);
}

TEST_F(Overwriting, TheCurrentFolderStaysTheSameFolder)
{
  WriteImage(MakeImage({2, 2}), "./");
  EXPECT_THAT(ListFolder("."), ElementsAre("IM00001.dcm"));
}

TEST_F(Overwriting, AFailureKeepsTheEarlierOutput)
{
  for (const char* name : {"out.png", "out/"})
  {
    WriteImage(MakeImage({2, 1}, {1, 2}), name);
    EXPECT_THAT(GetWriteError(MakeImage({2, 1}, {1, NAN}), name, true), HasSubstr("NaN"));
    EXPECT_THAT(GetValues(ReadImage(name)), ElementsAre(1, 2));
  }
  EXPECT_THAT(ListFolder("."), ElementsAre("out", "out.png"));
}

TEST_F(Overwriting, RefusesPlacesThatCannotBeWritten)
{
  WriteFile("file", "");
  fs::create_directory("folder.nii");
  const auto image = MakeImage({2, 2});
  EXPECT_EQ(GetWriteError(image, "absent/out.nii"), "absent/out.nii: cannot be written: No such file or directory");
  EXPECT_EQ(GetWriteError(image, "absent/out/"), "absent/out/: cannot be written: No such file or directory");
  EXPECT_EQ(GetWriteError(image, "file/", true), "file/: cannot be written: Not a directory");
  EXPECT_EQ(GetWriteError(image, "folder.nii", true), "folder.nii: exists and is not a regular file");
  EXPECT_THAT(GetWriteError(image, ""), HasSubstr("name of the output is empty"));
}

} // namespace
} // namespace hotv::test
