#include "hotvDICOMBuilder.h"
#include "hotvTestFiles.h"
#include "hotvTestImages.h"
#include "hotvTestProgram.h"
#include "hotvTestSidecars.h"

#include <cstring>
#include <future>
#include <numeric>

namespace hotv::test
{

namespace
{

using ::testing::ElementsAre;
using ::testing::HasSubstr;

using DICOMHandingOn = InTemporaryFolder;
using JSON = nlohmann::json;

constexpr const char* Written = "out/IM00001.dcm";

const Attributes EchoPlanar =
    MRImage + Attributes{{"ScanningSequence", "EP"}, {"MRAcquisitionType", "2D"},
                         {"RepetitionTime", "2000"}, {"EchoTime", "30"},
                         {"PatientPosition", "HFS"}, {"InPlanePhaseEncodingDirection", "COL"}};
const Attributes GE = EchoPlanar + Attributes{{"Manufacturer", "GE MEDICAL SYSTEMS"},
                                              {"0019,0010", "GEMS_ACQU_01"},
                                              {"0043,0010", "GEMS_PARM_01"},
                                              {"0043,102c:SS", "636"},
                                              {"0043,1083:DS", R"(0.666667\1)"},
                                              {"AcquisitionMatrix", R"(128\0\0\128)"},
                                              {"ScanOptions", "PFF"}};

double GetWrittenNumber(const std::string& name)
{
  return std::stod(GetAttribute(Written, name));
}

/** What dcm2niix makes of a folder, with the direction for a grid whose rows are in DICOM's order. */
JSON AskDcm2niix(const std::string& folder)
{
  const TemporaryFolder result;
  EXPECT_TRUE(Succeeds(RunProgram({"dcm2niix", "-o", result.GetPath(), "-f", "image", folder})));
  JSON json = JSON::parse(ReadFile(result.GetPath() / "image.json"));
  if (const std::string direction = json.value("PhaseEncodingDirection", ""); direction.starts_with('j'))
    json["PhaseEncodingDirection"] = direction == "j" ? "j-" : "j";
  return json;
}

void WriteMosaics(const char* direction, const char* isPositive)
{
  std::vector<int> pixels(64);
  for (int n = 0; n < 2; ++n)
  {
    std::iota(pixels.begin(), pixels.end(), n);
    const std::string header = MakeCSAHeader({{"NumberOfImagesInMosaic", {"3"}},
                                              {"SliceNormalVector", {"0", "0", "1"}},
                                              {"MosaicRefAcqTimes", {"1000", "0", "500"}},
                                              {"PhaseEncodingDirectionPositive", {isPositive}},
                                              {"BandwidthPerPixelPhaseEncode", {"25", "", ""}}});
    WriteSlice("in/" + std::to_string(n), n,
               Attributes{{"Manufacturer", "SIEMENS"},
                          {"ImageType", R"(ORIGINAL\PRIMARY\M\MOSAIC)"},
                          {"Columns", "8"},
                          {"Rows", "8"},
                          {"ImagePositionPatient", At(0)},
                          {"InPlanePhaseEncodingDirection", direction},
                          {"AcquisitionTime", n == 0 ? "100000" : "100002"},
                          {"0029,0010", "SIEMENS CSA HEADER"},
                          {"0029,1010:OB", header}} +
                   EchoPlanar,
               pixels);
  }
}

TEST_F(DICOMHandingOn, WhatDistortionNeedsReachesTheSidecarAndTheSeries)
{
  const auto expect = [](const char* direction, double readout, const std::string& firstTrusted = "")
  {
    WriteImage(ReadImage("in"), "out/", true);
    for (const char* name : {"in", "out"})
      for (const JSON& sidecar :
           {GetSidecar(ReadImage(name)), IsInstalled("dcm2niix") ? AskDcm2niix(name) : GetSidecar(ReadImage(name))})
      {
        if (sidecar.value("ConversionSoftware", "") == "dcm2niix" &&
            sidecar.value("ConversionSoftwareVersion", "") < firstTrusted)
          continue;
        EXPECT_EQ(sidecar.value("PhaseEncodingDirection", ""), direction) << name << sidecar;
        EXPECT_NEAR(sidecar.value("TotalReadoutTime", 0.0), readout, 1e-6) << name << sidecar;
      }
  };
  for (const auto& [axis, isPositive, direction] : {std::array{"COL", "1", "j"}, {"COL", "0", "j-"}, {"ROW", "1", "i"}})
  {
    WriteMosaics(axis, isPositive);
    expect(direction, 0.03);
  }
  EXPECT_EQ(GetSidecar(ReadImage("in"))["SliceTiming"], JSON({1, 0, 0.5}));
  EXPECT_EQ(GetSidecar(ReadImage("out"))["SliceTiming"], JSON({1, 0, 0.5}));

  for (const auto& [axis, order, direction, pixels] :
       {std::tuple("COL", "LINEAR", "j-", 2), {"COL", "REVERSE_LINEAR", "j", 2}, {"ROW", "LINEAR", "i-", 3}})
  {
    WriteStacks("in",
                Attributes{{"RectilinearPhaseEncodeReordering", order}, {"InPlanePhaseEncodingDirection", axis}} + GE,
                {{}});
    // 88 of 128 lines are acquired. The dcm2niix of 2022 reads this attribute the wrong way round, and takes no account
    // of the image's size.
    expect(direction, 87 * 636e-6 * (pixels - 1) / 127, "v1.0.2026");
  }
}

TEST_F(DICOMHandingOn, OlderGEFilesHaveTheDirectionInTheirRawHeader)
{
  for (const auto& [version, shift, order] : {std::tuple(24.0F, 0, 916), {26.0F, 76, 852}})
    for (const auto& [flip, isBottomUp, direction] : {std::tuple(0, false, "j"), {4, false, "j-"}, {4, true, "j"}})
    {
      std::string header(1100, '\0');
      header[24] = 32;
      std::memcpy(&header[32], &version, 4);
      header[32 + shift + 59] = 8;
      header[32 + shift + 48] = static_cast<char>(flip);
      header[32 + order] = isBottomUp ? 2 : 0;
      WriteStacks("in", GE + Attributes{{"0043,102a:OB", header}}, {{}});
      for (const JSON& sidecar :
           {GetSidecar(ReadImage("in")), IsInstalled("dcm2niix") ? AskDcm2niix("in") : GetSidecar(ReadImage("in"))})
        EXPECT_EQ(sidecar.value("PhaseEncodingDirection", ""), direction) << version << sidecar;
    }
}

TEST_F(DICOMHandingOn, ReversedGEVolumesAreTurnedRoundAndBack)
{
  WriteStacks("in",
              GE + Attributes{{"0019,109c", "epi_pepolar"},
                              {"0019,10b3:DS", "3"},
                              {"RectilinearPhaseEncodeReordering", "LINEAR"}},
              {{{"TemporalPositionIdentifier", "1"}}, {{"TemporalPositionIdentifier", "2"}}});
  const auto image = ReadImage("in");
  EXPECT_THAT(GetCorners(image), ElementsAre(0, 1, 3, 3));
  EXPECT_EQ(GetSidecar(image)["VolumeLabels"]["phase direction"], JSON({"j-", "j"}));
  WriteImage(image, "out/");
  EXPECT_TRUE(AreAlike(ReadImage("out"), image));
}

TEST_F(DICOMHandingOn, ScalesFollowTheStoredValues)
{
  const std::string mapping = "RealWorldValueMappingSequence[0].";
  WriteSlice("in", 0,
             MRImage + Attributes{{"Manufacturer", "Philips"},
                                  {"RescaleSlope", "2"},
                                  {"RescaleIntercept", "0"},
                                  {"2005,0010", "Philips MR Imaging DD 001"},
                                  {"2005,100e:FL", "0.25"},
                                  {"2005,100b:FL", "99"},
                                  {"7053,0010", "Philips PET Private Group"},
                                  {"7053,1000:DS", "0.5"},
                                  {mapping + "RealWorldValueSlope", "6"},
                                  {mapping + "RealWorldValueIntercept", "1"},
                                  {"0013,0010", "Other"},
                                  {"0013,1001", "x"}});
  const auto image = ReadImage("in");
  EXPECT_EQ(GetSidecar(image)["PhilipsScaleSlope"], 0.25);
  image->GetBufferPointer()[0] = 0.3F;
  EXPECT_THAT(GetWriteWarnings(image, "out/"), HasSubstr(R"("Other" are left out)"));
  const double slope = GetWrittenNumber("RescaleSlope");
  ASSERT_LT(slope, 0.1);
  EXPECT_NEAR(GetWrittenNumber("(2005,100e)") * slope, 0.5, 1e-6);
  EXPECT_NEAR(GetWrittenNumber(mapping + "RealWorldValueSlope") / slope, 3, 1e-6);
  EXPECT_EQ(GetWrittenNumber(mapping + "RealWorldValueIntercept"), 1);
  EXPECT_EQ(GetWrittenNumber("(7053,1000)"), 0.5);
  EXPECT_EQ(GetAttribute(Written, "(2005,100b)"), Absent);
}

TEST_F(DICOMHandingOn, AnEnhancedFileHandsOnWhatItsGroupsSay)
{
  const std::string own = "PerFrameFunctionalGroupsSequence[0].";
  WriteSlice("in", 0,
             {{"SOPClassUID", "1.2.840.10008.5.1.4.1.1.4.1"},
              {"Modality", "MR"},
              {"Manufacturer", "Siemens Healthineers"},
              {"NumberOfFrames", "1"},
              {own + "MRFOVGeometrySequence[0].InPlanePhaseEncodingDirection", "COLUMN"},
              {own + "0021,0011", "SIEMENS MR SDI 02"},
              {own + "0021,11fe[0].0021,0011", "SIEMENS MR SDI 02"},
              {own + "0021,11fe[0].0021,111c:IS", "0"},
              {own + "0021,11fe[0].0021,1153:FD", "10"}});
  WriteImage(ReadImage("in"), "out/");
  for (const char* name : {"in", "out"})
  {
    EXPECT_EQ(GetSidecar(ReadImage(name))["PhaseEncodingDirection"], "j-");
    EXPECT_EQ(GetSidecar(ReadImage(name))["TotalReadoutTime"], 0.05);
  }
}

TEST_F(DICOMHandingOn, ThreadsMayWriteFromOneHeader)
{
  Attributes many;
  for (int n = 0; n < 200; ++n)
    many["ReferencedImageSequence[" + std::to_string(n) + "].ReferencedSOPInstanceUID"] = "1.2.3";
  std::vector<int> pixels(300);
  WriteSlice("in", 0, many + Attributes{{"NumberOfFrames", "50"}}, pixels);
  const auto source = ReadImage("in");
  std::vector<std::future<void>> writers;
  for (int thread = 0; thread < 4; ++thread)
  {
    const auto image = MakeImage({3, 2, 50});
    image->CopyInformation(source);
    image->SetMetaDataDictionary(source->GetMetaDataDictionary());
    writers.push_back(std::async(std::launch::async, [=] { WriteImage(image, std::to_string(thread) + '/'); }));
  }
  for (int thread = 0; thread < 4; ++thread)
  {
    writers[thread].get();
    for (const std::filesystem::path& file : std::filesystem::directory_iterator(std::to_string(thread)))
      for (const auto& [name, value] : {std::pair("PatientID", "42"),
                                        {"ReferencedImageSequence[199].ReferencedSOPInstanceUID", "1.2.3"},
                                        {"FrameOfReferenceUID", "1.2.3.3"}})
        ASSERT_EQ(GetAttribute(file, name), value) << file;
  }
}

} // namespace

} // namespace hotv::test
