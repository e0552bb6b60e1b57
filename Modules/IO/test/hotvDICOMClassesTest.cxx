#include "hotvDICOMBuilder.h"
#include "hotvImageReader.h"
#include "hotvTestFiles.h"
#include "hotvTestImages.h"
#include "hotvTestSidecars.h"

#include <numeric>

namespace hotv::test
{

namespace
{

using ::testing::ElementsAre;
using ::testing::HasSubstr;

using DICOMClasses = InTemporaryFolder;

constexpr const char* Written = "out/IM00001.dcm";
constexpr const char* Nuclear = "1.2.840.10008.5.1.4.1.1.20";

void WriteFrames(int count, const Attributes& attributes)
{
  std::vector<int> pixels(std::size_t{6} * count);
  std::iota(pixels.begin(), pixels.end(), 0);
  WriteSlice("in", 0, attributes + Attributes{{"NumberOfFrames", std::to_string(count)}}, pixels);
}

Image::Pointer ExpectSameAfterWriting(double maxError = 0)
{
  auto image = ReadImage("in");
  WriteImage(image, "out/", true);
  EXPECT_TRUE(AreAlike(ReadImage("out"), image, maxError));
  EXPECT_EQ(GetSidecar(ReadImage("out"))["Units"], GetSidecar(image)["Units"]);
  return image;
}

TEST_F(DICOMClasses, GatedSPECTStacksDownwardsAndStaysSPECTOnAnyGrid)
{
  WriteFrames(4, {{"SOPClassUID", Nuclear},
                  {"Modality", "NM"},
                  {"ImageType", R"(ORIGINAL\PRIMARY\RECON GATED TOMO\EMISSION)"},
                  {"ImagePositionPatient", Absent},
                  {"ImageOrientationPatient", Absent},
                  {"SpacingBetweenSlices", "-4"},
                  {"FrameIncrementPointer", R"((0054,0070)\(0054,0080))"},
                  {"TimeSlotVector", R"(1\1\2\2)"},
                  {"SliceVector", R"(1\2\1\2)"},
                  {"DetectorInformationSequence[0].ImagePositionPatient", At(500)},
                  {"DetectorInformationSequence[0].ImageOrientationPatient", R"(1\0\0\0\1\0)"}});
  const auto image = ExpectSameAfterWriting();
  EXPECT_THAT(GetCorners(image), ElementsAre(6, 0, 18, 12));
  EXPECT_THAT(GetPosition(image, 0, 0, 0), IsAt(10, 20, 496));
  EXPECT_THAT(GetAcquisition(image->GetMetaDataDictionary())->fourthAxis, ElementsAre("cardiac phase"));
  EXPECT_EQ(GetAttribute(Written, "SOPClassUID"), Nuclear);

  const auto finer = MakeImage({3, 2, 4, 2});
  finer->SetMetaDataDictionary(image->GetMetaDataDictionary());
  finer->SetOrigin(std::array{10.0, 20.0, 495.0, 0.0}.data());
  finer->SetSpacing(std::array{1.0, 1.0, 2.0, 1.0}.data());
  WriteImage(finer, "out/", true);
  EXPECT_TRUE(AreAlike(ReadImage("out"), finer));
  EXPECT_EQ(GetAttribute(Written, "SOPClassUID"), Nuclear);
  EXPECT_EQ(GetAttribute(Written, "TimeSlotVector"), R"(1\1\1\1\2\2\2\2)");
}

TEST_F(DICOMClasses, PlanarFramesOfNuclearMedicineAreNoSlices)
{
  WriteFrames(3, {{"SOPClassUID", Nuclear},
                  {"Modality", "NM"},
                  {"FrameIncrementPointer", R"((0054,0030)\(0054,0100))"},
                  {"PhaseVector", R"(1\1\2)"},
                  {"TimeSliceVector", R"(1\2\1)"},
                  {"PhaseInformationSequence[0].ActualFrameDuration", "2000"},
                  {"PhaseInformationSequence[0].NumberOfFramesInPhase", "2"},
                  {"PhaseInformationSequence[1].ActualFrameDuration", "9000"},
                  {"PhaseInformationSequence[1].PhaseDelay", "1000"}});
  const auto image = ExpectSameAfterWriting();
  EXPECT_EQ(image->GetLargestPossibleRegion().GetSize(3), 3U);
  EXPECT_EQ(GetSidecar(image)["FrameTimesStart"], nlohmann::json({0, 2, 5}));
  EXPECT_EQ(GetSidecar(image)["FrameDuration"], nlohmann::json({2, 2, 9}));
}

TEST_F(DICOMClasses, ConeBeamFramesAndADoseAreStacks)
{
  WriteFrames(3, {{"SliceThickness", "0.3"}});
  EXPECT_THAT(GetPosition(ExpectSameAfterWriting(), 0, 0, 2), IsAt(10, 20, 0.6));

  WriteFrames(3, {{"SOPClassUID", "1.2.840.10008.5.1.4.1.1.481.2"},
                  {"Modality", "RTDOSE"},
                  {"FrameIncrementPointer", "(3004,000c)"},
                  {"GridFrameOffsetVector", R"(0\-2.5\-5)"},
                  {"DoseGridScaling", "0.25"},
                  {"DoseUnits", "GY"}});
  const auto dose = ExpectSameAfterWriting();
  EXPECT_THAT(GetCorners(dose), ElementsAre(3, 1.5, 0));
  EXPECT_THAT(GetPosition(dose, 0, 0, 0), IsAt(10, 20, -5));
  EXPECT_EQ(GetSidecar(dose)["Units"], "Gy");
}

TEST_F(DICOMClasses, AnUltrasoundFilmHasItsTimeAndItsPixelSize)
{
  const std::string region = "SequenceOfUltrasoundRegions[0].";
  WriteFrames(3, {{"SOPClassUID", "1.2.840.10008.5.1.4.1.1.3.1"},
                  {"Modality", "US"},
                  {"FrameIncrementPointer", "(0018,1063)"},
                  {"FrameTime", "40"},
                  {"ImagePositionPatient", Absent},
                  {"ImageOrientationPatient", Absent},
                  {"PixelSpacing", Absent},
                  {"SliceThickness", Absent},
                  {region + "PhysicalUnitsXDirection", "3"},
                  {region + "PhysicalUnitsYDirection", "3"},
                  {region + "PhysicalDeltaX", "0.02"},
                  {region + "PhysicalDeltaY", "0.05"}});
  const auto image = ExpectSameAfterWriting();
  EXPECT_THAT(detail::GetGeometry(*image).spacing,
              ::testing::Pointwise(::testing::DoubleNear(1e-9), {0.2, 0.5, 1.0, 0.04}));
  EXPECT_EQ(image->GetLargestPossibleRegion().GetSize(3), 3U);

  const auto reader = ImageReader<itk::Image<float, 3>>::New();
  reader->SetFileName("in");
  reader->Update();
  EXPECT_EQ(reader->GetOutput()->GetPixel({0, 0, 2}), 12);
}

TEST_F(DICOMClasses, ValuesAreRealWhateverMapsThem)
{
  const std::string first = "RealWorldValueMappingSequence[0].";
  const std::string second = "RealWorldValueMappingSequence[1].";
  const Attributes mapped = MRImage + Attributes{{first + "MeasurementUnitsCodeSequence[0].CodeValue", "ms"},
                                                 {first + "RealWorldValueFirstValueMapped", "0"},
                                                 {first + "RealWorldValueLastValueMapped", "2"}};
  const Attributes line{{first + "RealWorldValueSlope", "0.5"}, {first + "RealWorldValueIntercept", "-1"}};
  const std::pair<Attributes, std::vector<float>> cases[] = {
      {mapped + line, {-1, -0.5, 0, 0.5, 1, 1.5}},
      {mapped + Attributes{{first + "RealWorldValueLUTData", R"(7\3\9)"}}, {7, 3, 9, 9, 9, 9}},
      {mapped + line +
           Attributes{{second + "RealWorldValueFirstValueMapped", "3"},
                      {second + "RealWorldValueLastValueMapped", "9"},
                      {second + "RealWorldValueSlope", "2"}},
       {-1, -0.5, 0, 6, 8, 10}},
      {MRImage + Attributes{{"ModalityLUTSequence[0].LUTDescriptor", R"(3\1\16)"},
                            {"ModalityLUTSequence[0].LUTData", R"(40\50\900)"}},
       {40, 40, 50, 900, 900, 900}},
      {MRImage + Attributes{{"FloatPixelData", R"(0.25\-3\100\0\1\2)"}, {"BitsAllocated", "32"}},
       {0.25, -3, 100, 0, 1, 2}},
      {{{"RescaleSlope", "0,5"}, {"PixelSpacing", R"(1,0\1,0)"}}, {0, 0.5, 1, 1.5, 2, 2.5}},
      {{{"RescaleSlope:UN", "2 "}}, {0, 2, 4, 6, 8, 10}}};
  for (const auto& [attributes, values] : cases)
  {
    WriteSlice("in", 0, attributes);
    EXPECT_EQ(GetValues(ExpectSameAfterWriting(1e-3)), values);
  }
  WriteSlice("in", 0, mapped + line);
  EXPECT_EQ(GetSidecar(ReadImage("in"))["Units"], "ms");
}

TEST_F(DICOMClasses, APaletteGivesColours)
{
  Attributes palette{{"Modality", "US"}, {"PhotometricInterpretation", "PALETTE COLOR"}, {"PixelRepresentation", "0"}};
  for (const auto& [color, entries] :
       {std::pair<std::string, const char*>("Red", R"(ff00\0)"), {"Green", R"(0\8000)"}, {"Blue", R"(100\200)"}})
    palette.insert({{color + "PaletteColorLookupTableDescriptor", R"(2\0\16)"},
                    {color + "PaletteColorLookupTableData:OW", entries}});
  WriteSlice("in", 0, palette + Attributes{{"Rows", "1"}, {"Columns", "2"}}, {1, 0});
  EXPECT_THAT(GetValues(ExpectSameAfterWriting()), ElementsAre(0, 128, 2, 255, 0, 1));
}

TEST_F(DICOMClasses, NamesReachTheSidecarAsUTF8)
{
  const std::array<std::string, 3> cases[] = {{"ISO_IR 100",
                                               "Sch\xE4"
                                               "del",
                                               "Schädel"},
                                              {R"(\ISO 2022 IR 87)", "\x1b$BF,It\x1b(B", "頭部"},
                                              {R"(\ISO 2022 IR 149)", "\x1b$)C\xB3\xFA", "뇌"}};
  for (const auto& [set, stored, text] : cases)
  {
    WriteSlice("in", 0, {{"SpecificCharacterSet", set}, {"SeriesDescription", stored}});
    EXPECT_EQ(GetSidecar(ExpectSameAfterWriting())["SeriesDescription"], text);
    EXPECT_THAT(GetAttribute(Written, "SeriesDescription"), HasSubstr(stored));
  }
}

} // namespace

} // namespace hotv::test
