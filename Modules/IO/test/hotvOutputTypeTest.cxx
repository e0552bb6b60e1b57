#include "hotvDICOMBuilder.h"
#include "hotvTestFiles.h"
#include "hotvTestImages.h"

#include <cmath>

namespace hotv::test
{

namespace
{

using ::testing::ElementsAre;
using ::testing::HasSubstr;

using OutputTypes = InTemporaryFolder;

Image::Pointer Change(const std::string& name, const std::vector<float>& values)
{
  auto image = ReadImage(name);
  std::ranges::copy(values, image->GetBufferPointer());
  return image;
}

TEST_F(OutputTypes, AStudyOfSixteenBitsKeepsItsSizeWholeOrStreamed)
{
  WriteSeries("in", 2, {{"RescaleSlope", "1"}, {"RescaleIntercept", "-1024"}, {"PixelRepresentation", "0"}});
  const auto image = Change("in", {-1030.4F, 0.3F, 2000});
  for (const char* name : {"out.nii", "out.nrrd", "out.mha", "out.mrc", "out.tif"})
    for (const unsigned divisions : {1, 2})
    {
      EXPECT_EQ(GetWriteWarnings(image, name, OutputType::Input, divisions), "");
      EXPECT_THAT(GetCorners(ReadImage(name)), ElementsAre(-1030, -1014)) << name;
    }
  EXPECT_EQ(std::filesystem::file_size("out.nii"), 352U + 2 * 12);
  EXPECT_THAT(GetError([&] { GetWriteWarnings(image, "out/", OutputType::Float32); }), HasSubstr("no output type"));
  EXPECT_THAT(GetError(
                  [&] {
                    GetWriteWarnings(MakeImage({2, 2}), "out.png", OutputType::Float32);
                  }),
              HasSubstr("cannot store"));
}

TEST_F(OutputTypes, NIfTIGainsASlopeAndLosesAtMostHalfAStep)
{
  for (const auto& [type, levels] :
       {std::pair(OutputType::UInt8, 250.0), {OutputType::Int16, 32000.0}, {OutputType::UInt16, 65000.0}})
    for (const std::vector<float>& values :
         {std::vector{0.0F, 1e-3F, 7e-3F}, {-9e6F, 0.5F, 0}, {1000.1F, 1000.2F, 1001}})
    {
      const auto image = MakeImage({3, 1}, values);
      EXPECT_EQ(GetWriteWarnings(image, "out.nii", type), "");
      EXPECT_TRUE(
          AreAlike(ReadImage("out.nii"), image,
                   0.5 * (std::ranges::max(values) - std::ranges::min(values)) / levels + 1e-7 * std::abs(values[0])))
          << type << values[0];
    }
  EXPECT_THAT(GetError(
                  [] {
                    GetWriteWarnings(MakeImage({1, 1}, {NAN}), "out.nii", OutputType::Int16);
                  }),
              HasSubstr("NaN"));
}

TEST_F(OutputTypes, ValuesBeyondAPicturesDepthAreKeptOrNamed)
{
  WriteImage(MakeImage({3, 1}, {0, 1, 255}), "in.png");
  const auto image = Change("in.png", {0, 1.5, 330});
  EXPECT_THAT(GetWriteWarnings(image, "out.tif"), HasSubstr("floating point"));
  EXPECT_THAT(GetValues(ReadImage("out.tif")), ElementsAre(0, 1.5, 330));
  EXPECT_THAT(GetWriteWarnings(image, "out.png"), HasSubstr("clipped to 0 to 255"));
  EXPECT_THAT(GetWriteWarnings(image, "out.tif", OutputType::UInt8), HasSubstr("clipped to 0 to 255"));
  EXPECT_EQ(GetWriteWarnings(image, "out.png", OutputType::UInt16), "");
  EXPECT_THAT(GetValues(ReadImage("out.png")), ElementsAre(0, 2, 330));
}

} // namespace

} // namespace hotv::test
