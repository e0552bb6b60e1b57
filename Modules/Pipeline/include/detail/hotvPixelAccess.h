#ifndef hotvPixelAccess_h
#define hotvPixelAccess_h

#include "detail/hotvImageGrid.h"
#include "detail/hotvImageLayout.h"
#include "hotvError.h"
#include "hotvField.h"

#include <itkNumericTraits.h>

#include <algorithm>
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

/** Between values that lie so many apart. */
template <typename TSource, typename TTarget>
void ConvertRow(const TSource* from, Index fromStep, TTarget* to, Index toStep, Index length)
{
  if constexpr (std::is_same_v<TSource, TTarget>)
    if (fromStep == 1 && toStep == 1)
    {
      std::copy_n(from, length, to);
      return;
    }
  for (Index x = 0; x < length; ++x)
    to[x * toStep] = ConvertComponent<TTarget>(from[x * fromStep]);
}

/** The buffer of an image as numbers. Along an axis of length one, any position means the first. */
template <typename TComponent>
struct PixelBuffer
{
  template <typename TImage>
  explicit PixelBuffer(TImage& image) : PixelBuffer(image, image.GetLargestPossibleRegion())
  {
  }

  /** Positions count from the first voxel of `region`. */
  template <typename TImage>
  PixelBuffer(TImage& image, const itk::ImageRegion<TImage::ImageDimension>& region)
      : values(reinterpret_cast<TComponent*>(image.GetBufferPointer())),
        components(static_cast<Index>(image.GetNumberOfComponentsPerPixel()))
  {
    const Box buffered = ToBox(image.GetBufferedRegion(), region);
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
                          ConvertRow(image.At(position) + k, step,
                                     field.GetComponent(static_cast<int>(channel * step + k)) + offset, 1, length);
                      });
  return field;
}

/** A region of an image, with the components of its pixels. */
template <typename TImage>
Field ReadRegion(const TImage& image, const typename TImage::RegionType& region,
                 const std::array<AxisRole, MaximumAxes>& roles)
{
  if (!image.GetBufferedRegion().IsInside(region))
    throw Error("an input holds no pixels for part of its region");
  const ImageLayout layout({ToBox(region, region).size, GetGrid(image).spacing},
                           static_cast<int>(image.GetNumberOfComponentsPerPixel()), roles);
  return ReadPixels(PixelBuffer<const ComponentOf<TImage>>(image, region), layout, {{}, layout.GetGrid().size});
}

template <typename TImage>
Field ReadWhole(const TImage& image, const std::array<AxisRole, MaximumAxes>& roles = {})
{
  return ReadRegion(image, image.GetLargestPossibleRegion(), roles);
}

/** The same, with the volumes along a fourth axis as further components. */
template <typename TImage>
Field ReadVolumes(const TImage& image, const typename TImage::RegionType& region)
{
  return ReadRegion(image, region, {AxisRole::Space, AxisRole::Space, AxisRole::Space, AxisRole::Channels});
}

template <typename TImage>
Field ReadVolumes(const TImage& image)
{
  return ReadVolumes(image, image.GetLargestPossibleRegion());
}

Index CountNonFinite(std::span<const float> values);

/** A voxel is inside if it is in every channel. */
Mask ReadMask(const PixelBuffer<const std::uint8_t>& image, const ImageLayout& layout, const Box& box);

/** Writes the part of a field that covers `box`. Outside the mask it copies the input instead, exactly. */
template <typename TInput, typename TOutput>
void WritePixels(const Field& field, const Mask& mask, const ImageLayout& layout, const Box& box, const Box& part,
                 const PixelBuffer<const TInput>& input, const PixelBuffer<TOutput>& output)
{
  const Index length = part.size[0];
  const Index step = output.components;
  ForEachRowOfChannel(layout, box, part,
                      [&](const Coordinates& position, int channel, Index offset)
                      {
                        for (int k = 0; k < step; ++k)
                        {
                          const float* from = field.GetComponent(static_cast<int>(channel * step + k)) + offset;
                          TOutput* to = output.At(position) + k;
                          ConvertRow(from, 1, to, step, length);
                          if (mask.empty())
                            continue;
                          const TInput* original = input.At(position) + k;
                          for (Index x = 0; x < length; ++x)
                            if (mask[offset + x] == 0)
                              to[x * step] = ConvertComponent<TOutput>(original[x * step]);
                        }
                      });
}

} // namespace hotv::detail

#endif
