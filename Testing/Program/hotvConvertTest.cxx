#include "hotvAcquisition.h"
#include "hotvTestFiles.h"
#include "hotvTestImages.h"
#include "hotvTestProgram.h"

#include <gmock/gmock.h>

#include <set>

namespace hotv::test
{
namespace
{

using ::testing::ElementsAre;
using ::testing::IsEmpty;
using ::testing::IsSubsetOf;
using Convert = InTemporaryFolder;

Image::Pointer WriteVolume(const std::string& name)
{
  auto image = MakeImage({30, 20, 10});
  MakeOblique(*image);
  WriteImage(image, name);
  return image;
}

Image::Pointer ReadWithDcm2niix(const std::string& folder)
{
  const TemporaryFolder output;
  EXPECT_TRUE(Succeeds(RunProgram({"dcm2niix", "-p", "n", "-o", output.GetPath(), "-f", "image", folder})));
  return ReadImage(output.GetPath() / "image.nii");
}

/** The errors that dciodvfy finds in a file, or in the first and last of a folder. */
std::set<std::string> Validate(const std::filesystem::path& folder)
{
  std::set<std::string> errors;
  const std::vector<std::string> names = std::filesystem::is_directory(folder)
                                             ? ListFolder(folder)
                                             : std::vector{std::filesystem::absolute(folder).string()};
  for (const std::string& name : {names.front(), names.back()})
  {
    std::istringstream report(RunProgram({"dciodvfy", folder / name}).errors);
    for (std::string line; std::getline(report, line);)
      if (line.starts_with("Error"))
        errors.insert(line);
  }
  return errors;
}

TEST_F(Convert, KeepsGeometryAndValuesThroughEveryVolumeFormat)
{
  const auto image = WriteVolume("start.nii");
  std::string previous = "start.nii";
  for (const char* next : {"series/", "a.nrrd", "b.mhd", "c.hdr", "d.nii.gz"})
  {
    const ProgramResult result = RunHOTV({"convert", previous, next});
    EXPECT_TRUE(Succeeds(result));
    EXPECT_EQ(result.output, "Wrote " + std::string(next) + ": 30 x 20 x 10 voxels of 0.5 x 0.75 x 2 mm\n");
    EXPECT_EQ(result.errors, "");
    previous = next;
  }
  EXPECT_TRUE(AreAlike(ReadImage(previous), image));
}

TEST_F(Convert, ReplacesAnOutputOnlyWithForceAndNeverTheInput)
{
  const auto image = WriteVolume("in.nii");
  WriteFile("out.nii", "precious");
  EXPECT_TRUE(Fails(RunHOTV({"convert", "in.nii", "out.nii"}), 1, {"out.nii", "--force"}));
  EXPECT_EQ(ReadFile("out.nii"), "precious");
  EXPECT_EQ(RunHOTV({"convert", "in.nii", "out.nii", "--force", "--quiet"}).output, "");
  EXPECT_TRUE(AreAlike(ReadImage("out.nii"), image));
  EXPECT_TRUE(Fails(RunHOTV({"convert", "in.nii", "./in.nii", "--force"}), 1, {"in.nii", "input"}));
}

TEST_F(Convert, AsksWhichSeriesOfAStudy)
{
  std::filesystem::create_directory("study");
  ASSERT_TRUE(Succeeds(RunHOTV({"phantom", "affine", "study/a/", "--size", "8,8,3"})));
  ASSERT_TRUE(Succeeds(RunHOTV({"phantom", "smooth", "study/b/", "--size", "6,6,2"})));
  EXPECT_TRUE(Fails(RunHOTV({"convert", "study", "out.nii"}), 1, {"--series", "affine phantom", "smooth phantom"}));
  ASSERT_TRUE(Succeeds(RunHOTV({"convert", "study", "out.nii", "--series", "SMOOTH"})));
  EXPECT_TRUE(AreAlike(ReadImage("out.nii"), ReadImage("study/b")));
}

TEST_F(Convert, RefusesDamagedInputInOneLine)
{
  WriteImage(MakeImage({60, 50}), "whole.png");
  for (const std::string ending : {".nii", ".nii.gz", ".nrrd", ".mha", ".tif", ".png"})
  {
    WriteImage(ReadImage("whole.png"), "good" + ending);
    const std::string whole = ReadFile("good" + ending);
    for (const std::string& content :
         {whole.substr(0, whole.size() - 40), whole.substr(0, 60), std::string(999, 'x'), std::string()})
    {
      WriteFile("bad" + ending, content);
      EXPECT_TRUE(Fails(RunHOTV({"convert", "bad" + ending, "out.nii"}), 1, {"bad" + ending})) << content.size();
    }
  }
  std::string damaged = ReadFile("whole.png");
  damaged[damaged.size() - 40] ^= 1;
  WriteFile("bad.png", damaged);
  EXPECT_TRUE(Fails(RunHOTV({"convert", "bad.png", "out.nii"}), 1, {"bad.png"}));
  EXPECT_FALSE(std::filesystem::exists("out.nii"));
}

TEST_F(Convert, LeavesNothingWhenAWriteFails)
{
  WriteImage(MakeImage({70, 70}), "in.nii");
  for (const char* name : {"out.nii", "out.nii.gz", "out.hdr", "out.nrrd", "out.mha", "out.mhd", "out.tif", "out/"})
  {
    // A limit on the size of files acts as a full disk does.
    EXPECT_TRUE(Fails(RunProgram({"sh", "-c", "ulimit -f 4; exec \"$0\" convert in.nii \"$1\"", GetHOTVPath(), name}),
                      1, {"hotv: out", "written"}))
        << name;
    EXPECT_THAT(ListFolder("."), ElementsAre("in.nii"));
  }
}

TEST_F(Convert, PrintsWarningsEvenWhenQuiet)
{
  WriteImage(MakeImage({2, 1}, {0.25F, 200}), "in.nii");
  const ProgramResult result = RunHOTV({"convert", "in.nii", "out.png", "--quiet"});
  EXPECT_TRUE(Fails(result, 0, {"hotv: warning: out.png", "rounded"}));
}

TEST_F(Convert, WritesDICOMThatOtherProgramsAccept)
{
  if (!IsInstalled("dcm2niix") || !IsInstalled("dciodvfy"))
  {
    GTEST_SKIP() << "needs dcm2niix and dciodvfy";
  }
  const auto image = WriteVolume("in.nii");
  ASSERT_TRUE(Succeeds(RunHOTV({"convert", "in.nii", "out/"})));
  EXPECT_TRUE(AreAlike(ReadWithDcm2niix("out"), image));
  EXPECT_THAT(Validate("out"), IsEmpty());
}

class ConvertRealSeries : public InTemporaryFolder, public ::testing::WithParamInterface<std::string>
{
};

TEST_P(ConvertRealSeries, AgreesWithDcm2niixBothWays)
{
  const std::string folder = GetRealData(GetParam());
  HOTV_SKIP_UNLESS_EXISTS(folder);
  if (!IsInstalled("dcm2niix") || !IsInstalled("dciodvfy"))
  {
    GTEST_SKIP() << "needs dcm2niix and dciodvfy";
  }
  ASSERT_TRUE(Succeeds(RunHOTV({"convert", folder, "out.nii"})));
  ASSERT_TRUE(Succeeds(RunHOTV({"convert", folder, "out/"})));
  // dcm2niix keeps its slope in single precision.
  const double rounding = std::max(1e-5, 2e-7 * std::ranges::max(GetValues(ReadImage("out.nii"))));
  EXPECT_TRUE(AreAlike(ReadImage("out.nii"), ReadWithDcm2niix(folder), rounding));
  EXPECT_TRUE(AreAlike(ReadImage("out.nii"), ReadWithDcm2niix("out"), rounding));
  EXPECT_THAT(Validate("out"), IsSubsetOf(Validate(folder)));
}

INSTANTIATE_TEST_SUITE_P(, ConvertRealSeries,
                         ::testing::Values("dicom-mr-t1-brain/dicom", "dicom-pet-ct-mr-sarcoma1/ct",
                                           "dicom-pet-ct-mr-sarcoma1/pet", "dicom-pet-ct-mr-sarcoma1/mr",
                                           "dicom-dwi-siemens-mosaic/dicom", "dicom-dwi-ge/dicom",
                                           "dicom-dwi-philips/dicom"));

TEST_F(Convert, AnEnhancedFileBecomesValidClassicSlices)
{
  const std::string folder = GetRealData("dicom-enhanced-philips/dicom/IM_0027_fMAP.dcm");
  HOTV_SKIP_UNLESS_EXISTS(folder);
  if (!IsInstalled("dciodvfy"))
  {
    GTEST_SKIP() << "needs dciodvfy";
  }
  ASSERT_TRUE(Succeeds(RunHOTV({"convert", folder, "out/", "--series", "fieldmap"})));
  EXPECT_THAT(Validate("out"), IsSubsetOf(Validate(folder)));
}

TEST_F(Convert, AnMRReconstructionOrMapIsAValidMRImage)
{
  ASSERT_TRUE(Succeeds(RunHOTV({"phantom", "qsm", "scan/", "--size", "24,24,24"})));
  std::filesystem::remove("scan/phase.json");
  std::filesystem::remove("scan/magnitude.json");
  ASSERT_TRUE(Succeeds(RunHOTV({"qsm", "scan/phase.nii.gz", "map/", "--echo-time", "4,8,12", "--field-strength", "3",
                                "--max-iterations", "5"})));
  const auto map = ReadImage("map");
  EXPECT_EQ(GetAcquisition(map->GetMetaDataDictionary())->units, "ppm");
  EXPECT_THAT(ReadFile("map/IM00001.dcm"), ::testing::HasSubstr("1.2.840.10008.5.1.4.1.1.4"));
  if (IsInstalled("dciodvfy"))
  {
    EXPECT_THAT(Validate("map"), IsEmpty());
  }
}

} // namespace
} // namespace hotv::test
