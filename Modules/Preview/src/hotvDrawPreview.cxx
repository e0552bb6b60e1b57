#include "hotvDrawPreview.h"

#include "detail/hotvException.h"
#include "detail/hotvGridAlignment.h"
#include "detail/hotvMessages.h"
#include "detail/hotvPreview.h"

namespace hotv
{

namespace
{

using detail::GeneralImage;

PreviewImage::Pointer ToPicture(const detail::Canvas& canvas)
{
  const auto picture = PreviewImage::New();
  picture->SetRegions(PreviewImage::SizeType{
      {static_cast<itk::SizeValueType>(canvas.GetWidth()), static_cast<itk::SizeValueType>(canvas.GetHeight())}});
  picture->Allocate();
  std::ranges::transform(canvas.GetPixels(), picture->GetBufferPointer(),
                         [](const detail::Canvas::Color& color) { return PreviewImage::PixelType(color.data()); });
  return picture;
}

void RequireOneSize(const GeneralImage& first, const GeneralImage& other)
{
  if (const auto size = detail::GetGeometry(other).Project(3).size, wanted = detail::GetGeometry(first).Project(3).size;
      size != wanted)
    throw Error(detail::Text("the images of a preview must have one size, and they are ", detail::DescribeSize(wanted),
                             " and ", detail::DescribeSize(size)));
}

detail::Column Collect(const PreviewPanel& panel, GeneralImage& image, const detail::Sections& sections)
{
  const detail::ImageHeader header = detail::GetHeader(image);
  detail::Column column{panel.GetTitle(), {}};
  column.channels = header.pixel.kind == detail::PixelKind::Color && header.pixel.components >= 3 ? 3 : 1;
  for (Index slice = 0; slice < header.geometry.size[2]; ++slice)
  {
    panel.Load(image, slice);
    sections.Collect(image, column);
  }
  const std::optional<std::array<double, 2>>& window = panel.GetWindow();
  if (window && !std::isnormal((*window)[1] - (*window)[0]))
    throw Error("the window of a preview needs two different numbers");
  column.window =
      window ? detail::DisplayWindow{(*window)[0], (*window)[1]} : detail::ChooseFullWindow(column.GetFiniteValues());
  return column;
}

} // namespace

GeneralImage::Pointer PreviewPanel::Open() const
{
  if (!m_Update)
    throw Error("an image of the preview is null");
  detail::ImageHeader header = m_Update();
  // An itk::VectorImage cannot tell what its components mean, so its dictionary must.
  const auto source =
      header.provenance ? std::make_shared<detail::Provenance>(*header.provenance) : detail::MakeProvenance({}, header);
  source->pixel.kind = header.pixel.kind;
  source->pixel.components = header.pixel.components;
  header.provenance = source;
  return detail::MakeGeneralImage(header);
}

void PreviewPanel::Load(GeneralImage& image, Index slice) const
{
  GeneralImage::RegionType region = image.GetLargestPossibleRegion();
  region.SetIndex(2, slice);
  region.SetSize(2, 1);
  region.SetSize(3, 1);
  image.SetBufferedRegion(region);
  image.Allocate();
  m_Read(slice, {image.GetBufferPointer(), image.GetPixelContainer()->Size()});
}

PreviewImage::Pointer DrawPanels(const std::vector<PreviewPanel>& panels)
{
  PreviewImage::Pointer picture;
  detail::WithModelExceptions(
      [&]
      {
        if (panels.empty())
          throw Error("a preview needs an image");
        const GeneralImage::Pointer first = panels[0].Open();
        const detail::Sections sections(detail::GetGeometry(*first));
        std::vector<detail::Column> columns;
        for (const PreviewPanel& panel : panels)
        {
          const GeneralImage::Pointer image = panel.Open();
          RequireOneSize(*first, *image);
          columns.push_back(Collect(panel, *image, sections));
        }
        picture = ToPicture(sections.Render(columns));
      });
  return picture;
}

PreviewImage::Pointer detail::DrawBeforeAndAfter(const PreviewPanel& input, const PreviewPanel& result)
{
  PreviewImage::Pointer picture;
  WithModelExceptions(
      [&]
      {
        // The result comes first, since its update may release the input or leave only a part of it.
        const GeneralImage::Pointer after = result.Open();
        const GeneralImage::Pointer before = input.Open();
        RequireOneSize(*before, *after);
        if (before->GetNumberOfComponentsPerPixel() != after->GetNumberOfComponentsPerPixel())
          throw Error("the input and the result of a preview must have the same components");
        Preview preview(*after);
        for (Index slice = 0; slice < GetGeometry(*after).size[2]; ++slice)
        {
          input.Load(*before, slice);
          result.Load(*after, slice);
          preview.Collect(*before, *after);
        }
        picture = ToPicture(preview.Render());
      });
  return picture;
}

} // namespace hotv
