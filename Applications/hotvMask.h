#ifndef hotvMask_h
#define hotvMask_h

#include "hotvImage.h"

#include <itkImage.h>
#include <itkImageToImageFilter.h>

namespace hotv::app
{

using MaskImage = itk::Image<std::uint8_t, Image::ImageDimension>;

/** Marks the voxels that are neither zero nor NaN. Of a colour, any of red, green and blue will do. */
class MaskFilter : public itk::ImageToImageFilter<Image, MaskImage>
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(MaskFilter);

  using Self = MaskFilter;
  using Pointer = itk::SmartPointer<Self>;

  itkNewMacro(Self);
  itkTypeMacro(MaskFilter, ImageToImageFilter);

protected:
  MaskFilter() = default;
  ~MaskFilter() override = default;

  void GenerateData() override;
};

} // namespace hotv::app

#endif
