#ifndef hotvMask_h
#define hotvMask_h

#include "hotvFiles.h"
#include "hotvFilterMacros.h"

#include <itkImage.h>
#include <itkImageToImageFilter.h>

namespace hotv::app
{

/** Reads a file that lies on the grid of the input, as one number for each voxel. */
template <typename TValue>
class CompanionFilter : public itk::ImageToImageFilter<Image, itk::Image<TValue, Image::ImageDimension>>
{
public:
  HOTV_FILTER(CompanionFilter, itk::ImageToImageFilter, Image, itk::Image<TValue, Image::ImageDimension>);

  /** Returns the bytes that a voxel of it takes. */
  Index Open(Files& files, const std::string& name, const Image& like);

protected:
  CompanionFilter() = default;
  void GenerateData() override;

private:
  std::string m_Name;
};

/** Marks the voxels that are neither zero nor NaN. Of a colour, any of red, green and blue will do. */
using MaskFilter = CompanionFilter<std::uint8_t>;
/** Refuses values that are negative or not finite. */
using DataWeightFilter = CompanionFilter<float>;

extern template class CompanionFilter<std::uint8_t>;
extern template class CompanionFilter<float>;

} // namespace hotv::app

#endif
