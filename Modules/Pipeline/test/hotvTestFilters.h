#ifndef hotvTestFilters_h
#define hotvTestFilters_h

#include "detail/hotvPixelAccess.h"
#include "hotvTestFields.h"

#include <itkStreamingImageFilter.h>

// Between fields and ITK's images, for the tests of filters.

namespace hotv::test
{

/** Its first index is not zero, as after cropping. */
template <typename TImage>
typename TImage::Pointer ToImage(const Field& field)
{
  using Component = detail::ComponentOf<TImage>;
  auto image = TImage::New();
  typename TImage::RegionType origin;
  origin.SetIndex(TImage::IndexType::Filled(-3));
  image->SetRegions(detail::ToRegion({{}, field.GetGrid().size}, origin));
  image->SetSpacing(field.GetGrid().spacing.data());
  image->SetNumberOfComponentsPerPixel(field.GetNumberOfComponents());
  image->Allocate();
  auto* next = reinterpret_cast<Component*>(image->GetBufferPointer());
  for (Index i = 0; i < field.GetGrid().GetNumberOfVoxels(); ++i)
    for (int c = 0; c < field.GetNumberOfComponents(); ++c)
      *next++ = detail::ConvertComponent<Component>(field.GetComponent(c)[i]);
  return image;
}

template <typename TImage>
Field ToField(const TImage* image)
{
  Grid grid{detail::ToBox(image->GetBufferedRegion(), image->GetBufferedRegion()).size};
  std::copy_n(image->GetSpacing().Begin(), TImage::ImageDimension, grid.spacing.begin());
  Field field(grid, static_cast<int>(image->GetNumberOfComponentsPerPixel()));
  const auto* next = reinterpret_cast<const detail::ComponentOf<TImage>*>(image->GetBufferPointer());
  for (Index i = 0; i < grid.GetNumberOfVoxels(); ++i)
    for (int c = 0; c < field.GetNumberOfComponents(); ++c)
      field.GetComponent(c)[i] = static_cast<float>(*next++);
  return field;
}

template <typename TFilter>
Field Apply(TFilter& filter)
{
  filter->Update();
  return ToField(filter->GetOutput());
}

template <typename TImage>
Field Stream(TImage* output, unsigned divisions)
{
  const auto streamer = itk::StreamingImageFilter<TImage, TImage>::New();
  streamer->SetInput(output);
  streamer->SetNumberOfStreamDivisions(divisions);
  return Apply(streamer);
}

} // namespace hotv::test

#endif
