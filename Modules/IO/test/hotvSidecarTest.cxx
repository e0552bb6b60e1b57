#include "common/hotvByteStreams.h"
#include "hotvAcquisition.h"
#include "hotvTestFiles.h"
#include "hotvTestImages.h"
#include "hotvTestSidecars.h"

#include <gmock/gmock.h>

#include <numeric>

namespace hotv::test
{
namespace
{

using ::testing::AllOf;
using ::testing::DoubleNear;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::Pointwise;

class Sidecar : public InTemporaryFolder
{
protected:
  Sidecar()
  {
    WriteImage(image, "a.nii.gz");
    WriteFile("a.bval", "0 1000\n");
    WriteFile("a.bvec", "0 0.6\n0 0\n0 -0.8\n");
  }

  static Acquisition Read(const std::string& name = "a.nii.gz")
  {
    return GetAcquisition(ReadImage(name)->GetMetaDataDictionary()).value();
  }

  static auto Points(double x, double y, double z) { return Pointwise(DoubleNear(1e-6), std::array{x, y, z}); }

  Image::Pointer image = MakeImage({2, 2, 2, 2});
};

TEST_F(Sidecar, FSLsFirstAxisIsNegatedOnARightHandedGrid)
{
  EXPECT_THAT(Read().bValues, ElementsAre(0, 1000));
  EXPECT_THAT(Read().gradients[1], Points(-0.6, 0, -0.8));

  // Mirroring the first axis so leaves the direction in the patient as it is.
  auto direction = image->GetDirection();
  direction(0, 0) = -1;
  image->SetDirection(direction);
  WriteImage(image, "a.nii.gz", true);
  EXPECT_THAT(Read().gradients[1], Points(-0.6, 0, -0.8));
}

TEST_F(Sidecar, EverySpellingOfATableReadsAlike)
{
  const std::string utf16("\xFF\xFE"
                          "0\0 \0"
                          "3\0\n\0"
                          "0\0 \0"
                          "0\0\n\0"
                          "0\0 \0-\0"
                          "4\0",
                          26);
  for (const std::string& text :
       {std::string("0 0 0\n0.6 0 -0.8"),
        std::string("\xEF\xBB\xBF"
                    "0,0.6\r\n0,0\r\n0,-0.8\r\n\r\n"),
        std::string("# directions\nNaN\tnan\tNaN\n6e-1\t+0\t-.8\n"), std::string("0;3\r0;0\r0;-4\r"), utf16})
  {
    WriteFile("a.bvec", text);
    EXPECT_THAT(Read().gradients, ElementsAre(Points(0, 0, 0), Points(-0.6, 0, -0.8))) << text;
  }
  WriteFile("a.bval", "0\n1e3\n");
  EXPECT_THAT(Read().bValues, ElementsAre(0, 1000));
}

TEST_F(Sidecar, WhatDoesNotFitTheImageIsRefusedByName)
{
  const auto getError = [](const char* name, const std::string& text)
  {
    WriteFile(name, text);
    return GetReadError("a.nii.gz");
  };
  EXPECT_THAT(getError("a.bvec", "0;0,6\n0;0,0\n0;-0,8"), AllOf(HasSubstr("a.bvec: "), HasSubstr("decimal mark")));
  EXPECT_THAT(getError("a.bvec", "0 1\n0\n0 0"), HasSubstr("1 numbers on line 2"));
  EXPECT_THAT(getError("a.bval", "0 1000 1000"), AllOf(HasSubstr("a.bval: "), HasSubstr("2 volumes")));
  EXPECT_THAT(getError("a.bval", "0 1OOO"), HasSubstr("\"1OOO\" on line 1"));
  EXPECT_THAT(getError("a.bval", "0 -5"), HasSubstr("b-value -5"));
  EXPECT_THAT(getError("a.json", R"({"EchoTime": 20})"), AllOf(HasSubstr("a.json: "), HasSubstr("in seconds")));
  EXPECT_THAT(getError("a.json", "{"), HasSubstr("not valid JSON"));
  EXPECT_THAT(getError("a.json", std::string(100000, '[') + std::string(100000, ']')), HasSubstr("not valid JSON"));
}

TEST_F(Sidecar, TheAcquisitionFollowsTheImageThroughFormats)
{
  MakeOblique(*image);
  WriteImage(image, "a.nii.gz", true);
  WriteFile("a.json", R"({"EchoTime": [0.004, 0.008], "MagneticFieldStrength": 3, "SliceTiming": [0, 0.5]})");
  WriteImage(ReadImage("a.nii.gz"), "b.nrrd");
  WriteImage(ReadImage("b.nrrd"), "c/");
  EXPECT_THAT(ReadFile("b.json"), HasSubstr("SliceTiming"));
  for (const char* name : {"b.nrrd", "c"})
  {
    const Acquisition acquisition = Read(name);
    EXPECT_THAT(acquisition.echoTimes, ElementsAre(0.004, 0.008));
    EXPECT_EQ(acquisition.fieldStrength, 3);
    EXPECT_THAT(acquisition.bValues, ElementsAre(0, 1000));
    EXPECT_THAT(acquisition.gradients.at(1), Points(-5.2 / 7, -3.6 / 7, -3.0 / 7));
  }
}

TEST_F(Sidecar, AClearlyShortVectorScalesItsBValue)
{
  WriteFile("a.bvec", "0 0.3\n0 0\n0 -0.4\n");
  EXPECT_THAT(GetAcquisition(ReadImage("a.nii.gz")->GetMetaDataDictionary())->bValues,
              Pointwise(DoubleNear(1e-9), {0, 250}));
  EXPECT_THAT(GetReadWarnings("a.nii.gz"), HasSubstr("short vectors"));
  WriteFile("a.bvec", "0 0.57\n0 0.57\n0 0.57\n");
  EXPECT_THAT(GetAcquisition(ReadImage("a.nii.gz")->GetMetaDataDictionary())->bValues, ElementsAre(0, 1000));
}

TEST_F(Sidecar, AnImageInheritsFromItsDataset)
{
  const std::string name = "set/sub-1/dwi/sub-1_run-2_dwi.nii.gz";
  WriteFile(name, ReadFile("a.nii.gz"));
  WriteFile("set/dwi.bval", "0 700");
  WriteFile("set/dwi.json", R"({"EchoTime": 0.05, "FlipAngle": 80})");
  WriteFile("set/sub-1/sub-1_dwi.json", R"({"FlipAngle": 90})");
  WriteFile("set/sub-1/sub-1_run-1_dwi.bval", "0 5");
  EXPECT_FALSE(GetAcquisition(ReadImage(name)->GetMetaDataDictionary()));
  WriteFile("set/dataset_description.json", "{}");
  const Acquisition known = GetAcquisition(ReadImage(name)->GetMetaDataDictionary()).value();
  EXPECT_THAT(known.bValues, ElementsAre(0, 700));
  EXPECT_THAT(known.echoTimes, ElementsAre(0.05, 0.05));
  EXPECT_EQ(known.flipAngle, 90);
}

TEST_F(Sidecar, FollowsAChangedGrid)
{
  WriteImage(MakeImage({2, 5, 3}), "b.nii");
  WriteFile(
      "b.json",
      R"({"PhaseEncodingDirection": "j-", "ReconMatrixPE": 5, "EffectiveEchoSpacing": 0.5, "TotalReadoutTime": 2, "SliceTiming": [0, 2, 1], "SliceThickness": 1})");
  const auto change = [](const std::vector<std::size_t>& size, const std::array<double, 4>& spacing, double flip)
  {
    const auto changed = MakeImage(size);
    changed->SetMetaDataDictionary(ReadImage("b.nii")->GetMetaDataDictionary());
    changed->SetSpacing(spacing.data());
    changed->SetOrigin(std::array{0.0, 0.0, flip < 0 ? 2.0 : 0.0, 0.0}.data());
    auto direction = changed->GetDirection();
    direction(1, 1) = direction(2, 2) = flip;
    changed->SetDirection(direction);
    nlohmann::json json = GetSidecar(changed);
    json.erase("ConversionSoftware");
    json.erase("ConversionSoftwareVersion");
    return json;
  };
  EXPECT_EQ(
      change({2, 10, 6}, {1, 0.5, 0.5, 1}, 1),
      nlohmann::json::parse(
          R"({"PhaseEncodingDirection": "j-", "ReconMatrixPE": 10, "EffectiveEchoSpacing": 0.5, "TotalReadoutTime": 4.5})"));
  const nlohmann::json cropped = change({2, 5, 2}, {1, 1, 1, 1}, -1);
  EXPECT_EQ(cropped["PhaseEncodingDirection"], "j");
  EXPECT_EQ(cropped["SliceTiming"], nlohmann::json({1, 2}));
}

TEST_F(Sidecar, OtherFilesOfItsNameAreNeverLost)
{
  const std::string table = ReadFile("a.bvec");
  WriteImage(ReadImage("a.nii.gz"), "a.nii", true);
  EXPECT_EQ(ReadFile("a.bvec"), table);

  WriteFile("b.json", R"({"mine": 1})");
  EXPECT_THAT(GetWriteError(ReadImage("a.nii"), "b.nii"), HasSubstr("b.json: already exists"));
  EXPECT_THAT(GetWriteError(ReadImage("a.nii"), "b.nii", true), HasSubstr("not a side-car that hotv wrote"));
  EXPECT_FALSE(std::filesystem::exists("b.nii"));
  std::filesystem::remove("b.json");
  EXPECT_EQ(GetWriteError(ReadImage("a.nii"), "b.nii"), "no error");
  EXPECT_EQ(GetWriteError(ReadImage("a.nii"), "b.nii", true), "no error");
}

using Gzip = InTemporaryFolder;

TEST_F(Gzip, ReadsInAnyOrder)
{
  std::vector<std::uint32_t> values(5'000'000);
  std::iota(values.begin(), values.end(), 0);
  detail::ByteWriter writer("a.gz", "a.gz", true);
  writer.Write(values.data(), 4 * values.size());
  writer.Close();
  detail::ByteReader reader("a.gz");
  for (const std::uint32_t index : {4'999'999, 7, 2'500'000, 2'499'999, 4'000'000, 1'048'576, 0})
  {
    std::uint32_t value = 1;
    reader.Read(4 * std::uint64_t{index}, &value, 4);
    EXPECT_EQ(value, index);
  }
}

} // namespace
} // namespace hotv::test
