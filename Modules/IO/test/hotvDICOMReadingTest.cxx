#include "hotvDICOMBuilder.h"
#include "hotvMetaData.h"
#include "hotvTestFiles.h"
#include "hotvTestImages.h"

#include <gmock/gmock.h>
#include <itkMetaDataObject.h>

namespace hotv::test
{
namespace
{

using ::testing::AllOf;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using DICOMReading = InTemporaryFolder;

void WriteAt(const std::vector<std::string>& positions, Attributes changes = {})
{
  std::filesystem::remove_all("in");
  for (int number = 0; number < std::ssize(positions); ++number)
  {
    changes["ImagePositionPatient"] = positions[number];
    WriteSlice("in/" + std::to_string(number), number, changes);
  }
}

std::vector<double> GetPadding(const std::string& name)
{
  std::vector<double> range;
  itk::ExposeMetaData(ReadImage(name)->GetMetaDataDictionary(), metadata::PaddingRange, range);
  return range;
}

TEST_F(DICOMReading, OrdersByPositionNotByNameOrInstanceNumber)
{
  WriteAt({"0\\0\\2", "0\\0\\-2", "0\\0\\0"});
  const auto image = ReadImage("in");
  const std::vector<float> values = GetValues(image);
  EXPECT_THAT((std::array{values[0], values[6], values[12]}), ElementsAre(10, 20, 0));
  EXPECT_THAT(GetPosition(image, 0, 0, 0), IsAt(0, 0, -2));
  EXPECT_THAT(GetPosition(image, 2, 1, 2), IsAt(2, 1, 2));
}

TEST_F(DICOMReading, PlacesNonSquarePixelsOfAnObliqueStack)
{
  WriteAt({"1\\2\\3", "-3\\5\\3"}, {{"ImageOrientationPatient", "0.6\\0.8\\0\\0\\0\\-1"}, {"PixelSpacing", "0.5\\2"}});
  const auto image = ReadImage("in");
  EXPECT_THAT(GetPosition(image, 1, 0, 0), IsAt(2.2, 3.6, 3));
  EXPECT_THAT(GetPosition(image, 0, 1, 0), IsAt(1, 2, 2.5));
  EXPECT_THAT(GetPosition(image, 0, 0, 1), IsAt(-3, 5, 3));
}

TEST_F(DICOMReading, TakesShearFromPositionsNotFromTheTag)
{
  WriteAt({"0\\0\\0", "0\\0\\5", "0\\0\\10"},
          {{"ImageOrientationPatient", "1\\0\\0\\0\\0.96\\-0.28"}, {"GantryDetectorTilt", "0"}});
  EXPECT_THAT(GetPosition(ReadImage("in"), 0, 1, 2), IsAt(0, 0.96, 9.72));
}

TEST_F(DICOMReading, ToleratesRoundedPositions)
{
  WriteAt({"0\\0\\0", "0\\0\\0.6", "0\\0\\1.3", "0\\0\\1.9", "0\\0\\2.5"});
  EXPECT_DOUBLE_EQ(ReadImage("in")->GetSpacing()[2], 0.625);
}

TEST_F(DICOMReading, NamesWhatKeepsSlicesFromFormingAGrid)
{
  WriteAt({"0\\0\\0", "0\\0\\2", "0\\0\\6"});
  EXPECT_EQ(GetReadError("in"),
            "in: has a gap of 1 slice: 1 and 2 are 4 mm apart instead of 2 mm; use --resample or --slice-wise");
  WriteAt({"0\\0\\0", "0\\0\\2", "0\\0\\4", "0\\0\\7"});
  EXPECT_THAT(GetReadError("in"), HasSubstr("uneven slice spacing, from 2 to 3 mm: 2 and 3"));
  WriteAt({"0\\0\\0", "1\\0\\2", "0\\0\\4"});
  EXPECT_THAT(GetReadError("in"), HasSubstr("sideways"));
  WriteAt({"0\\0\\0", "0\\0\\2", "0\\0\\0"});
  EXPECT_THAT(GetReadError("in"), HasSubstr("incomplete volume"));

  WriteSeries("mixed", 2);
  WriteSlice("mixed/scout", 2, {{"ImageOrientationPatient", "1\\0\\0\\0\\0\\-1"}});
  EXPECT_THAT(GetReadError("mixed"), HasSubstr("0.dcm and scout differ in orientation"));
  WriteSlice("mixed/scout", 2, {{"Columns", "2"}, {"Rows", "3"}});
  EXPECT_THAT(GetReadError("mixed"), HasSubstr("differ in size"));
  WriteSlice("mixed/scout", 2, {{"PixelSpacing", "1\\2"}});
  EXPECT_THAT(GetReadError("mixed"), HasSubstr("differ in pixel spacing"));
}

TEST_F(DICOMReading, ScalesEachSliceByItsOwnTags)
{
  WriteSlice("in/a", 0, {{"RescaleSlope", "0.5"}, {"RescaleIntercept", "-10"}}, {-4, 0, 1, 2, 3, 32767});
  WriteSlice("in/b", 1, {{"RescaleSlope", "+2e1"}, {"PixelRepresentation", "0"}}, {0, 1, 2, 3, 4, 65535});
  EXPECT_THAT(GetValues(ReadImage("in")), ElementsAre(-12, -10, -9.5, -9, -8.5, 16373.5, 0, 20, 40, 60, 80, 1310700));
}

TEST_F(DICOMReading, UsesOnlyTheStoredBits)
{
  const std::vector<int> words{0x0001, 0x07FF, 0x0800, 0x0FFF, 0xF001, 0xFFFF};
  WriteSlice("signed", 0, {{"BitsStored", "12"}, {"HighBit", "11"}}, words);
  EXPECT_THAT(GetValues(ReadImage("signed")), ElementsAre(1, 2047, -2048, -1, 1, -1));
  WriteSlice("unsigned", 0, {{"BitsStored", "12"}, {"HighBit", "11"}, {"PixelRepresentation", "0"}}, words);
  EXPECT_THAT(GetValues(ReadImage("unsigned")), ElementsAre(1, 2047, 2048, 4095, 1, 4095));
  WriteSlice("wide", 0, {{"BitsAllocated", "32"}, {"BitsStored", "32"}, {"HighBit", "31"}, {"Rows", "1"}},
             {1, 0, 0, 1, -2, -1});
  EXPECT_THAT(GetValues(ReadImage("wide")), ElementsAre(1, 65536, -2));
}

TEST_F(DICOMReading, GivesTheSamePixelsInEveryTransferSyntax)
{
  using enum Syntax;
  std::vector<int> pixels(256);
  std::ranges::generate(pixels, [next = -1000]() mutable { return next += 9; });
  for (const Syntax syntax : {Explicit, Implicit, BigEndian, Deflated, RLE, JPEGLossless, JPEGLS, NoPreamble, JPEG2000})
  {
    WriteSlice("slice", 0, {{"Rows", "16"}, {"Columns", "16"}}, pixels, syntax);
    EXPECT_EQ(GetValues(ReadImage("slice")), std::vector<float>(pixels.begin(), pixels.end()))
        << static_cast<int>(syntax);
  }
}

TEST_F(DICOMReading, GivesColourAsInterleavedRGB)
{
  Attributes color{{"SamplesPerPixel", "3"},
                   {"BitsAllocated", "8"},
                   {"BitsStored", "8"},
                   {"HighBit", "7"},
                   {"PixelRepresentation", "0"},
                   {"Columns", "2"},
                   {"Rows", "1"},
                   {"PlanarConfiguration", "1"},
                   {"PhotometricInterpretation", "RGB"}};
  WriteSlice("planes", 0, color, {1, 2, 3, 4, 5, 6});
  EXPECT_THAT(GetValues(ReadImage("planes")), ElementsAre(1, 3, 5, 2, 4, 6));
  color["PhotometricInterpretation"] = "YBR_FULL";
  WriteSlice("luminance", 0, color, {90, 76, 128, 85, 128, 255});
  EXPECT_THAT(GetValues(ReadImage("luminance")), ElementsAre(90, 90, 90, 254, 0, 0));
}

TEST_F(DICOMReading, ReportsPaddingInRealValues)
{
  WriteSeries("none", 2);
  EXPECT_THAT(GetPadding("none"), ElementsAre());
  WriteSeries("wrongSign", 2, {{"PixelPaddingValue", "63536"}, {"RescaleIntercept", "-1024"}});
  EXPECT_THAT(GetPadding("wrongSign"), ElementsAre(-3024, -3024));
  WriteSeries("range", 2, {{"PixelPaddingValue", "-2000"}, {"PixelPaddingRangeLimit", "-1500"}});
  EXPECT_THAT(GetPadding("range"), ElementsAre(-2000, -1500));
  WriteSlice("range/2.dcm", 2, {{"PixelPaddingValue", "-7"}});
  EXPECT_THAT(GetReadWarnings("range"), HasSubstr("differs between slices"));
}

TEST_F(DICOMReading, WarnsWhenGeometryIsAbsent)
{
  const Attributes bare{
      {"ImagePositionPatient", Absent}, {"ImageOrientationPatient", Absent}, {"PixelSpacing", Absent}};
  WriteSlice("in/a", 1, bare);
  WriteSlice("in/b", 0, bare);
  EXPECT_THAT(GetReadWarnings("in"), AllOf(HasSubstr("no position"), HasSubstr("no pixel spacing")));
  EXPECT_EQ(GetValues(ReadImage("in"))[6], 10);
  EXPECT_EQ(ReadImage("in")->GetSpacing()[2], 3);
}

TEST_F(DICOMReading, FindsTheSeriesAmongOtherFiles)
{
  WriteSeries("study/patient/1", 3);
  std::filesystem::copy("study/patient/1/0.dcm", "study/copy of 0.dcm");
  std::filesystem::create_directory_symlink("..", "study/patient/loop");
  WriteFile("study/README.txt", std::string(500, 'x'));
  WriteFile("study/empty.dcm", "");
  WriteSlice("study/.hidden", 9);
  WriteSlice("report", 0, {{"SOPClassUID", "1.2.840.10008.5.1.4.1.1.88.11"}, {"SeriesInstanceUID", "1.2.3.9"}});
  const std::string report = ReadFile("report");
  WriteFile("study/report", report.substr(0, report.rfind("\xE0\x7F\x10")));
  EXPECT_THAT(ReadImage("study")->GetLargestPossibleRegion().GetSize(), ElementsAre(3, 2, 3, 1));
  EXPECT_EQ(GetReadWarnings("study"), "study/empty.dcm: is empty or not DICOM, and is passed over");

  std::filesystem::create_directory("empty");
  EXPECT_EQ(GetReadError("empty"), "empty: holds no DICOM images");
}

TEST_F(DICOMReading, ListsSeveralSeriesAndSelectsOne)
{
  WriteSeries("study/a", 1, {{"SeriesInstanceUID", "1.2.11"}, {"SeriesNumber", "10"}, {"SeriesDescription", "T2"}});
  WriteSeries("study/b", 2, {{"SeriesInstanceUID", "1.2.12"}, {"SeriesNumber", "2"}, {"SeriesDescription", "T1"}});
  WriteSeries("study/c", 3,
              {{"SeriesInstanceUID", "1.2.13"},
               {"SeriesNumber", "3"},
               {"SpecificCharacterSet", "ISO_IR 100"},
               {"SeriesDescription", "T1 Sch\xE4"
                                     "del\n"}});
  EXPECT_EQ(GetReadError("study"), "study: holds 3 series; choose one with --series: 2 \"T1\" (CT, 2 files); "
                                   "3 \"T1 Schädel\" (CT, 3 files); 10 \"T2\" (CT, 1 file)");
  const auto slices = [](const char* series)
  { return ReadImage("study", series)->GetLargestPossibleRegion().GetSize(2); };
  EXPECT_EQ(slices("2"), 2);
  EXPECT_EQ(slices("1.2.11"), 1);
  EXPECT_EQ(slices("t1"), 2);
  EXPECT_EQ(slices("schädel"), 3);
  EXPECT_THAT(GetReadError("study", "t"), HasSubstr("3 series that match \"t\""));
  EXPECT_THAT(GetReadError("study", "flair"), AllOf(HasSubstr("no series that matches"), HasSubstr("10 \"T2\"")));
}

TEST_F(DICOMReading, RefusesALastSliceCutAnywhereAfterItsSignature)
{
  WriteSeries("in", 3);
  const std::string whole = ReadFile("in/2.dcm");
  for (std::size_t size = 132; size < whole.size(); ++size)
  {
    WriteFile("in/2.dcm", whole.substr(0, size));
    ASSERT_THAT(GetReadError("in"), HasSubstr("in/2.dcm: is truncated")) << size;
  }
}

TEST_F(DICOMReading, ADamagedSeriesDoesNotBlockAnother)
{
  WriteSeries("study/good", 2);
  WriteSlice("whole", 0, {{"SeriesInstanceUID", "1.2.7"}, {"SeriesNumber", "7"}});
  const std::string whole = ReadFile("whole");
  WriteFile("study/cut", whole.substr(0, whole.size() - 4));
  EXPECT_EQ(GetReadError("study", "2"), "no error");
  EXPECT_THAT(GetReadError("study", "7"), HasSubstr("study/cut: is truncated"));
}

TEST_F(DICOMReading, RefusesWhatItWouldMisread)
{
  const std::pair<Attributes, const char*> cases[] = {
      {{{"ImageType", "ORIGINAL\\PRIMARY\\M\\MOSAIC"}}, "mosaic"},
      {{{"Manufacturer", "UIH"}, {"ImageType", "ORIGINAL\\VFRAME"}, {"0065,1050", "20"}}, "mosaic"},
      {{{"NumberOfFrames", "2"}}, "fewer than"},
      {{{"NumberOfFrames", "2000000000"}}, "the limit is a million"},
      {{{"PhotometricInterpretation", "PALETTE COLOR"}}, "table that is damaged"},
      {{{"Rows", "60000"}, {"Columns", "60000"}}, "fewer than 60000 x 60000 pixels"},
      {{{"BitsStored", "17"}}, "pixel layout"},
      {{{"RescaleSlope", "0,5,1"}}, "malformed RescaleSlope"},
      {{{"ImagePositionPatient", "1\\2"}}, "malformed ImagePositionPatient"},
      {{{"ImageOrientationPatient", "0\\0\\0\\0\\0\\0"}}, "ImageOrientationPatient"}};
  for (const auto& [changes, cause] : cases)
  {
    WriteSlice("slice", 0, changes);
    EXPECT_THAT(GetReadError("slice"), AllOf(HasSubstr("slice: "), HasSubstr(cause)));
  }
  WriteSlice("slice", 0, {}, {}, Syntax::JPEGLossless);
  std::string file = ReadFile("slice");
  WriteFile("slice", file.replace(file.find("1.2.4.70"), 8, "1.2.4.90"));
  EXPECT_THAT(GetReadError("slice"), HasSubstr("JPEG 2000"));
}

} // namespace
} // namespace hotv::test
