#include "hotvDICOMBuilder.h"
#include "hotvSeriesList.h"
#include "hotvTestFiles.h"
#include "hotvTestImages.h"
#include "hotvTestSidecars.h"

namespace hotv::test
{

namespace
{

using ::testing::ElementsAre;
using ::testing::HasSubstr;

using DICOMAxes = InTemporaryFolder;
using JSON = nlohmann::json;

std::vector<std::string> ListSelectors(const std::string& name)
{
  std::vector<std::string> selectors;
  for (const SeriesInfo& series : ListSeries(name))
    selectors.push_back(series.selector + series.problem);
  return selectors;
}

std::vector<Attributes> Vary(const std::string& name, const std::vector<std::string>& values)
{
  std::vector<Attributes> volumes(values.size());
  std::ranges::transform(values, volumes.begin(), [&](const std::string& value) { return Attributes{{name, value}}; });
  return volumes;
}

TEST_F(DICOMAxes, KindsOfImageAreParts)
{
  WriteStacks(
      "in", MRImage,
      Vary("ImageType", {R"(DERIVED\PRIMARY\W\W)", R"(DERIVED\PRIMARY\F\F)", R"(DERIVED\PRIMARY\DIXON\OPP_PHASE)"}));
  EXPECT_THAT(ListSelectors("in"), ElementsAre("2:fat", "2:out-of-phase", "2:water"));
  EXPECT_THAT(GetCorners(ReadImage("in", "2:out-of-phase")), ElementsAre(200, 201));
  EXPECT_THAT(GetReadError("in"), HasSubstr("--series: 2:fat"));

  WriteStacks("in", MRImage, Vary("ImageType", {R"(ORIGINAL\PRIMARY\SW_M\M\FFE)", R"(ORIGINAL\PRIMARY\SW_P\M\FFE)"}));
  EXPECT_THAT(ListSelectors("in"), ElementsAre("2:magnitude", "2:phase"));
}

TEST_F(DICOMAxes, LabelsNeverMixWithinAVolumeAndAreExplained)
{
  struct Case
  {
    Attributes common;
    std::string attribute;
    std::vector<std::string> values;
    std::string axis;
    std::string entry;
    JSON listed;
  };
  const Case cases[] = {
      {{{"Manufacturer", "SIEMENS"}},
       "0051,100f",
       {"H1", "H2", "H10"},
       "coil",
       "/VolumeLabels/coil",
       {"H1", "H2", "H10"}},
      {{}, "InversionTime", {"100", "400", "900"}, "inversion time", "/InversionTime", {0.1, 0.4, 0.9}},
      {{}, "FlipAngle", {"3", "9", "20"}, "flip angle", "/FlipAngle", {3, 9, 20}},
      {{{"Manufacturer", "Philips"}, {"2005,0014", "Philips MR Imaging DD 005"}},
       "2005,1429:CS",
       {"M_ZERO_SCAN", "CONTROL", "LABEL"},
       "spin labelling",
       "/ASLContext",
       {"m0scan", "control", "label"}}};
  for (const Case& one : cases)
  {
    SCOPED_TRACE(one.axis);
    WriteStacks("in", one.common + MRImage + Attributes{{"RepetitionTime", "3000"}}, Vary(one.attribute, one.values),
                true);
    WriteImage(ReadImage("in"), "out/", true);
    for (const char* name : {"in", "out"})
    {
      const auto image = ReadImage(name);
      EXPECT_THAT(GetCorners(image), ElementsAre(0, 1, 100, 101, 200, 201));
      EXPECT_EQ(image->GetSpacing()[3], 1);
      EXPECT_EQ(GetSidecar(image)["FourthAxis"], JSON::array({one.axis}));
      EXPECT_EQ(GetSidecar(image)[JSON::json_pointer(one.entry)], one.listed);
    }
  }
  WriteImage(ReadImage("in"), "sub-1_asl.nii.gz");
  EXPECT_EQ(ReadFile("sub-1_aslcontext.tsv"), "volume_type\nm0scan\ncontrol\nlabel\n");
}

TEST_F(DICOMAxes, AnAxisThatNothingExplainsBringsAWarning)
{
  WriteStacks("in", MRImage + Attributes{{"RepetitionTime", "8"}}, {{}, {}});
  EXPECT_THAT(GetReadWarnings("in"), HasSubstr("does not say how"));
  EXPECT_THAT(GetAcquisition(ReadImage("in")->GetMetaDataDictionary())->fourthAxis, ElementsAre("unknown"));
  EXPECT_EQ(ReadImage("in")->GetSpacing()[3], 1);
}

TEST_F(DICOMAxes, TheClockOrdersVolumesAcrossMidnightAndGivesTheirStep)
{
  WriteStacks("in", MRImage + Attributes{{"RepetitionTime", "4"}},
              Vary("AcquisitionTime", {"235950", "235955.5", "000011"}), true);
  const auto image = ReadImage("in");
  EXPECT_THAT(GetCorners(image), ElementsAre(0, 1, 100, 101, 200, 201));
  EXPECT_EQ(image->GetSpacing()[3], 10.5);
  EXPECT_EQ(GetSidecar(image)["VolumeTiming"], JSON({0, 5.5, 21}));
  EXPECT_EQ(GetReadWarnings("in"), "");
}

TEST_F(DICOMAxes, ARoundedClockYieldsToTheRepetitionTimeWithItsGroupDelay)
{
  WriteStacks("in", MRImage + Attributes{{"Manufacturer", "GE"}, {"RepetitionTime", "2000"}, {"0043,107c:FL", "0.055"}},
              Vary("AcquisitionTime", {"100000", "100002", "100004"}));
  EXPECT_DOUBLE_EQ(ReadImage("in")->GetSpacing()[3], 2.055);
  EXPECT_FALSE(GetSidecar(ReadImage("in")).contains("VolumeTiming"));
}

TEST_F(DICOMAxes, PETHasItsFramesAndWhatSUVNeeds)
{
  const std::string drug = "RadiopharmaceuticalInformationSequence[0].";
  WriteStacks("in",
              {{"Modality", "PT"},
               {"Units", "BQML"},
               {"SeriesTime", "095950"},
               {"PatientWeight", "70"},
               {drug + "RadionuclideTotalDose", "3e8"},
               {drug + "RadiopharmaceuticalStartTime", "090000"}},
              {{{"AcquisitionTime", "100000"}, {"ActualFrameDuration", "20000"}},
               {{"AcquisitionTime", "100020"}, {"ActualFrameDuration", "60000"}}});
  const JSON sidecar = GetSidecar(ReadImage("in"));
  for (const JSON expected = JSON::parse(
           R"({"Units": "Bq/mL", "FrameTimesStart": [10, 30], "FrameDuration": [20, 60], "TimeZero": "09:59:50",
    "InjectionStart": -3590, "InjectedRadioactivity": 300, "BodyWeight": 70})");
       const auto& entry : expected.items())
    EXPECT_EQ(sidecar.value(entry.key(), JSON()), entry.value()) << entry.key();
}

TEST_F(DICOMAxes, PassesThatOverlapArePartsAndThoseThatFollowOnAreOneStack)
{
  const auto write = [](double secondStart)
  {
    for (int n = 0; n < 6; ++n)
      WriteSlice("in/" + std::to_string(n), n,
                 {{"AcquisitionNumber", n < 3 ? "1" : "2"},
                  {"ImagePositionPatient", At(n < 3 ? 2 * n : secondStart + 2 * (n - 3))}});
  };
  for (const double start : {1.0, 2.0})
  {
    write(start);
    EXPECT_THAT(ListSelectors("in"), ElementsAre("2:pass1", "2:pass2"));
    EXPECT_THAT(GetCorners(ReadImage("in", "2:pass2")), ElementsAre(30, 40, 50));
  }
  write(6);
  EXPECT_THAT(ListSeries("in").at(0).size, ElementsAre(3, 2, 6, 1));
  write(0);
  EXPECT_THAT(ListSeries("in").at(0).size, ElementsAre(3, 2, 3, 2));
}

TEST_F(DICOMAxes, AReferencePictureIsLeftOutAndStacksOfTwoPlanesAreParts)
{
  const Attributes coronal{{"ImageOrientationPatient", R"(1\0\0\0\0\-1)"}, {"ImageType", R"(DERIVED\SECONDARY\OTHER)"}};
  WriteSeries("in", 3);
  WriteSlice("in/a", 3, coronal);
  EXPECT_THAT(GetCorners(ReadImage("in")), ElementsAre(0, 10, 20));
  EXPECT_THAT(GetReadWarnings("in"), HasSubstr("no part of its stack"));
  WriteSlice("in/b", 4, coronal + Attributes{{"ImagePositionPatient", R"(10\25\0)"}});
  EXPECT_THAT(ListSelectors("in"), ElementsAre("2:axial", "2:coronal"));
}

TEST_F(DICOMAxes, ASeriesExportedTwiceIsReadOnceButOtherPixelsAreNoCopy)
{
  WriteSeries("in", 2);
  for (const int renumbered : {0, 7})
  {
    for (int n = 0; n < 2; ++n)
      WriteSlice(
          "in/again" + std::to_string(n), n,
          {{"SOPInstanceUID", "1.9." + std::to_string(n)}, {"InstanceNumber", std::to_string(n + 1 + renumbered)}});
    EXPECT_THAT(GetCorners(ReadImage("in")), ElementsAre(0, 10));
    EXPECT_THAT(GetReadWarnings("in"), HasSubstr("2 slices twice"));
  }
  for (int n = 0; n < 2; ++n)
    WriteSlice("in/again" + std::to_string(n), n, {{"SOPInstanceUID", "1.9." + std::to_string(n)}}, {7, 7, 7, 7, 7, 7});
  EXPECT_THAT(GetCorners(ReadImage("in")), ElementsAre(0, 10, 7, 7));
}

TEST_F(DICOMAxes, SpacingThatChangesByDesignIsKeptAndAMissingSliceIsNot)
{
  const std::array heights{0.0, 2.5, 5.0, 10.0, 15.0, 20.0, 25.0};
  for (int n = 0; n < std::ssize(heights); ++n)
    WriteSlice("in/" + std::to_string(n), n, {{"ImagePositionPatient", At(heights[n])}});
  EXPECT_THAT(GetReadError("in"), HasSubstr("uneven slice spacing"));
  const auto image = ReadImage("in", "", IrregularSlices::KeepUneven);
  EXPECT_EQ(GetWriteWarnings(image, "out/"), "");
  EXPECT_EQ(GetAttribute("out/IM00003.dcm", "ImagePositionPatient"), At(5));
  EXPECT_THAT(GetWriteWarnings(image, "out.nii"), HasSubstr("nominal"));
  std::filesystem::remove("in/4");
  EXPECT_THAT(GetError([] { ReadImage("in", "", IrregularSlices::KeepUneven); }), HasSubstr("--resample"));
}

} // namespace

} // namespace hotv::test
