#include "hotvMetaData.h"
#include "hotvTestFiles.h"
#include "hotvTestImages.h"

#include <gmock/gmock.h>
#include <itkMetaDataObject.h>
#include <nifti1_io.h>
#include <zlib.h>

#include <random>

namespace hotv::test
{
namespace
{

using ::testing::DoubleNear;
using ::testing::ElementsAre;
using ::testing::ElementsAreArray;
using ::testing::HasSubstr;
using ::testing::IsNan;
using ::testing::Pointwise;
using NIfTI = InTemporaryFolder;

/** An identity sform. Lengths follow the number of axes, as in the header. */
nifti_1_header MakeHeader(const std::vector<short>& dim, short datatype = DT_FLOAT32)
{
  nifti_1_header header = {};
  header.sizeof_hdr = 348;
  header.regular = 'r';
  std::ranges::fill(header.dim, 1);
  std::ranges::copy(dim, header.dim);
  std::ranges::fill(header.pixdim, 1);
  header.datatype = datatype;
  header.bitpix = 32;
  header.vox_offset = 352;
  header.scl_slope = 1;
  header.sform_code = 1;
  header.srow_x[0] = header.srow_y[1] = header.srow_z[2] = 1;
  std::strcpy(header.magic, "n+1");
  return header;
}

template <typename THeader, typename T = float>
std::string Encode(const THeader& header, const std::vector<T>& values, const std::string& extender = std::string(4, 0))
{
  return std::string(reinterpret_cast<const char*>(&header), sizeof(header)) + extender +
         std::string(reinterpret_cast<const char*>(values.data()), values.size() * sizeof(T));
}

nifti_1_header ReadHeader(const std::string& name)
{
  nifti_1_header header = {};
  ReadFile(name).copy(reinterpret_cast<char*>(&header), sizeof(header));
  return header;
}

void AppendGzip(const std::string& name, const std::string& content)
{
  gzFile file = gzopen(name.c_str(), "ab");
  gzwrite(file, content.data(), static_cast<unsigned>(content.size()));
  gzclose(file);
}

TEST_F(NIfTI, KeepsNaNAndInfinity)
{
  WriteFile("in.nii", Encode(MakeHeader({2, 2, 2}), {1, NAN, INFINITY, -INFINITY}));
  WriteImage(ReadImage("in.nii"), "out.nii.gz");
  EXPECT_THAT(GetValues(ReadImage("out.nii.gz")), ElementsAre(1, IsNan(), INFINITY, -INFINITY));
}

TEST_F(NIfTI, AppliesTheSlopeOnceToEveryComponentAndTakesZeroAsNone)
{
  nifti_1_header header = MakeHeader({5, 2, 1, 1, 1, 2}, DT_INT16);
  header.scl_slope = 0.5;
  header.scl_inter = 10;
  WriteFile("in.nii", Encode(header, std::vector<short>{1, 2, -3, 4}));
  EXPECT_THAT(GetValues(ReadImage("in.nii")), ElementsAre(10.5, 8.5, 11, 12));
  WriteImage(ReadImage("in.nii"), "out.nii");
  EXPECT_EQ(ReadHeader("out.nii").datatype, DT_FLOAT32);
  EXPECT_THAT(GetValues(ReadImage("out.nii")), ElementsAre(10.5, 8.5, 11, 12));

  for (const float none : {0.0F, NAN})
  {
    header.scl_slope = none;
    WriteFile("in.nii", Encode(header, std::vector<short>{1, 2, -3, 4}));
    EXPECT_THAT(GetValues(ReadImage("in.nii")), ElementsAre(1, -3, 2, 4));
  }
}

TEST_F(NIfTI, PrefersTheSFormShearIncludedAndFallsBackToTheQForm)
{
  nifti_1_header header = MakeHeader({3, 1, 1, 2});
  header.srow_y[2] = 0.25;
  header.srow_x[3] = 7;
  header.qform_code = 1;
  header.quatern_d = 1;
  header.qoffset_z = 100;
  header.pixdim[0] = -1;
  header.pixdim[3] = 2;
  WriteFile("both.nii", Encode(header, {1, 2}));
  EXPECT_THAT(GetPosition(ReadImage("both.nii"), 1, 1, 1), Pointwise(DoubleNear(1e-9), {-8.0, -1.25, 1.0}));
  header.sform_code = 0;
  WriteFile("qform.nii", Encode(header, {1, 2}));
  EXPECT_THAT(GetPosition(ReadImage("qform.nii"), 1, 1, 1), Pointwise(DoubleNear(1e-9), {1.0, 1.0, 98.0}));
  header.qform_code = 0;
  WriteFile("neither.nii", Encode(header, {1, 2}));
  EXPECT_THAT(GetReadWarnings("neither.nii"), HasSubstr("no usable orientation"));
  EXPECT_EQ(ReadImage("neither.nii")->GetSpacing()[2], 2);
}

TEST_F(NIfTI, AFloatFileComesBackByteForByte)
{
  for (const std::vector<short>& dim :
       {std::vector<short>{1, 2}, {2, 2, 1}, {3, 2, 1, 1}, {4, 2, 1, 1, 1}, {4, 1, 1, 1, 2}})
  {
    nifti_1_header header = MakeHeader(dim);
    header.srow_x[1] = 0.01F;
    header.sform_code = NIFTI_XFORM_MNI_152;
    header.qform_code = 1;
    header.quatern_b = 0.3F;
    header.pixdim[4] = 2500;
    header.toffset = 40;
    header.xyzt_units = NIFTI_UNITS_MICRON | NIFTI_UNITS_MSEC;
    header.slice_code = NIFTI_SLICE_ALT_INC;
    header.intent_code = NIFTI_INTENT_ZSCORE;
    header.vox_offset = 368;
    std::strcpy(header.descrip, "TE=30");
    WriteFile("in.nii", Encode(header, {1, 2}, std::string("\1\0\0\0\x10\0\0\0\6\0\0\0comment.", 20)));
    WriteImage(ReadImage("in.nii"), "out.nii", true);
    EXPECT_EQ(ReadFile("out.nii"), ReadFile("in.nii")) << dim[0];
  }
  const auto image = ReadImage("in.nii");
  EXPECT_DOUBLE_EQ(image->GetSpacing()[0], 1e-3);
  EXPECT_DOUBLE_EQ(image->GetSpacing()[3], 2.5);
}

TEST_F(NIfTI, WritesFormsThatTheReferenceLibraryAgreesWith)
{
  const auto image = MakeImage({4, 3, 2});
  MakeOblique(*image);
  itk::EncapsulateMetaData(image->GetMetaDataDictionary(), metadata::Derivation, std::string(200, 'd'));
  WriteImage(image, "out.nii.gz");
  const std::unique_ptr<nifti_image, void (*)(nifti_image*)> file(nifti_image_read("out.nii.gz", 1), nifti_image_free);
  ASSERT_TRUE(file);
  EXPECT_EQ(file->ndim, 3);
  EXPECT_EQ(file->descrip, std::string(79, 'd'));
  EXPECT_THAT(GetValues(image), ElementsAreArray(static_cast<float*>(file->data), 24));
  for (const mat44& form : {file->qto_xyz, file->sto_xyz})
  {
    const auto at = [&](int row) { return 3 * form.m[row][0] + 2 * form.m[row][1] + form.m[row][2] + form.m[row][3]; };
    EXPECT_THAT(GetPosition(image, 3, 2, 1), Pointwise(DoubleNear(1e-5), {-at(0), -at(1), at(2)}));
  }
}

TEST_F(NIfTI, LeavesOutAQFormThatCannotHoldTheShear)
{
  const auto image = MakeImage({2, 2, 2});
  Image::DirectionType direction = image->GetDirection();
  direction(1, 2) = 0.6;
  direction(2, 2) = 0.8;
  image->SetDirection(direction);
  WriteImage(image, "out.nii");
  EXPECT_EQ(ReadHeader("out.nii").qform_code, 0);
  EXPECT_TRUE(AreAlike(ReadImage("out.nii"), image));
}

TEST_F(NIfTI, ReadsBigEndian)
{
  nifti_1_header header = MakeHeader({2, 2, 1}, DT_INT16);
  header.srow_z[3] = 5;
  swap_nifti_header(&header, 1);
  WriteFile("in.nii", Encode(header, std::vector<std::uint8_t>{1, 2, 255, 254}));
  EXPECT_THAT(GetValues(ReadImage("in.nii")), ElementsAre(258, -2));
  EXPECT_EQ(ReadImage("in.nii")->GetOrigin()[2], 5);
}

TEST_F(NIfTI, QuaternionsOfAnyTurnAndHandAgreeWithTheReferenceLibrary)
{
  std::mt19937 generator(1);
  std::uniform_real_distribution<float> draw(-0.57F, 0.57F);
  std::vector<std::array<float, 3>> turns{{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}, {0.6F, -0.8F, 0}};
  while (turns.size() < 20)
    turns.push_back({draw(generator), draw(generator), draw(generator)});
  for (const float hand : {1.0F, -1.0F})
    for (const auto& [b, c, d] : turns)
    {
      nifti_1_header header = MakeHeader({3, 2, 2, 2});
      header.sform_code = 0;
      header.qform_code = 1;
      header.quatern_b = b;
      header.quatern_c = c;
      header.quatern_d = d;
      header.qoffset_y = 7;
      std::ranges::copy(std::array{hand, 1.0F, 2.0F, 3.0F}, header.pixdim);
      WriteFile("in.nii", Encode(header, std::vector<float>(8)));
      const auto image = ReadImage("in.nii");
      image->SetMetaDataDictionary({}); // so that the writer does not copy the header
      std::filesystem::remove("out.nii");
      WriteImage(image, "out.nii");
      for (const nifti_1_header& own : {header, ReadHeader("out.nii")})
      {
        const mat44 form =
            nifti_quatern_to_mat44(own.quatern_b, own.quatern_c, own.quatern_d, own.qoffset_x, own.qoffset_y,
                                   own.qoffset_z, own.pixdim[1], own.pixdim[2], own.pixdim[3], own.pixdim[0]);
        const auto at = [&](int row) { return form.m[row][0] + form.m[row][1] + form.m[row][2] + form.m[row][3]; };
        EXPECT_THAT(GetPosition(image, 1, 1, 1), Pointwise(DoubleNear(1e-4), {-at(0), -at(1), at(2)}));
      }
    }
}

TEST_F(NIfTI, KeepsVersionTwoAndUsesItForLongAxes)
{
  for (const bool isSwapped : {false, true})
  {
    // By the offsets of the standard.
    std::string file(560, '\0');
    const auto put = [&](std::size_t offset, auto value)
    {
      std::memcpy(&file[offset], &value, sizeof(value));
      if (isSwapped)
        std::reverse(&file[offset], &file[offset] + sizeof(value));
    };
    put(0, std::int32_t{540});
    file.replace(4, 8, "n+2\0\r\n\032\n", 8);
    put(12, std::int16_t{DT_FLOAT64});
    put(16, std::int64_t{2});
    put(24, std::int64_t{2});
    put(32, std::int64_t{1});
    put(112, 0.25); // the first step
    put(168, std::int64_t{544});
    put(176, 2.0);             // the slope
    put(344, std::int32_t{1}); // the code of the qform
    put(392, 0.005);           // its offset along z
    put(500, std::int32_t{NIFTI_UNITS_METER});
    put(544, 1.5);
    put(552, -2.0);
    WriteFile("in.nii", file);
    std::filesystem::remove("out.nii");
    WriteImage(ReadImage("in.nii"), "out.nii");
    EXPECT_EQ(ReadHeader("out.nii").sizeof_hdr, 540);
    EXPECT_THAT(GetValues(ReadImage("out.nii")), ElementsAre(3, -4));
    EXPECT_THAT(GetPosition(ReadImage("out.nii"), 1, 0, 0), Pointwise(DoubleNear(1e-9), {-250, 0, 5}));
  }

  WriteImage(MakeImage({40000, 1}), "long.nii");
  EXPECT_EQ(ReadHeader("long.nii").sizeof_hdr, 540);
  EXPECT_TRUE(AreAlike(ReadImage("long.nii"), MakeImage({40000, 1})));
}

TEST_F(NIfTI, HandlesPairsAndUpperCase)
{
  const auto image = MakeImage({3, 2, 2});
  for (const char* name : {"A.HDR", "b.img.gz", "C.NII.GZ"})
    WriteImage(image, name);
  EXPECT_THAT(ListFolder("."), ElementsAre("A.HDR", "A.IMG", "C.NII.GZ", "b.hdr.gz", "b.img.gz"));
  for (const std::string& name : ListFolder("."))
    EXPECT_TRUE(AreAlike(ReadImage(name), image)) << name;
  std::filesystem::remove("A.IMG");
  EXPECT_THAT(GetReadError("A.HDR"), HasSubstr("A.IMG is missing"));
}

TEST_F(NIfTI, BringsTensorsIntoITKsOrderAndBack)
{
  nifti_1_header header = MakeHeader({5, 1, 1, 1, 1, 6});
  header.intent_code = NIFTI_INTENT_SYMMATRIX;
  header.intent_p1 = 3;
  WriteFile("in.nii", Encode(header, {11, 12, 22, 13, 23, 33}));
  // The grid's first two axes run to the right and the front, against ITK's.
  EXPECT_THAT(GetValues(ReadImage("in.nii")), ElementsAre(11, 12, -13, 22, -23, 33));
  WriteImage(ReadImage("in.nii"), "out.nii");
  EXPECT_EQ(ReadFile("out.nii"), ReadFile("in.nii"));
}

TEST_F(NIfTI, KeepsColourAndComplexTypes)
{
  WriteFile("color.nii", Encode(MakeHeader({2, 2, 1}, DT_RGB24), std::vector<std::uint8_t>{1, 2, 3, 4, 5, 255}));
  WriteFile("complex.nii", Encode(MakeHeader({2, 3, 1}, DT_COMPLEX64), {1, 2, 3, 4, 5, 255}));
  for (const char* name : {"color.nii", "complex.nii"})
  {
    WriteImage(ReadImage(name), "out.nii", true);
    EXPECT_EQ(ReadHeader("out.nii").datatype, ReadHeader(name).datatype);
    EXPECT_THAT(GetValues(ReadImage("out.nii")), ElementsAre(1, 2, 3, 4, 5, 255));
  }
}

TEST_F(NIfTI, ReadsGzipInSeveralMembersAndChecksIt)
{
  const std::string plain = Encode(MakeHeader({2, 300, 300}), GetValues(MakeImage({300, 300})));
  AppendGzip("two.nii.gz", plain.substr(0, 1000));
  AppendGzip("two.nii.gz", plain.substr(1000));
  EXPECT_TRUE(GetValues(ReadImage("two.nii.gz")) == GetValues(MakeImage({300, 300})));

  AppendGzip("one.nii.gz", plain);
  std::string file = ReadFile("one.nii.gz");
  file[file.size() - 6] ^= 1;
  WriteFile("one.nii.gz", file);
  EXPECT_THAT(GetReadError("one.nii.gz"), HasSubstr("damaged"));
}

TEST_F(NIfTI, RefusesHeadersThatTheDataDoNotBearOut)
{
  const std::pair<nifti_1_header, const char*> cases[] = {
      {MakeHeader({2, 3, 3}), "truncated"},          {MakeHeader({5, 32000, 32000, 32000, 32000, 32000}), "truncated"},
      {MakeHeader({2, -4, 1}), "impossible length"}, {MakeHeader({9}), "number of axes"},
      {MakeHeader({6, 1, 1, 1, 1, 1, 2}), "6 axes"}, {MakeHeader({2, 1, 1}, DT_FLOAT128), "FLOAT128"}};
  for (const auto& [header, cause] : cases)
  {
    WriteFile("in.nii", Encode(header, {1, 2, 3, 4}));
    EXPECT_THAT(GetReadError("in.nii"), HasSubstr(cause));
    std::filesystem::remove("in.nii.gz");
    AppendGzip("in.nii.gz", ReadFile("in.nii"));
    EXPECT_THAT(GetReadError("in.nii.gz"), HasSubstr(cause));
  }
}

} // namespace
} // namespace hotv::test
