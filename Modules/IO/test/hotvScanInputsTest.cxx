#include "detail/hotvMessages.h"
#include "hotvEchoInputs.h"
#include "hotvKSpaceInputs.h"
#include "hotvReadMeasurements.h"
#include "hotvTestFiles.h"
#include "hotvTestImages.h"

#include <gmock/gmock.h>

namespace hotv::test
{

namespace
{

using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ScanInputs = InTemporaryFolder;

TEST_F(ScanInputs, EchoesAreStackedAndPairedByName)
{
  for (const auto& [echo, value] : {std::pair("1", 1.0F), {"2", 2.0F}})
    for (const auto& [part, factor] : {std::pair("phase", 1.0F), {"mag", 10.0F}})
    {
      const std::string stem = std::string("sub-1_echo-").append(echo).append("_part-").append(part);
      WriteImage(MakeImage({1, 1, 2}, {value * factor, 0}), stem + ".nii");
      WriteFile(stem + ".json", std::string(R"({"EchoTime": 0.00)").append(echo).append("}"));
    }
  const bool showsWarnings = itk::Object::GetGlobalWarningDisplay();
  const EchoInputs scan({.phase = "sub-1_echo-2_part-phase.nii"});
  EXPECT_EQ(itk::Object::GetGlobalWarningDisplay(), showsWarnings);
  scan.GetPhase()->Update();
  scan.GetMagnitude()->Update();
  EXPECT_THAT(GetValues(scan.GetPhase()), ElementsAre(1, 0, 2, 0));
  EXPECT_THAT(GetValues(scan.GetMagnitude()), ElementsAre(10, 0, 20, 0));
  EXPECT_THAT(GetAcquisition(scan.GetPhase()->GetMetaDataDictionary()).value_or(Acquisition()).echoTimes,
              ElementsAre(0.001, 0.002));
  EXPECT_EQ(scan.GetImaginary(), nullptr);
  EXPECT_EQ(EchoInputs({.phase = "sub-1_echo-2_part-phase.nii", .isOneEcho = true}).Describe(),
            "sub-1_echo-2_part-phase.nii with sub-1_echo-2_part-mag.nii");

  WriteImage(MakeImage({3, 3, 3}), "other.nii");
  EXPECT_THAT(GetError([] { EchoInputs({.phase = "sub-1_echo-1_part-phase.nii", .magnitude = "other.nii"}); }),
              HasSubstr("other.nii: is 3 x 3 x 3"));
  EXPECT_THAT(GetError([] { EchoInputs({.phase = "absent.nii"}); }), HasSubstr("absent.nii"));
}

/** An image of one value, with a side-car as dcm2niix writes it. */
void WriteConverted(const std::string& stem, int series, const std::string& type, double echoTime,
                    const std::string& more = "")
{
  std::filesystem::create_directories(std::filesystem::absolute(stem).parent_path());
  WriteImage(MakeImage({1, 1, 2}), stem + ".nii.gz");
  WriteFile(stem + ".json", detail::Text(R"({"Modality": "MR", "RepetitionTime": 0.4, "SeriesNumber": )", series,
                                         R"(, "ImageType": ["ORIGINAL", "PRIMARY", ")", type, R"("], "EchoTime": )",
                                         echoTime, more, "}"));
}

TEST_F(ScanInputs, TheMagnitudeOfDcm2niixIsFoundByItsSidecar)
{
  for (const int echo : {1, 2})
  {
    WriteConverted(detail::Text("nii/In_gre_20180502_7_e", echo, "_ph"), 7, "P", 0.005 * echo);
    WriteConverted(detail::Text("nii/In_gre_20180502_6_e", echo), 6, "M", 0.005 * echo);
    WriteConverted(detail::Text("nii/In_gre_20180502_12_e", echo), 12, "M", 0.005 * echo);
    WriteConverted(detail::Text("nii/Another_gre_20190101_6_e", echo), 6, "M", 0.005 * echo);
  }
  WriteFile("nii/broken.nii", "no image");
  EXPECT_EQ(EchoInputs({.phase = "nii"}).Describe(),
            "nii/In_gre_20180502_7_e1_ph.nii.gz, nii/In_gre_20180502_7_e2_ph.nii.gz with "
            "nii/In_gre_20180502_6_e1.nii.gz, nii/In_gre_20180502_6_e2.nii.gz");
  EXPECT_THAT(EchoInputs({.phase = "nii/In_gre_20180502_7_e2_ph.nii.gz", .isOneEcho = true}).Describe(),
              ::testing::EndsWith("_ph.nii.gz with nii/In_gre_20180502_6_e2.nii.gz"));

  // Names that say nothing are paired by the time of the acquisition, and another patient's scan is not taken.
  WriteConverted("free/Pha_Images", 3, "P", 0.02, R"(, "AcquisitionTime": "12:21:21")");
  WriteConverted("free/Other", 2, "M", 0.02, R"(, "AcquisitionTime": "09:00:00")");
  EXPECT_EQ(EchoInputs({.phase = "free"}).GetMagnitude(), nullptr);
  WriteConverted("free/Mag_Images", 2, "M", 0.02, R"(, "AcquisitionTime": "12:21:21")");
  EXPECT_EQ(EchoInputs({.phase = "free"}).Describe(), "free/Pha_Images.nii.gz with free/Mag_Images.nii.gz");
}

TEST_F(ScanInputs, TheFilesOfSingleCoilsAreGathered)
{
  for (const int coil : {1, 2})
    for (const int echo : {1, 2})
    {
      WriteConverted(detail::Text("gre_5_cH", coil, "_e", echo, "_ph"), 5, "P", 0.005 * echo);
      WriteConverted(detail::Text("gre_4_cH", coil, "_e", echo), 4, "M", 0.005 * echo);
    }
  EXPECT_EQ(EchoInputs({.phase = "gre_5_cH2_e1_ph.nii.gz"}).Describe(),
            "gre_5_cH1_e1_ph.nii.gz, gre_5_cH2_e1_ph.nii.gz, gre_5_cH1_e2_ph.nii.gz, gre_5_cH2_e2_ph.nii.gz with "
            "gre_4_cH1_e1.nii.gz, gre_4_cH2_e1.nii.gz, gre_4_cH1_e2.nii.gz, gre_4_cH2_e2.nii.gz");
}

TEST_F(ScanInputs, TheScanOfABIDSFolderIsFound)
{
  WriteFile("data/dataset_description.json", "{}");
  for (const char* stem :
       {"sub-1/anat/sub-1_part-phase_T2starw", "sub-1/anat/sub-1_part-mag_T2starw", "sub-1/fmap/sub-1_phasediff",
        "sub-1/func/sub-1_task-rest_part-phase_bold", "derivatives/own/sub-1/anat/sub-1_part-phase_T2starw"})
    WriteConverted(std::string("data/").append(stem), 1, std::strstr(stem, "mag") != nullptr ? "M" : "P", 0.02);
  const std::string expected =
      "data/sub-1/anat/sub-1_part-phase_T2starw.nii.gz with data/sub-1/anat/sub-1_part-mag_T2starw.nii.gz";
  for (const char* folder : {"data", "data/sub-1", "data/sub-1/anat/"})
    EXPECT_EQ(EchoInputs({.phase = folder}).Describe(), expected);
  EXPECT_THAT(EchoInputs({.phase = "data", .series = "fmap"}).Describe(), HasSubstr("phasediff"));

  WriteConverted("data/sub-2/anat/sub-2_part-phase_T2starw", 1, "P", 0.02);
  EXPECT_THAT(
      GetError([] { EchoInputs({.phase = "data"}); }),
      HasSubstr("data: has 2 gradient-echo scans; choose one with --series and a part of its name: sub-1/anat/"));
  EXPECT_EQ(EchoInputs({.phase = "data", .series = "sub-1"}).Describe(), expected);
  EXPECT_THAT(GetError([] { EchoInputs({.phase = "data", .series = "sub-3"}); }), HasSubstr("no phase file with"));
}

TEST_F(ScanInputs, KSpaceRefusesSettingsThatDoNotFit)
{
  WriteFile("k.hdr", "# Dimensions\n2 2 1 1\n");
  WriteFile("k.cfl", std::string(32, 'A'));
  const auto open = [](const KSpaceFiles& files) { return GetError([&] { const KSpaceInputs scan(files); }); };
  EXPECT_EQ(KSpaceInputs({.samples = "k.cfl", .spacing = {2, 3}}).GetSamples()->GetSpacing()[1], 3);
  EXPECT_THAT(open({.samples = "k.cfl", .size = {4, 4}}), HasSubstr("k.cfl: takes a size only with a trajectory"));
  EXPECT_THAT(open({.samples = "k.cfl", .trajectory = "k.cfl", .size = {4, 4, 4, 4, 4}}), HasSubstr("two or three"));
  EXPECT_THAT(open({.samples = "k.cfl", .spacing = {1, 1, 1, 1, 1}}), HasSubstr("spacing"));
  EXPECT_THAT(open({.samples = "k.cfl", .spacing = {-1}}), HasSubstr("spacing"));
  EXPECT_THAT(open({.samples = "k.cfl", .contrast = 0}), HasSubstr("from 1"));
  EXPECT_THAT(open({.samples = "k.cfl", .sensitivities = "absent.cfl"}), HasSubstr("absent"));
}

TEST_F(ScanInputs, TablesOfNumbers)
{
  WriteFile("three.txt", "-60\n0\n45.5\n");
  EXPECT_THAT(ReadProjectionAngles("three.txt", 3), ElementsAre(-60, 0, 45.5));
  EXPECT_THAT(GetError([] { ReadProjectionAngles("three.txt", 4); }), HasSubstr("three.txt"));
  EXPECT_THAT(GetValues(ReadMeasurements("three.txt")), ElementsAre(-60, 0, 45.5));
  WriteImage(MakeImage({2, 1}), "two.nii");
  EXPECT_THAT(GetValues(ReadMeasurements("two.nii")), ElementsAre(0, 1));
  EXPECT_THAT(GetError([] { ReadMeasurements("absent.csv"); }), HasSubstr("absent.csv"));
}

} // namespace

} // namespace hotv::test
