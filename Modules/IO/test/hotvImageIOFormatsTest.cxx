#include "hotvMetaData.h"
#include "hotvTestFiles.h"
#include "hotvTestImages.h"

#include <gmock/gmock.h>
#include <itkMetaDataObject.h>
#include <zlib.h>

namespace hotv::test
{
namespace
{

using ::testing::AllOf;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ImageIOFormats = InTemporaryFolder;

int GetPNGDepth(const std::string& name)
{
  return ReadFile(name).at(24);
}

/** The file's image with other values, as after a filter. */
Image::Pointer Change(const std::string& name, const std::vector<float>& values)
{
  auto image = ReadImage(name);
  std::ranges::copy(values, image->GetBufferPointer());
  return image;
}

TEST_F(ImageIOFormats, NRRDAndMetaImageKeepGeometryValuesAndDerivation)
{
  for (const char* name : {"a.nrrd", "b.nhdr", "c.mha", "d.mhd", "E.NRRD", "F.MHD"})
    for (const auto& image : {MakeImage({4, 3, 2}), MakeImage({4, 3, 2, 2}), MakeImage({4, 3, 1}, {}, 3)})
    {
      MakeOblique(*image);
      image->GetBufferPointer()[1] = NAN;
      itk::EncapsulateMetaData<std::string>(image->GetMetaDataDictionary(), metadata::Derivation, "TV, weight 2");
      WriteImage(image, name, true);
      const auto written = ReadImage(name);
      EXPECT_TRUE(AreAlike(written, image)) << name;
      std::string derivation;
      itk::ExposeMetaData(written->GetMetaDataDictionary(), metadata::Derivation, derivation);
      EXPECT_EQ(derivation, "TV, weight 2") << name;
    }
}

TEST_F(ImageIOFormats, AFileKeepsItsNumberOfAxesAndItsFields)
{
  WriteImage(MakeImage({4, 3}), "new.nrrd");
  EXPECT_THAT(ReadFile("new.nrrd"), HasSubstr("dimension: 2\n"));

  WriteFile("in.nrrd", "NRRD0004\ntype: short\ndimension: 3\nspace: right-anterior-superior\nsizes: 2 1 1\n"
                       "space directions: (2,0,0) (0,3,0) (0,0,4)\nspace origin: (1,2,3)\nencoding: ascii\n"
                       "stain:=DAPI\n\n-5 7\n");
  WriteImage(ReadImage("in.nrrd"), "out.nrrd");
  EXPECT_THAT(ReadFile("out.nrrd"), AllOf(HasSubstr("sizes: 2 1 1\n"), HasSubstr("stain:=DAPI\n")));
  EXPECT_THAT(GetPosition(ReadImage("out.nrrd"), 1, 1, 1), ElementsAre(-3, -5, 7));
  EXPECT_THAT(GetValues(ReadImage("out.nrrd")), ElementsAre(-5, 7));
}

TEST_F(ImageIOFormats, CompressedMetaImageIsReadAndChecked)
{
  std::string packed(100, '\0');
  uLongf size = packed.size();
  compress(reinterpret_cast<Bytef*>(packed.data()), &size, reinterpret_cast<const Bytef*>("\1\2\3\4"), 4);
  const auto write = [&](const char* sizes, std::size_t bytes)
  {
    WriteFile("in.mha", std::string("ObjectType = Image\nNDims = 2\nBinaryData = True\nCompressedData = True\n") +
                            "CompressedDataSize = " + std::to_string(bytes) + "\nDimSize = " + sizes +
                            "\nElementType = MET_UCHAR\nElementDataFile = LOCAL\n" + packed.substr(0, bytes));
  };
  write("2 2", size);
  EXPECT_THAT(GetValues(ReadImage("in.mha")), ElementsAre(1, 2, 3, 4));
  write("2 2", size - 6);
  EXPECT_THAT(GetReadError("in.mha"), HasSubstr("truncated"));
  write("2 3", size);
  EXPECT_THAT(GetReadError("in.mha"), HasSubstr("truncated"));
}

TEST_F(ImageIOFormats, RefusesAbsurdSizesAndMissingData)
{
  WriteFile("in.nrrd", "NRRD0004\ntype: uchar\ndimension: 3\nsizes: 90000 90000 9000\nencoding: raw\n\nabc");
  EXPECT_THAT(GetReadError("in.nrrd"), HasSubstr("calls for 72900000000000 bytes and the file holds 3"));
  WriteImage(MakeImage({4, 3}), "in.mhd");
  std::filesystem::remove("in.raw");
  EXPECT_THAT(GetReadError("in.mhd"), HasSubstr("in.raw, which is missing"));
}

TEST_F(ImageIOFormats, PNGWithAnyByteChangedIsRefused)
{
  WriteImage(MakeImage({3, 2}), "whole.png");
  for (std::size_t i = 0; i < ReadFile("whole.png").size(); ++i)
  {
    std::string file = ReadFile("whole.png");
    file[i] ^= 4;
    WriteFile("in.png", file);
    EXPECT_THAT(GetReadError("in.png"), HasSubstr("in.png: is ")) << i;
  }
}

TEST_F(ImageIOFormats, PicturesKeepTheirDepthAndClampOvershoot)
{
  WriteImage(MakeImage({3, 1}, {0, 1, 255}), "8.png");
  WriteImage(MakeImage({3, 1}, {0, 1, 256}), "16.png");
  ASSERT_EQ(GetPNGDepth("8.png"), 8);
  ASSERT_EQ(GetPNGDepth("16.png"), 16);
  for (const char* name : {"out.tif", "out.png"})
  {
    WriteImage(Change("8.png", {-3, 1.6F, 259}), name, true);
    EXPECT_THAT(GetValues(ReadImage(name)), ElementsAre(0, 2, 255));
  }
  WriteImage(Change("16.png", {0, 1, 2}), "out.png", true);
  EXPECT_EQ(GetPNGDepth("out.png"), 16);
}

TEST_F(ImageIOFormats, PicturesKeepColourAndAlpha)
{
  for (const unsigned components : {2, 3, 4})
  {
    const auto image = MakeImage({5, 4}, {}, components);
    WriteImage(image, "out.png", true);
    EXPECT_TRUE(AreAlike(ReadImage("out.png"), image)) << components;
    if (components > 2)
    {
      WriteImage(ReadImage("out.png"), "out.tif", true);
      EXPECT_TRUE(AreAlike(ReadImage("out.tif"), image)) << components;
      WriteImage(image, "float.tif", true);
      EXPECT_TRUE(AreAlike(ReadImage("float.tif"), image)) << components;
    }
  }
}

TEST_F(ImageIOFormats, PNGRefusesValuesThatItWouldDestroy)
{
  EXPECT_THAT(GetWriteError(MakeImage({2, 1}, {-1000, 40}), "out.png"), HasSubstr("run from -1000 to 40"));
  EXPECT_THAT(GetWriteError(MakeImage({2, 1}, {0.1F, 0.9F}), "out.png"), HasSubstr("run from 0.1 to 0.9"));
  EXPECT_THAT(GetWriteError(MakeImage({2, 1}, {0, 70000}), "out.png"), HasSubstr("run from 0 to 70000"));
  EXPECT_THAT(GetWriteError(MakeImage({2, 1}, {0, NAN}), "out.png"), HasSubstr("NaN"));
  EXPECT_THAT(GetWriteError(MakeImage({2, 1}, {}, 5), "out.png"), HasSubstr("5 components"));
  EXPECT_TRUE(ListFolder(".").empty());
}

TEST_F(ImageIOFormats, UnknownNamesAreRefusedWithTheChoices)
{
  WriteFile("in.jpg", "data");
  EXPECT_THAT(GetReadError("in.jpg"), AllOf(HasSubstr("in.jpg: is not a DICOM file"), HasSubstr(".nii.gz")));
  EXPECT_THAT(GetWriteError(MakeImage({2, 2}), "out"), HasSubstr("end it in / for a DICOM series"));
  WriteImage(MakeImage({2, 2}), "in.nii");
  EXPECT_THAT(GetReadError("in.nii", "2"), HasSubstr("no series to choose from"));
}

} // namespace
} // namespace hotv::test
