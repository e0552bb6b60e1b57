#ifndef hotvPixelAccess_h
#define hotvPixelAccess_h

#include "hotvField.h"
#include "hotvImageLayout.h"

#include <itkImageRegion.h>
#include <itkNumericTraits.h>

#include <cmath>
#include <limits>

// Between the interleaved pixels of ITK's images and the planar fields of the models.

namespace hotv::detail
{

/** Integers round and clamp, and take NaN as zero. */
template <typename TTarget, typename TSource>
TTarget ConvertComponent(TSource value)
{
  if constexpr (std::is_integral_v<TTarget> && !std::is_same_v<TTarget, TSource>)
  {
    using Limits = std::numeric_limits<TTarget>;
    const double rounded = std::nearbyint(static_cast<double>(value));
    if (std::isnan(rounded))
      return 0;
    if (rounded <= static_cast<double>(Limits::lowest()))
      return Limits::lowest();
    return rounded >= static_cast<double>(Limits::max()) ? Limits::max() : static_cast<TTarget>(rounded);
  }
  else
    return static_cast<TTarget>(value);
}

/** A region, counted from the first voxel of the largest one. */
template <unsigned VDimension>
Box ToBox(const itk::ImageRegion<VDimension>& region, const itk::ImageRegion<VDimension>& largest)
{
  Box box;
  for (unsigned a = 0; a < VDimension; ++a)
  {
    box.start[a] = region.GetIndex(a) - largest.GetIndex(a);
    box.size[a] = static_cast<Index>(region.GetSize(a));
  }
  return box;
}

template <unsigned VDimension>
itk::ImageRegion<VDimension> ToRegion(const Box& box, const itk::ImageRegion<VDimension>& largest)
{
  itk::ImageRegion<VDimension> region;
  for (unsigned a = 0; a < VDimension; ++a)
  {
    region.SetIndex(a, largest.GetIndex(a) + box.start[a]);
    region.SetSize(a, box.size[a]);
  }
  return region;
}

/** The buffer of an image as numbers. Along an axis of length one, any position means the first. */
template <typename TComponent>
struct PixelBuffer
{
  template <typename TImage>
  explicit PixelBuffer(TImage& image)
      : values(reinterpret_cast<TComponent*>(image.GetBufferPointer())),
        components(static_cast<Index>(image.GetNumberOfComponentsPerPixel()))
  {
    const Box buffered = ToBox(image.GetBufferedRegion(), image.GetLargestPossibleRegion());
    start = buffered.start;
    for (unsigned a = 0; a < TImage::ImageDimension; ++a)
      if (image.GetLargestPossibleRegion().GetSize(a) > 1)
        strides[a] = Grid{buffered.size}.GetStride(static_cast<int>(a)) * components;
  }

  TComponent* At(const Coordinates& position) const
  {
    Index offset = 0;
    for (int a = 0; a < MaximumAxes; ++a)
      offset += (position[a] - start[a]) * strides[a];
    return values + offset;
  }

  TComponent* values;
  Index components;
  Coordinates start{};
  Coordinates strides{};
};

template <typename TImage>
using ComponentOf = typename itk::NumericTraits<typename TImage::PixelType>::ValueType;

/** Calls `visit(position in the image, number of the channel, offset in the field)` for each row of the model box
 * `part` of a field that covers the model box `box`. */
void ForEachRowOfChannel(const ImageLayout& layout, const Box& box, const Box& part,
                         const std::function<void(const Coordinates&, int, Index)>& visit);

template <typename TComponent>
Field ReadPixels(const PixelBuffer<const TComponent>& image, const ImageLayout& layout, const Box& box)
{
  Field field({box.size, layout.GetGrid().spacing}, layout.GetNumberOfComponents());
  const Index length = box.size[0];
  const Index step = image.components;
  ForEachRowOfChannel(layout, box, box,
                      [&](const Coordinates& position, int channel, Index offset)
                      {
                        for (int k = 0; k < step; ++k)
                        {
                          const TComponent* from = image.At(position) + k;
                          float* to = field.GetComponent(static_cast<int>(channel * step + k)) + offset;
                          for (Index x = 0; x < length; ++x)
                            to[x] = static_cast<float>(from[x * step]);
                        }
                      });
  return field;
}

/** A voxel is inside if it is in every channel. */
Mask ReadMask(const PixelBuffer<const std::uint8_t>& image, const ImageLayout& layout, const Box& box);

/** Writes the part of a field that covers `box`. Outside the field's mask it copies the input instead, exactly. */
template <typename TInput, typename TOutput>
void WritePixels(const MaskedField& field, const ImageLayout& layout, const Box& box, const Box& part,
                 const PixelBuffer<const TInput>& input, const PixelBuffer<TOutput>& output)
{
  const Index length = part.size[0];
  const Index step = output.components;
  ForEachRowOfChannel(layout, box, part,
                      [&](const Coordinates& position, int channel, Index offset)
                      {
                        for (int k = 0; k < step; ++k)
                        {
                          const float* from = field.values.GetComponent(static_cast<int>(channel * step + k)) + offset;
                          TOutput* to = output.At(position) + k;
                          for (Index x = 0; x < length; ++x)
                            to[x * step] = ConvertComponent<TOutput>(from[x]);
                          if (field.mask.empty())
                            continue;
                          const TInput* original = input.At(position) + k;
                          for (Index x = 0; x < length; ++x)
                            if (field.mask[offset + x] == 0)
                              to[x * step] = ConvertComponent<TOutput>(original[x * step]);
                        }
                      });
}

} // namespace hotv::detail

#endif
