#include "detail/hotvPreview.h"

#include "detail/hotvDisplayWindow.h"
#include "detail/hotvImageBridge.h"
#include "detail/hotvRunFiles.h"
#include "hotvMetaData.h"
#include "hotvTestFiles.h"
#include "hotvTestImages.h"

#include <gmock/gmock.h>
#include <itkMetaDataObject.h>

namespace hotv::test
{
namespace
{

using ::testing::ElementsAre;
using ::testing::FieldsAre;
using Preview = InTemporaryFolder;

detail::Canvas Render(const Image* input, const Image* result)
{
  detail::Preview preview(*input);
  preview.Collect(*input, *result);
  return preview.Render();
}

/** The colour at a place in a panel, given as shares of its width and height. For panels of equal size. */
detail::Canvas::Color Pick(const detail::Canvas& canvas, int column, int row, int rows, double across, double down)
{
  const std::int64_t captionHeight = 26;
  const auto x = static_cast<std::int64_t>((column + across) / 3 * static_cast<double>(canvas.GetWidth()));
  const auto y =
      static_cast<std::int64_t>((row + down) / rows * static_cast<double>(canvas.GetHeight() - captionHeight));
  return canvas.GetPixels().at((captionHeight + y) * canvas.GetWidth() + x);
}

/** Brighter towards the patient's left, more so towards the back, and most towards the head. */
Image::Pointer MakeRamp(const std::array<unsigned, 3>& axes, double sign)
{
  auto image = MakeImage({5, 5, 5});
  Image::DirectionType direction;
  direction(3, 3) = 1;
  for (unsigned axis = 0; axis < 3; ++axis)
    direction(axes[axis], axis) = sign;
  image->SetDirection(direction);
  image->SetOrigin(Image::PointType(-2 * sign));
  for (long i = 0; i < 125; ++i)
  {
    const auto [left, back, head] = GetPosition(image, i % 5, i / 5 % 5, i / 25);
    image->GetBufferPointer()[i] = static_cast<float>(left + 2 * back + 3 * head);
  }
  return image;
}

TEST_F(Preview, IsTheRightWayUpWhateverTheAxisOrder)
{
  const auto image = MakeRamp({0, 1, 2}, 1);
  const detail::Canvas canvas = Render(image, image);
  const auto grey = [&](int row, double across, double down) { return Pick(canvas, 1, row, 3, across, down)[0]; };
  EXPECT_GT(grey(0, 0.9, 0.5), grey(0, 0.1, 0.5)) << "axial: the patient's left is on the right";
  EXPECT_GT(grey(0, 0.5, 0.9), grey(0, 0.5, 0.1)) << "axial: the back is at the bottom";
  EXPECT_GT(grey(1, 0.9, 0.5), grey(1, 0.1, 0.5)) << "coronal: the patient's left is on the right";
  EXPECT_GT(grey(1, 0.5, 0.1), grey(1, 0.5, 0.9)) << "coronal: the head is at the top";
  EXPECT_GT(grey(2, 0.9, 0.5), grey(1, 0.9, 0.5)) << "sagittal: the back is on the right";
  EXPECT_GT(grey(2, 0.5, 0.1), grey(2, 0.5, 0.9)) << "sagittal: the head is at the top";

  const auto sagittal = MakeRamp({1, 2, 0}, -1);
  EXPECT_TRUE(Render(sagittal, sagittal).GetPixels() == canvas.GetPixels());
}

TEST_F(Preview, EnlargesAtTrueProportions)
{
  const auto image = MakeImage({8, 8, 2});
  image->SetSpacing(std::array{1.0, 1.0, 2.0, 1.0}.data());
  const detail::Canvas canvas = Render(image, image);
  EXPECT_EQ(canvas.GetWidth(), 3 * 384 + 4 * 8);
  EXPECT_EQ(canvas.GetHeight(), 30 + 384 + 2 * 192 + 3 * 8);
}

TEST_F(Preview, ShowsTheDifferenceOnASymmetricScaleAndIgnoresPaddingAndNaN)
{
  const auto input = MakeImage({5, 1}, {-3000, NAN, 99, 150, 201});
  itk::EncapsulateMetaData(input->GetMetaDataDictionary(), metadata::PaddingRange, std::vector{-3000.0, -3000.0});
  const detail::Canvas canvas = Render(input, MakeImage({5, 1}, {-3000, NAN, 100, 150, 200}));
  const auto greys = [&](int column)
  {
    std::vector<int> levels;
    for (const double across : {0.1, 0.3, 0.5, 0.7, 0.9})
      levels.push_back(Pick(canvas, column, 0, 1, across, 0.5)[0]);
    return levels;
  };
  EXPECT_THAT(greys(1), ElementsAre(0, 0, 0, 128, 255));
  EXPECT_THAT(greys(2), ElementsAre(128, 128, 0, 128, 255));
}

TEST_F(Preview, KeepsColourAndIsWrittenAsPNG)
{
  WriteImage(MakeImage({1, 1}, {200, 100, 50}, 3), "in.png");
  const auto image = ReadImage("in.png");
  detail::Preview preview(*image);
  preview.Collect(*image, *image);
  EXPECT_THAT(Pick(preview.Render(), 0, 0, 1, 0.5, 0.5), ElementsAre(200, 100, 50));

  const detail::Canvas canvas = preview.Render();
  detail::RunFiles().WritePicture("preview.png", canvas.GetWidth(), canvas.GetPixels());
  const auto written = ReadImage("preview.png");
  const auto pixel = written->GetPixel({{200, 200, 0, 0}});
  EXPECT_THAT((std::array{pixel[0], pixel[1], pixel[2]}), ElementsAre(200, 100, 50));
}

TEST_F(Preview, KeepsOnlyWhatItShowsOfALargePicture)
{
  const auto image = MakeImage({4096, 2048});
  for (long i = 0; i < 4096L * 2048; ++i)
    image->GetBufferPointer()[i] = i % 4096 >= 3072 && i / 4096 < 1024 ? 200 : 100;
  const detail::Sections sections(detail::GetHeader(*image).geometry);
  detail::Column column;
  sections.Collect(*image, column);
  EXPECT_EQ(column.sections.at(0).size(), 1024U * 512);
  EXPECT_EQ(std::ranges::count(column.sections.at(0), 200.0F), 256 * 256);
  const detail::Canvas canvas = Render(image, image);
  EXPECT_GT(Pick(canvas, 1, 0, 1, 0.8, 0.4)[0], Pick(canvas, 1, 0, 1, 0.7, 0.4)[0]);
  EXPECT_GT(Pick(canvas, 1, 0, 1, 0.8, 0.4)[0], Pick(canvas, 1, 0, 1, 0.8, 0.6)[0]);
}

TEST_F(Preview, CollectsFromPieces)
{
  const auto whole = MakeImage({4, 4, 4});
  const std::vector<float> values = GetValues(whole);
  detail::Preview preview(*whole);
  for (const long first : {0, 2})
  {
    const auto piece = MakeImage({4, 4, 2}, {values.begin() + 16 * first, values.begin() + 16 * (first + 2)});
    piece->SetLargestPossibleRegion(whole->GetLargestPossibleRegion());
    piece->SetBufferedRegion({{{0, 0, first, 0}}, {{4, 4, 2, 1}}});
    preview.Collect(*piece, *piece);
  }
  EXPECT_TRUE(preview.Render().GetPixels() == Render(whole, whole).GetPixels());
}

std::vector<float> Repeat(const std::vector<std::pair<float, int>>& runs)
{
  std::vector<float> values;
  for (const auto& [value, count] : runs)
    values.insert(values.end(), count, value);
  return values;
}

TEST(DisplayWindow, ShowsSoftTissue)
{
  EXPECT_THAT(detail::ChooseTissueWindow(Repeat({{-1000, 500}, {40, 450}, {1200, 50}})), FieldsAre(-160, 240)) << "CT";
  EXPECT_THAT(detail::ChooseTissueWindow(Repeat({{0, 500}, {0.5F, 450}, {12, 50}})), FieldsAre(0, 3)) << "PET";
  EXPECT_THAT(detail::ChooseTissueWindow(Repeat({{0, 500}, {300, 400}, {700, 99}, {9000, 1}})), FieldsAre(0, 700))
      << "MR";
}

TEST(DisplayWindow, AlwaysHasAWidth)
{
  EXPECT_THAT(detail::ChooseTissueWindow({}), FieldsAre(0, 1));
  EXPECT_THAT(detail::ChooseTissueWindow({5, 5}), FieldsAre(0, 10));
  EXPECT_THAT(detail::ChooseDifferenceWindow({0, 0}), FieldsAre(-1, 1));
}

} // namespace
} // namespace hotv::test
