#ifndef hotvVoxelMapImageFilter_h
#define hotvVoxelMapImageFilter_h

#include "detail/hotvException.h"
#include "detail/hotvImageBridge.h"
#include "detail/hotvPixelAccess.h"
#include "detail/hotvTensorMetaData.h"
#include "detail/hotvVoxelMaps.h"
#include "hotvFilterMacros.h"

#include <itkImageToImageFilter.h>

namespace hotv::detail
{

/** Applies a VoxelMap. On either side, the values of a voxel are the components of its pixel or the volumes along a
 * fourth axis. It streams along the axes of space. */
template <typename TInputImage, typename TOutputImage>
class VoxelMapImageFilter : public itk::ImageToImageFilter<TInputImage, TOutputImage>
{
public:
  HOTV_ABSTRACT_FILTER(VoxelMapImageFilter, itk::ImageToImageFilter, TInputImage, TOutputImage);
  static_assert(TInputImage::ImageDimension >= 3 && TOutputImage::ImageDimension >= 3, "Tensors need volumes");

protected:
  VoxelMapImageFilter() = default;

  virtual VoxelMap MakeMap() const = 0;
  /** For DescribeTensorMap. */
  virtual std::string GetMapName() const = 0;
  /** Whether an output of four axes and any number of components takes the values as volumes. */
  virtual bool PrefersVolumes() const { return true; }

  Matrix3 GetFrameOf(TensorLayout layout) const { return GetFrame(layout, GetDirection(*this->GetInput())); }

  void GenerateOutputInformation() override
  {
    WithModelExceptions([this] { ShapeOutput(); });
    Describe();
  }

  void EnlargeOutputRequestedRegion(itk::DataObject* /*output*/) override
  {
    this->GetOutput()->SetRequestedRegion(WithAllVolumes(*this->GetOutput(), this->GetOutput()->GetRequestedRegion()));
  }

  void GenerateInputRequestedRegion() override
  {
    auto& input = const_cast<TInputImage&>(*this->GetInput());
    input.SetRequestedRegion(WithAllVolumes(input, this->GetOutput()->GetRequestedRegion()));
  }

  void GenerateData() override
  {
    this->AllocateOutputs();
    Describe(); // a model records its method only when it has run
    TOutputImage& output = *this->GetOutput();
    const VoxelMap map = MakeMap();
    // A reader that was told not to turn tensors leaves their frame in the dictionary.
    const ImageHeader header = GetHeader(*this->GetInput());
    const bool isTurned = header.pixel.kind == PixelKind::Tensor && header.tensorFrame;
    const Matrix3 back = Transpose(header.tensorFrame.value_or(Matrix3()));
    const PixelBuffer<const ComponentOf<TInputImage>> from(*this->GetInput());
    const PixelBuffer<ComponentOf<TOutputImage>> to(output);
    const Box box = ToBox(output.GetRequestedRegion(), output.GetLargestPossibleRegion());
    for (Index z = 0; z < box.size[2]; ++z)
    {
      ForEachVoxel({box.size[0], box.size[1], 1, 1},
                   [&](const Coordinates& at)
                   {
                     const Coordinates place{box.start[0] + at[0], box.start[1] + at[1], box.start[2] + z, 0};
                     Tensor tensor{};
                     for (Index c = 0; c < 6; ++c)
                       tensor[c] = static_cast<float>(from.At(place)[from.components > 1 ? c : c * from.strides[3]]);
                     std::array<float, 6> values{};
                     map.Apply(isTurned ? Transform(back, tensor) : tensor, values.data());
                     for (Index c = 0; c < map.values; ++c)
                       to.At(place)[to.components > 1 ? c : c * to.strides[3]] =
                           ConvertComponent<ComponentOf<TOutputImage>>(values[c]);
                   });
      this->UpdateProgress(static_cast<float>(z + 1) / static_cast<float>(box.size[2]));
      if (this->GetAbortGenerateData())
        throw itk::ProcessAborted(__FILE__, __LINE__);
    }
  }

private:
  template <typename TImage, typename TRegion>
  static typename TImage::RegionType WithAllVolumes(const TImage& image, const TRegion& space)
  {
    typename TImage::RegionType region = image.GetLargestPossibleRegion();
    for (unsigned a = 0; a < 3; ++a)
    {
      region.SetIndex(a, space.GetIndex(a));
      region.SetSize(a, space.GetSize(a));
    }
    return region;
  }

  void ShapeOutput()
  {
    const TInputImage& input = *this->GetInput();
    TOutputImage& output = *this->GetOutput();
    const Index components = input.GetNumberOfComponentsPerPixel();
    if (const Index volumes = GetGeometry(input).size[3];
        std::min(components, volumes) != 1 || components * volumes != 6)
      throw Error("a tensor has six components or six volumes, and the input has " + std::to_string(volumes) +
                  " volumes of " + std::to_string(components) + " components");
    const int values = MakeMap().values;
    const bool hasVolumes =
        TOutputImage::ImageDimension > 3 &&
        (PixelTraits<TOutputImage>::IsVariable ? PrefersVolumes()
                                               : PixelTraits<TOutputImage>::GetKind() == PixelKind::Scalar);
    Geometry geometry = GetGeometry(input).Project(3);
    geometry.size[3] = hasVolumes ? values : 1;
    Index4 start{};
    std::copy_n(input.GetLargestPossibleRegion().GetIndex().begin(), 3, start.begin());
    SetGeometry(output, geometry, start);
    SetComponents(output, hasVolumes ? 1 : values);
  }

  void Describe()
  {
    this->GetOutput()->SetMetaDataDictionary(
        DescribeTensorMap(this->GetInput()->GetMetaDataDictionary(), GetMapName()));
  }
};

} // namespace hotv::detail

#endif
