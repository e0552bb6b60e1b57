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
using ::testing::EndsWith;
using ::testing::HasSubstr;
using ::testing::StartsWith;
using DICOMWriting = InTemporaryFolder;

std::string GetWritten(const std::string& name, int slice = 1)
{
  return GetAttribute("out/IM0000" + std::to_string(slice) + ".dcm", name);
}

/** Reads "in", replaces its values as a filter would, and writes "out". */
Image::Pointer Rewrite(const std::vector<float>& values = {}, const std::string& label = "TGV2 denoised")
{
  auto image = ReadImage("in");
  std::ranges::copy(values, image->GetBufferPointer());
  itk::EncapsulateMetaData<std::string>(image->GetMetaDataDictionary(), metadata::Derivation, "TGV2, weights 7, 3");
  itk::EncapsulateMetaData(image->GetMetaDataDictionary(), metadata::DerivationLabel, label);
  WriteImage(image, "out/", true);
  return image;
}

TEST_F(DICOMWriting, DerivesANewSeriesInTheSameStudy)
{
  WriteSeries("in", 2,
              {{"SpecificCharacterSet", "ISO_IR 100"},
               {"PatientName", "Pr\xFC"
                               "fling"},
               {"KVP", "120"}});
  const auto image = Rewrite();
  EXPECT_THAT(ListFolder("out"), ElementsAre("IM00001.dcm", "IM00002.dcm"));
  EXPECT_TRUE(AreAlike(ReadImage("out"), image));
  for (const char* kept : {"SOPClassUID", "SpecificCharacterSet", "PatientName", "PatientID", "StudyInstanceUID",
                           "FrameOfReferenceUID", "KVP", "SliceThickness", "ImagePositionPatient"})
    EXPECT_EQ(GetWritten(kept, 2), GetAttribute("in/1.dcm", kept)) << kept;
  EXPECT_THAT(GetWritten("SeriesInstanceUID"), AllOf(StartsWith("2.25."), GetWritten("SeriesInstanceUID", 2)));
  EXPECT_THAT(GetWritten("SOPInstanceUID"), StartsWith("2.25."));
  EXPECT_NE(GetWritten("SOPInstanceUID"), GetWritten("SOPInstanceUID", 2));
  EXPECT_EQ(GetWritten("ImageType"), "DERIVED\\SECONDARY\\AXIAL");
  EXPECT_EQ(GetWritten("SeriesNumber"), "1002");
  EXPECT_EQ(GetWritten("SeriesDescription"), "Thorax TGV2 denoised");
  EXPECT_THAT(GetWritten("DerivationDescription"), AllOf(StartsWith("HOTV "), EndsWith("TGV2, weights 7, 3")));
  EXPECT_EQ(GetWritten("SourceImageSequence[0].ReferencedSOPInstanceUID", 2), "1.2.3.2.2");
}

TEST_F(DICOMWriting, DropsAttributesThatCouldMisdescribeThePixels)
{
  WriteSeries("in", 1, {{"LargestImagePixelValue", "5"}, {"2005,0010", "Vendor"}, {"2005,100e", "0.25"}});
  ASSERT_EQ(GetAttribute("in/0.dcm", "(2005,100e)"), "0.25");
  Rewrite();
  EXPECT_EQ(GetWritten("LargestImagePixelValue"), Absent);
  EXPECT_EQ(GetWritten("(2005,100e)"), Absent);
}

TEST_F(DICOMWriting, NeedsNoSourceFilesAndKeepsEachPosition)
{
  WriteSeries("in", 3);
  WriteSlice("in/1.dcm", 1, {{"ImagePositionPatient", "10\\20.01\\2.04"}});
  const auto image = ReadImage("in");
  std::filesystem::remove_all("in");
  WriteImage(image, "out/");
  EXPECT_EQ(GetWritten("ImagePositionPatient", 2), "10\\20.01\\2.04");
}

TEST_F(DICOMWriting, ShortensALongDescriptionBetweenCharacters)
{
  WriteSeries("in", 1, {{"SpecificCharacterSet", "ISO_IR 192"}, {"SeriesDescription", std::string(59, 'x') + "äää"}});
  Rewrite({}, "new");
  EXPECT_EQ(GetWritten("SeriesDescription"), std::string(59, 'x') + " new");
}

TEST_F(DICOMWriting, KeepsTheScalingWhereItServes)
{
  WriteSeries("in", 1, {{"RescaleSlope", "1"}, {"RescaleIntercept", "-1024"}, {"PixelRepresentation", "0"}});
  Rewrite({-1030.4F, -1000, 0.4F, 0.6F, 40, 3000});
  EXPECT_EQ(GetWritten("RescaleSlope"), "1");
  EXPECT_EQ(GetWritten("RescaleIntercept"), "-1024");
  EXPECT_THAT(GetValues(ReadImage("out")), ElementsAre(-1030, -1000, 0, 1, 40, 3000));
}

TEST_F(DICOMWriting, RescalesValuesThatAreTooFineOrTooLarge)
{
  WriteSeries("in", 1);
  for (const float scale : {1e-20F, 1e-3F, 1.0F, 1e4F, 1e20F})
  {
    const auto image = Rewrite({-1.1F * scale, 0, 0.33F * scale, 2.7F * scale, 5 * scale, 9.9F * scale});
    const double step = std::stod(GetWritten("RescaleSlope"));
    EXPECT_LT(step, 1e-3 * scale);
    EXPECT_TRUE(AreAlike(ReadImage("out"), image, 0.501 * step)) << scale;
  }
}

