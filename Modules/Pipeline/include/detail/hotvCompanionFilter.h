#ifndef hotvCompanionFilter_h
#define hotvCompanionFilter_h

#include "detail/hotvGeneralImage.h"
#include "hotvFilterMacros.h"

#include <itkImage.h>
#include <itkImageToImageFilter.h>

namespace hotv::detail
{

/** Takes an image that lies on the grid of a model's input as one number for each voxel. */
template <typename TValue>
class CompanionFilter : public itk::ImageToImageFilter<GeneralImage, itk::Image<TValue, GeneralImage::ImageDimension>>
{
public:
  HOTV_FILTER(CompanionFilter, itk::ImageToImageFilter, GeneralImage, itk::Image<TValue, GeneralImage::ImageDimension>);

  /** Returns the bytes that a voxel of it takes. Refusals give its `name`. */
  Index Connect(const GeneralImage::Pointer& image, const std::string& name);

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

} // namespace hotv::detail

#endif
