#include "hotvDrawPreview.h"

#include "hotvTestImages.h"

#include <gmock/gmock.h>

namespace hotv::test
{

namespace
{

using ::testing::HasSubstr;

template <typename TPixel>
auto MakeFlat(const TPixel& value, itk::SizeValueType length = 8)
{
  auto image = itk::Image<TPixel, 2>::New();
  image->SetRegions({{{5, -2}}, {{length, length}}});
  image->Allocate();
  image->FillBuffer(value);
  return image;
}

/** The share of the picture that has this colour. */
double GetShare(const PreviewImage& picture, const std::array<std::uint8_t, 3>& color)
{
  const std::span pixels(picture.GetBufferPointer(), picture.GetPixelContainer()->Size());
  return static_cast<double>(std::ranges::count(pixels, PreviewImage::PixelType(color.data()))) /
         static_cast<double>(pixels.size());
}

TEST(DrawnPanels, ShowEachPixelTypeInItsWindow)
{
  const std::array<std::uint8_t, 3> orange{255, 102, 0};
  const auto picture =
      DrawPanels({{"grey", MakeFlat<short>(-60).GetPointer(), {{-100, 100}}},
                  {"complex", MakeFlat(std::complex(3.0F, 4.0F)).GetPointer(), {{0, 6.25}}},
                  {"colour", MakeFlat(PreviewImage::PixelType(orange.data())).GetPointer(), {{0, 255}}}});
  EXPECT_GT(GetShare(*picture, {51, 51, 51}), 0.2);
  EXPECT_GT(GetShare(*picture, {204, 204, 204}), 0.2);
  EXPECT_GT(GetShare(*picture, orange), 0.2);
}

TEST(DrawnPanels, RefuseImagesThatDoNotGoTogether)
{
  const auto image = MakeFlat(1.0F);
  EXPECT_THAT(GetError([&] { DrawPreview(image.GetPointer(), MakeFlat(1.0F, 9).GetPointer()); }),
              HasSubstr("one size"));
  EXPECT_THAT(GetError([&] { DrawPreview(image.GetPointer(), MakeFlat(std::complex(1.0F)).GetPointer()); }),
              HasSubstr("same components"));
  EXPECT_THAT(GetError([&] { DrawPanels({{"flat", image.GetPointer(), {{1, 1}}}}); }), HasSubstr("window"));
  EXPECT_THAT(GetError([] { DrawPanels({{"none", static_cast<Image*>(nullptr)}}); }), HasSubstr("null"));
  EXPECT_THAT(GetError([] { DrawPanels({{"empty", Image::New().GetPointer()}}); }), HasSubstr("no pixels"));
  EXPECT_THAT(GetError([] { DrawPanels({}); }), HasSubstr("needs an image"));
}

} // namespace

} // namespace hotv::test