TEST_F(DICOMWriting, KeepsPETSlopesForEachSlice)
{
  Attributes pet{{"SOPClassUID", "1.2.840.10008.5.1.4.1.1.128"}, {"RescaleIntercept", "0"}, {"RescaleSlope", "0.001"}};
  WriteSlice("in/a", 0, pet);
  pet["RescaleSlope"] = "0.0001";
  WriteSlice("in/b", 1, pet);
  const auto image = Rewrite({0, 1, 2, 3, 4, 30, 0, 1, 2, 3, 3.2F, 4});
  EXPECT_EQ(GetWritten("RescaleSlope", 1), "0.001");
  EXPECT_EQ(GetWritten("RescaleSlope", 2), "0.0002");
  EXPECT_EQ(GetWritten("RescaleIntercept", 2), "0");
  EXPECT_EQ(GetWritten("ImageType"), "DERIVED\\PRIMARY\\AXIAL");
  EXPECT_TRUE(AreAlike(ReadImage("out"), image, 1e-5));
}

TEST_F(DICOMWriting, PaddingComesBackUnchanged)
{
  const auto expectPadding = [](float padding, double maxError, const Image* image)
  {
    const auto written = ReadImage("out");
    std::vector<double> range;
    itk::ExposeMetaData(written->GetMetaDataDictionary(), metadata::PaddingRange, range);
    EXPECT_THAT(range, ElementsAre(padding, padding));
    EXPECT_EQ(GetValues(written)[0], padding);
    EXPECT_TRUE(AreAlike(written, image, maxError));
  };
  WriteSeries("in", 1, {{"PixelPaddingValue", "-2000"}, {"RescaleIntercept", "-1024"}});
  expectPadding(-3024, 0.5, Rewrite({-3024, -1000.3F, 0, 1, 2, 900}));
  EXPECT_EQ(GetWritten("PixelPaddingValue"), "-2000");
  expectPadding(-3024, 0.04, Rewrite({-3024, 0.3F, 0, 1, 2, 9}));

  WriteSeries("in", 1, {{"PixelPaddingValue", "65535"}, {"PixelRepresentation", "0"}});
  expectPadding(65535, 2, Rewrite({65535, -3.3F, 0, 1, 2, 900}));
}

TEST_F(DICOMWriting, KeepsMonochrome1AndTurnsOtherClassesIntoSecondaryCaptures)
{
  WriteSeries("in", 1, {{"SOPClassUID", "1.2.840.10008.5.1.4.1.1.1.1"}, {"PhotometricInterpretation", "MONOCHROME1"}});
  Rewrite();
  EXPECT_EQ(GetWritten("PhotometricInterpretation"), "MONOCHROME1");
  EXPECT_EQ(GetWritten("SOPClassUID"), "1.2.840.10008.5.1.4.1.1.7");
  EXPECT_THAT(GetValues(ReadImage("out")), ElementsAre(0, 1, 2, 3, 4, 5));
}

TEST_F(DICOMWriting, FollowsAChangedGrid)
{
  WriteSeries("in", 4);
  const auto cropped = MakeImage({2, 2, 2});
  cropped->SetMetaDataDictionary(ReadImage("in")->GetMetaDataDictionary());
  cropped->SetOrigin(std::array{11.0, 20.0, 4.0, 0.0}.data());
  cropped->SetSpacing(std::array{1.0, 0.5, 2.0, 1.0}.data());
  WriteImage(cropped, "out/");
  EXPECT_TRUE(AreAlike(ReadImage("out"), cropped));
  EXPECT_EQ(GetWritten("PatientID"), "42");
  EXPECT_EQ(GetWritten("SourceImageSequence[0].ReferencedSOPInstanceUID"), "1.2.3.2.3");
}

TEST_F(DICOMWriting, WritesAnyValuesWithoutASource)
{
  const std::pair<std::vector<float>, double> cases[] = {{{0, 0, 0, 0}, 0},
                                                         {{0.1F, 0.1F, 0.1F, 0.1F}, 2e-6},
                                                         {{-100, 0, 1, 65000}, 0},
                                                         {{-0.5F, 0.123F, 0.25F, 1}, 4e-5},
                                                         {{100000.1F, 100000.5F, 100001, 100002}, 1e-4}};
  for (const auto& [values, maxError] : cases)
  {
    const auto image = MakeImage({2, 1, 2}, values);
    MakeOblique(*image);
    WriteImage(image, "out/", true);
    EXPECT_TRUE(AreAlike(ReadImage("out"), image, maxError)) << values[0];
  }
}

TEST_F(DICOMWriting, WritesColour)
{
  WriteImage(MakeImage({3, 1}, {}, 3), "in.png");
  WriteImage(ReadImage("in.png"), "out/");
  EXPECT_EQ(GetWritten("PhotometricInterpretation"), "RGB");
  EXPECT_TRUE(AreAlike(ReadImage("out"), ReadImage("in.png")));
}

TEST_F(DICOMWriting, RefusesWhatASeriesCannotHold)
{
  EXPECT_THAT(GetWriteError(MakeImage({2, 2}, {}, 2), "out/"), HasSubstr("2 components"));
  EXPECT_THAT(GetWriteError(MakeImage({70000, 1}), "out/"), HasSubstr("too large"));
  EXPECT_THAT(GetWriteError(MakeImage({2, 1}, {1, NAN}), "out/"), HasSubstr("NaN"));
  EXPECT_TRUE(ListFolder(".").empty());
}

} // namespace
} // namespace hotv::test
