#include "hotvAcquisition.h"
#include "hotvTestFiles.h"
#include "hotvTestImages.h"

#include <cerrno>
#include <gmock/gmock.h>

namespace hotv::test
{

namespace
{

using ::testing::ElementsAre;
using ::testing::HasSubstr;

/** What the system calls at the end of this file do, for all tests of this program. */
struct Disk
{
  /** The renames that succeed before one fails; negative for all. */
  int renamesLeft = -1;
  bool staysBroken = false;
  bool canExchange = true;
  bool canFlush = true;
} disk;

class FailingDisk : public InTemporaryFolder
{
protected:
  ~FailingDisk() override { disk = {}; }

  static Image::Pointer MakeScan(float value)
  {
    auto image = MakeImage({1, 1, 2}, {value, value});
    Acquisition acquisition;
    acquisition.bValues = {value};
    SetAcquisition(image->GetMetaDataDictionary(), acquisition);
    return image;
  }

  static void ExpectScan(const std::string& name, float value)
  {
    const auto image = ReadImage(name);
    EXPECT_THAT(GetValues(image), ElementsAre(value, value));
    EXPECT_THAT(GetAcquisition(image->GetMetaDataDictionary())->bValues, ElementsAre(value));
  }
};

TEST_F(FailingDisk, NoFailureOfARenameOrAFlushCostsTheOldOutput)
{
  for (const std::string name : {"a.nii", "b.hdr", "c/", "d/"})
  {
    SCOPED_TRACE(name);
    WriteImage(MakeScan(1), name, true);
    WriteFile("d/notes", "so that this folder cannot be swapped");
    const std::vector<std::string> before = ListFolder(".");
    disk = {.canFlush = false};
    EXPECT_THAT(GetWriteError(MakeScan(2), name, true), HasSubstr("Input/output error"));
    ExpectScan(name, 1);
    int failures = 0;
    for (disk = {0, false, false}; GetWriteError(MakeScan(2), name, true) != "no error"; disk.renamesLeft = ++failures)
    {
      ExpectScan(name, 1);
      ASSERT_EQ(ListFolder("."), before);
    }
    disk = {};
    EXPECT_GE(failures, 2);
    ExpectScan(name, 2);
  }
}

TEST_F(FailingDisk, AnOldOutputThatCannotBePutBackIsKeptAndNamed)
{
  WriteImage(MakeScan(1), "out/");
  disk = {1, true, false};
  const std::string error = GetWriteError(MakeScan(2), "out/", true);
  ASSERT_THAT(error, HasSubstr("it is in "));
  ExpectScan(error.substr(error.find("it is in ") + 9) + "/old-out", 1);
}

} // namespace

} // namespace hotv::test

// The linker sends the program's calls here.
// NOLINTBEGIN(bugprone-reserved-identifier,readability-identifier-naming)
extern "C" int __real_rename(const char* from, const char* to);
extern "C" int __real_renameat2(int fromFolder, const char* from, int toFolder, const char* to, unsigned flags);
extern "C" int __real_fsync(int descriptor);

extern "C" int __wrap_rename(const char* from, const char* to)
{
  auto& disk = hotv::test::disk;
  if (disk.renamesLeft != 0)
  {
    disk.renamesLeft -= disk.renamesLeft > 0 ? 1 : 0;
    return __real_rename(from, to);
  }
  disk.renamesLeft = disk.staysBroken ? 0 : -1;
  errno = EIO;
  return -1;
}

extern "C" int __wrap_renameat2(int fromFolder, const char* from, int toFolder, const char* to, unsigned flags)
{
  errno = EINVAL;
  return hotv::test::disk.canExchange ? __real_renameat2(fromFolder, from, toFolder, to, flags) : -1;
}

extern "C" int __wrap_fsync(int descriptor)
{
  errno = EIO;
  return hotv::test::disk.canFlush ? __real_fsync(descriptor) : -1;
}
// NOLINTEND(bugprone-reserved-identifier,readability-identifier-naming)
