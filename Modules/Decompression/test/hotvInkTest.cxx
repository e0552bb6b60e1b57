#include "hotvTestCodecs.h"

#include <cstdio>

#define CMS_NO_REGISTER_KEYWORD
#include <jpeglib.h>
#include <lcms2.h>

namespace hotv::test
{
namespace
{

using Inks = InTemporaryFolder;

/** Of one colour, as the light that each ink leaves. */
void WriteInks(J_COLOR_SPACE space, const std::vector<JOCTET>& profile)
{
  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> file(std::fopen("in.jpg", "wb"), std::fclose);
  jpeg_error_mgr errors{};
  jpeg_compress_struct encoder{};
  encoder.err = jpeg_std_error(&errors);
  jpeg_create_compress(&encoder);
  jpeg_stdio_dest(&encoder, file.get());
  encoder.image_width = encoder.image_height = 1;
  encoder.input_components = 4;
  encoder.in_color_space = JCS_CMYK;
  jpeg_set_defaults(&encoder);
  jpeg_set_colorspace(&encoder, space);
  jpeg_set_quality(&encoder, 100, TRUE);
  jpeg_start_compress(&encoder, TRUE);
  if (!profile.empty())
    jpeg_write_icc_profile(&encoder, profile.data(), profile.size());
  std::array<JSAMPLE, 4> pixel{250, 100, 50, 204};
  JSAMPROW row = pixel.data();
  jpeg_write_scanlines(&encoder, &row, 1);
  jpeg_finish_compress(&encoder);
  jpeg_destroy_compress(&encoder);
}

/** Only black prints, and it takes the lightness from 100 to 0. */
std::vector<JOCTET> MakeProfile()
{
  const std::unique_ptr<void, decltype(&cmsCloseProfile)> profile(cmsCreateProfilePlaceholder(nullptr),
                                                                  cmsCloseProfile);
  cmsSetProfileVersion(profile.get(), 2.1);
  cmsSetDeviceClass(profile.get(), cmsSigInputClass);
  cmsSetColorSpace(profile.get(), cmsSigCmykData);
  cmsSetPCS(profile.get(), cmsSigLabData);
  std::array<cmsUInt16Number, 48> table{};
  for (std::size_t i = 0; i < table.size(); ++i)
    table[i] = i % 3 > 0 ? 0x8000 : i / 3 % 2 == 0 ? 0xFF00 : 0;
  const std::unique_ptr<cmsPipeline, decltype(&cmsPipelineFree)> steps(cmsPipelineAlloc(nullptr, 4, 3),
                                                                       cmsPipelineFree);
  cmsPipelineInsertStage(steps.get(), cmsAT_END, cmsStageAllocToneCurves(nullptr, 4, nullptr));
  cmsPipelineInsertStage(steps.get(), cmsAT_END, cmsStageAllocCLut16bit(nullptr, 2, 4, 3, table.data()));
  cmsPipelineInsertStage(steps.get(), cmsAT_END, cmsStageAllocToneCurves(nullptr, 3, nullptr));
  cmsWriteTag(profile.get(), cmsSigAToB0Tag, steps.get());
  std::vector<JOCTET> bytes(4096);
  auto size = static_cast<cmsUInt32Number>(bytes.size());
  EXPECT_TRUE(cmsSaveProfileToMem(profile.get(), bytes.data(), &size));
  bytes.resize(size);
  return bytes;
}

TEST_F(Inks, BecomeRGBThroughTheirProfileIfThereIsOne)
{
  for (const J_COLOR_SPACE space : {JCS_CMYK, JCS_YCCK})
  {
    WriteInks(space, {});
    EXPECT_LT(Compare(ReadDecompressed("in.jpg"), {200, 80, 40}).second, 1.5) << space;
    // A lightness of 80 is 198.3 in sRGB.
    WriteInks(space, MakeProfile());
    EXPECT_LT(Compare(ReadDecompressed("in.jpg"), {198.3F, 198.3F, 198.3F}).second, 2) << space;
  }
}

} // namespace
} // namespace hotv::test
