#ifndef hotvImageBridge_h
#define hotvImageBridge_h

#include "detail/hotvImageHeader.h"

#include <itkImageBase.h>
#include <itkMetaDataDictionary.h>

#include <complex>
#include <functional>

// Between ITK's image types and the run-time descriptions that the file formats work with.

namespace hotv::detail
{

/** Takes a pixel type apart. A buffer of pixels is a buffer of components. */
template <typename TImage>
struct PixelTraits
{
  using Pixel = typename TImage::PixelType;
  using Component = typename itk::NumericTraits<Pixel>::ValueType;

  /** An itk::VectorImage, whose number of components is set at run time. */
  static constexpr bool IsVariable = !std::is_same_v<Pixel, typename TImage::InternalPixelType>;
  static constexpr ComponentType Type = GetComponentType<Component>();

  static constexpr PixelKind GetKind()
  {
    if constexpr (std::is_arithmetic_v<Pixel>)
      return PixelKind::Scalar;
    else if constexpr (std::is_same_v<Pixel, std::complex<Component>>)
      return PixelKind::Complex;
    else if constexpr (requires(Pixel pixel) { pixel.GetRed(); })
      return PixelKind::Color;
    else if constexpr (requires(Pixel pixel) { pixel.GetTrace(); })
      return PixelKind::Tensor;
    else
      return PixelKind::Vector;
  }

  static PixelFormat GetFormat(const TImage& image) { return {Type, GetKind(), image.GetNumberOfComponentsPerPixel()}; }
};

/** The geometry of the largest possible region, counted from its first voxel. */
template <unsigned VDimension>
Geometry GetGeometry(const itk::ImageBase<VDimension>& image)
{
  static_assert(VDimension >= 2 && VDimension <= 4, "Images have two to four axes");
  Geometry geometry;
  Index4 start{};
  for (unsigned axis = 0; axis < VDimension; ++axis)
  {
    start[axis] = image.GetLargestPossibleRegion().GetIndex(axis);
    geometry.size[axis] = static_cast<std::int64_t>(image.GetLargestPossibleRegion().GetSize(axis));
    geometry.spacing[axis] = image.GetSpacing()[axis];
    geometry.origin[axis] = image.GetOrigin()[axis];
    for (unsigned i = 0; i < VDimension; ++i)
      geometry.axes[axis][i] = image.GetDirection()(i, axis);
  }
  geometry.origin = geometry.GetPosition(start);
  return geometry;
}

/** The first voxel gets the index `start`. */
template <unsigned VDimension>
void SetGeometry(itk::ImageBase<VDimension>& image, const Geometry& full, const Index4& start = {})
{
  static_assert(VDimension >= 2 && VDimension <= 4, "Images have two to four axes");
  using Image = itk::ImageBase<VDimension>;
  const Geometry geometry = full.Project(VDimension);
  typename Image::RegionType region;
  typename Image::DirectionType direction;
  for (unsigned axis = 0; axis < VDimension; ++axis)
  {
    region.SetIndex(axis, start[axis]);
    region.SetSize(axis, geometry.size[axis]);
    for (unsigned i = 0; i < VDimension; ++i)
      direction(i, axis) = geometry.axes[axis][i];
  }
  image.SetLargestPossibleRegion(region);
  image.SetSpacing(geometry.spacing.data());
  image.SetOrigin(geometry.GetPosition({-start[0], -start[1], -start[2], -start[3]}).data());
  image.SetDirection(direction);
}

/** For a filter's output: along the axes where it is as long as the input, it keeps the input's start index. */
template <unsigned VDimension, unsigned VInputDimension>
void SetGeometry(itk::ImageBase<VDimension>& output, const Geometry& geometry,
                 const itk::ImageBase<VInputDimension>& input)
{
  Index4 start{};
  for (unsigned axis = 0; axis < std::min(VDimension, VInputDimension); ++axis)
    if (static_cast<std::int64_t>(input.GetLargestPossibleRegion().GetSize(axis)) == geometry.size[axis])
      start[axis] = input.GetLargestPossibleRegion().GetIndex(axis);
  SetGeometry(output, geometry, start);
}

/** The entries that carry a header along a pipeline. */
itk::MetaDataDictionary ToDictionary(const ImageHeader& header);

/** See ImageHeader::tensorFrame. */
void SetTensorFrame(itk::MetaDataDictionary& dictionary, const TensorFrame& frame);

/** The dictionary of a map that was computed from an image with this one: without what described the signal. */
itk::MetaDataDictionary DescribeMap(itk::MetaDataDictionary source, const Quantity& quantity);

/** The header of an image of `dimension` axes. The dictionary restores what the image type cannot express. */
ImageHeader ToHeader(const Geometry& geometry, unsigned dimension, const PixelFormat& pixel,
                     const itk::MetaDataDictionary& dictionary);

template <typename TImage>
ImageHeader GetHeader(const TImage& image)
{
  return ToHeader(GetGeometry(image), TImage::ImageDimension, PixelTraits<TImage>::GetFormat(image),
                  image.GetMetaDataDictionary());
}

/** Refuses a buffer larger than the machine's memory. */
void RequireMemory(const std::filesystem::path& path, double bytes);

/** Whole slices: a range of one volume, or a range of whole volumes. They are consecutive in a file. */
struct Slab
{
  Index4 index{};
  Index4 size{};
};

/** About `divisions` slabs that cover the grid in the order of a file. */
std::vector<Slab> SplitIntoSlabs(const Index4& size, unsigned divisions);

} // namespace hotv::detail

#endif
