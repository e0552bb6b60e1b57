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
