#include "hotvDICOMBuilder.h"
#include "hotvSeriesList.h"
#include "hotvTestFiles.h"
#include "hotvTestImages.h"

#include <gmock/gmock.h>

#include <numeric>

// Series of several volumes, files of several slices, and stacks that form no grid.

namespace hotv::test
{
namespace
{

using ::testing::AllOf;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::Pointwise;
using DICOMVolumes = InTemporaryFolder;

std::vector<int> Count(int count)
{
  std::vector<int> values(count);
  std::iota(values.begin(), values.end(), 0);
  return values;
}

void ExpectSameAfterWriting(const Image* image)
{
  WriteImage(image, "out/", true);
  EXPECT_TRUE(AreAlike(ReadImage("out"), image));
}

TEST_F(DICOMVolumes, EchoesAndTimePointsGoAlongTheFourthAxis)
{
  // The instance numbers run against the order of both.
  for (int n = 0; n < 8; ++n)
    WriteSlice("in/" + std::to_string(n), n,
               {{"Modality", "MR"},
                {"ImagePositionPatient", At(2 * (n % 2))},
                {"TemporalPositionIdentifier", n / 2 % 2 == 0 ? "2" : "1"},
                {"EchoTime", n < 4 ? "30" : "12"},
                {"RepetitionTime", "2500"}});
  const auto image = ReadImage("in");
  EXPECT_THAT(GetCorners(image), ElementsAre(60, 70, 40, 50, 20, 30, 0, 10));
  EXPECT_EQ(image->GetSpacing()[3], 2.5);
  EXPECT_THAT(GetAcquisition(image->GetMetaDataDictionary())->echoTimes, ElementsAre(0.012, 0.012, 0.03, 0.03));
  ExpectSameAfterWriting(image);

  std::filesystem::remove("in/5");
  EXPECT_THAT(GetReadError("in"), HasSubstr("incomplete volume"));
  std::filesystem::remove("in/0");
  EXPECT_THAT(GetReadError("in"), HasSubstr("differ in echo time"));
}

TEST_F(DICOMVolumes, AnyImageOfSeveralVolumesBecomesASeries)
{
  const auto image = MakeImage({3, 2, 2, 3});
  MakeOblique(*image);
  ExpectSameAfterWriting(image);
}

TEST_F(DICOMVolumes, MagnitudeAndPhaseAreSeparateParts)
{
  const std::pair<Attributes, Attributes> conventions[] = {
      {{{"ImageType", "ORIGINAL\\PRIMARY\\M\\ND"}}, {{"ImageType", "ORIGINAL\\PRIMARY\\P\\ND"}}},
      {{{"ComplexImageComponent", "MAGNITUDE"}}, {{"ComplexImageComponent", "PHASE"}}},
      {{{"Manufacturer", "GE MEDICAL SYSTEMS"}, {"0043,102f:SS", "0"}},
       {{"Manufacturer", "GE MEDICAL SYSTEMS"}, {"0043,102f:SS", "1"}}}};
  for (auto [magnitude, phase] : conventions)
  {
    magnitude.insert({{"Modality", "MR"}, {"ImagePositionPatient", At(0)}});
    phase.insert({{"Modality", "MR"}, {"ImagePositionPatient", At(0)}});
    WriteSlice("in/a", 1, magnitude);
    WriteSlice("in/b", 2, phase);
    EXPECT_THAT(GetReadError("in"), HasSubstr("--series: 2:magnitude, 2:phase"));
    EXPECT_THAT(GetCorners(ReadImage("in", "thorax:magnitude")), ElementsAre(10));
    EXPECT_THAT(GetCorners(ReadImage("in", "Phase")), ElementsAre(20));
    EXPECT_THAT(GetReadError("in", "2:real"), HasSubstr("holds no real image"));
    WriteImage(ReadImage("in", "2:phase"), "out/", true);
    EXPECT_EQ(ListSeries("out").at(0).acquisition.part, "phase");
  }
}

TEST_F(DICOMVolumes, TheListHasEverySeriesAndPartAndItsProblem)
{
  WriteSeries("study/a", 3);
  WriteSlice("study/scout", 7, {{"ImageType", "ORIGINAL\\PRIMARY\\LOCALIZER"}});
  WriteSeries("study/b", 4, {{"SeriesInstanceUID", "1.2.9"}, {"SeriesNumber", "9"}});
  std::filesystem::remove("study/b/2.dcm");
  const std::vector<SeriesInfo> list = ListSeries("study");
  ASSERT_EQ(list.size(), 3U);
  EXPECT_EQ(list[0].selector, "2:localizer");
  EXPECT_THAT(list[1].size, ElementsAre(3, 2, 3, 1));
  EXPECT_EQ(list[1].problem, "");
  EXPECT_THAT(GetCorners(ReadImage("study", list[1].selector)), ElementsAre(0, 10, 20));
  EXPECT_THAT(list[2].problem, HasSubstr("gap of 1 slice"));
}

TEST_F(DICOMVolumes, GapsAndUnevenSlicesAreResampledOrKept)
{
  WriteSeries("gap", 4);
  const auto whole = ReadImage("gap");
  std::filesystem::remove("gap/2.dcm");
  const auto filled = ReadImage("gap", "", IrregularSlices::Resample);
  EXPECT_TRUE(AreAlike(filled, whole));
  ExpectSameAfterWriting(filled);

  WriteSeries("uneven", 2, {{"PixelPaddingValue", "1"}});
  WriteSlice("uneven/2.dcm", 2, {{"ImagePositionPatient", At(9)}}, {45, 1, 0, 0, 0, 0});
  const auto even = ReadImage("uneven", "", IrregularSlices::Resample);
  EXPECT_THAT(GetCorners(even), Pointwise(::testing::FloatNear(1e-4), {0.0, 9.0, 18.0, 27.0, 36.0, 45.0}));
  EXPECT_THAT(GetPosition(even, 0, 0, 5), IsAt(10, 20, 9));
  EXPECT_EQ(GetValues(even)[4 * 6 + 1], 1); // padding is not mixed with data

  WriteImage(ReadImage("uneven", "", IrregularSlices::Keep), "kept/");
  EXPECT_EQ(GetAttribute("kept/IM00002.dcm", "ImagePositionPatient"), "10\\20\\2");
  EXPECT_EQ(GetAttribute("kept/IM00003.dcm", "ImagePositionPatient"), At(9));

  WriteSlice("uneven/2.dcm", 2, {{"ImageOrientationPatient", "1\\0\\0\\0\\0\\-1"}});
  EXPECT_THAT(GetCorners(ReadImage("uneven", "", IrregularSlices::Keep)), ElementsAre(0, 10, 20));
}

Attributes MakeMosaic()
{
  return {{"Manufacturer", "SIEMENS"},
          {"ImageType", "ORIGINAL\\PRIMARY\\M\\MOSAIC"},
          {"Columns", "6"},
          {"Rows", "4"},
          {"PixelSpacing", "3\\2"},
          {"SpacingBetweenSlices", "5"},
          {"0029,0010", "SIEMENS CSA HEADER"}};
}

TEST_F(DICOMVolumes, ASiemensMosaicHasItsOriginAndItsSliceOrder)
{
  for (const int version : {1, 2})
    for (const Syntax syntax : {Syntax::Explicit, Syntax::Implicit})
    {
      Attributes mosaic = MakeMosaic();
      mosaic["0029,1010:OB"] =
          MakeCSAHeader({{"NumberOfImagesInMosaic", {"3 "}}, {"SliceNormalVector", {"0", "0", "1.0"}}}, version);
      WriteSlice("up", 0, mosaic, Count(24), syntax);
      const auto up = ReadImage("up");
      EXPECT_THAT(GetValues(up), ElementsAre(0, 1, 2, 6, 7, 8, 3, 4, 5, 9, 10, 11, 12, 13, 14, 18, 19, 20));
      EXPECT_THAT(GetPosition(up, 0, 0, 2), IsAt(13, 23, 10));
      ExpectSameAfterWriting(up);

      mosaic["0029,1010:OB"] =
          MakeCSAHeader({{"NumberOfImagesInMosaic", {"3"}}, {"SliceNormalVector", {"0", "0", "-1"}}}, version);
      WriteSlice("down", 0, mosaic, Count(24), syntax);
      EXPECT_THAT(GetCorners(ReadImage("down")), ElementsAre(12, 3, 0));
      EXPECT_THAT(GetPosition(ReadImage("down"), 0, 0, 0), IsAt(13, 23, -10));
    }
}

TEST_F(DICOMVolumes, AMosaicWithoutItsCSAHeaderIsReadWithAWarning)
{
  Attributes mosaic = MakeMosaic();
  mosaic.insert({{"0019,0011", "SIEMENS MR HEADER"}, {"0019,110a:US", "4"}});
  WriteSlice("in", 0, mosaic, Count(24));
  EXPECT_THAT(GetCorners(ReadImage("in")), ElementsAre(0, 3, 12, 15));
  EXPECT_THAT(GetReadWarnings("in"), HasSubstr("assumed"));
  mosaic["0019,110a:US"] = "9";
  WriteSlice("in", 0, mosaic, Count(24));
  EXPECT_THAT(GetReadError("in"), HasSubstr("do not divide into 3 x 3 tiles"));
}

TEST_F(DICOMVolumes, AUIHGridHasAPositionForEachTile)
{
  Attributes grid{{"Manufacturer", "UIH"}, {"ImageType", "ORIGINAL\\PRIMARY\\VFRAME"}, {"Columns", "6"},
                  {"Rows", "4"},           {"0065,0010", "Image Private Header"},      {"0065,1050:DS", "5"}};
  for (int tile = 0; tile < 5; ++tile)
    grid["0065,1051[" + std::to_string(tile) + "].ImagePositionPatient"] = At(40 - 4 * tile);
  for (const Syntax syntax : {Syntax::Explicit, Syntax::Implicit})
  {
    WriteSlice("in", 0, grid, Count(24), syntax);
    const auto image = ReadImage("in");
    EXPECT_THAT(GetCorners(image), ElementsAre(14, 12, 4, 2, 0));
    EXPECT_THAT(GetPosition(image, 1, 1, 0), IsAt(11, 21, 24));
    ExpectSameAfterWriting(image);
  }
}

TEST_F(DICOMVolumes, AnEnhancedFileIsReadFromItsGroupsInEverySyntax)
{
  const std::string shared = "SharedFunctionalGroupsSequence[0].";
  Attributes file{{"SOPClassUID", "1.2.840.10008.5.1.4.1.1.4.1"},
                  {"Modality", "MR"},
                  {"NumberOfFrames", "4"},
                  {"Columns", "16"},
                  {"Rows", "16"},
                  {"ImagePositionPatient", Absent},
                  {"ImageOrientationPatient", Absent},
                  {"PixelSpacing", Absent},
                  {shared + "PixelMeasuresSequence[0].PixelSpacing", "2\\0.5"},
                  {shared + "PlaneOrientationSequence[0].ImageOrientationPatient", "0\\1\\0\\-1\\0\\0"}};
  for (int frame = 0; frame < 4; ++frame)
  {
    const std::string own = "PerFrameFunctionalGroupsSequence[" + std::to_string(frame) + "].";
    file[own + "PlanePositionSequence[0].ImagePositionPatient"] = At(frame < 2 ? 3 : 0);
    file[own + "2005,140f[0].ImagePositionPatient"] = At(99);
    file[own + "MREchoSequence[0].EffectiveEchoTime"] = frame % 2 == 0 ? "4.5" : "9";
    file[own + "PixelValueTransformationSequence[0].RescaleSlope"] = frame == 3 ? "2" : "1";
  }
  using enum Syntax;
  for (const Syntax syntax : {Explicit, Implicit, BigEndian, Deflated, RLE, JPEGLossless, JPEGLS, JPEG2000})
  {
    SCOPED_TRACE(static_cast<int>(syntax));
    WriteSlice("in", 0, file, Count(1024), syntax);
    const auto image = ReadImage("in");
    EXPECT_THAT(GetCorners(image), ElementsAre(512, 0, 1536, 256));
    EXPECT_THAT(GetPosition(image, 2, 1, 1), IsAt(8, 21, 3));
    EXPECT_THAT(GetAcquisition(image->GetMetaDataDictionary())->echoTimes, ElementsAre(0.0045, 0.009));
    ExpectSameAfterWriting(image);
  }
  EXPECT_EQ(GetAttribute("out/IM00001.dcm", "SOPClassUID"), "1.2.840.10008.5.1.4.1.1.4");
  EXPECT_EQ(GetAttribute("out/IM00001.dcm", "SourceImageSequence[0].ReferencedFrameNumber"), "3");

  file["NumberOfFrames"] = "3";
  WriteSlice("in", 0, file, Count(1024));
  EXPECT_THAT(GetReadError("in"), AllOf(HasSubstr("3 frames"), HasSubstr("describes 4")));
}

} // namespace
} // namespace hotv::test
