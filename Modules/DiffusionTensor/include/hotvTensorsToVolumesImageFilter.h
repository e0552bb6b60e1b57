#ifndef hotvTensorsToVolumesImageFilter_h
#define hotvTensorsToVolumesImageFilter_h

#include "detail/hotvTensorLayoutFilterBase.h"

namespace hotv
{

/** \brief Turns diffusion tensors in ITK's physical coordinates into the six volumes that FSL or MRtrix reads.
 *
 * SetLayout chooses their order and frame; see hotv::TensorLayout. It streams along the axes of space.
 */
template <typename TInputImage, typename TOutputImage = itk::Image<float, 4>>
class TensorsToVolumesImageFilter : public detail::TensorLayoutFilterBase<TInputImage, TOutputImage>
{
public:
  HOTV_FILTER(TensorsToVolumesImageFilter, detail::TensorLayoutFilterBase, TInputImage, TOutputImage);
  static_assert(TOutputImage::ImageDimension == 4 && (detail::PixelTraits<TOutputImage>::IsVariable ||
                                                      std::is_arithmetic_v<typename TOutputImage::PixelType>),
                "The six volumes lie along a fourth axis");

protected:
  TensorsToVolumesImageFilter() = default;

private:
  detail::VoxelMap MakeMap() const override
  {
    return detail::MakeStoring(this->GetFrameOf(this->GetLayout()), detail::GetVolumeOrder(this->GetLayout()));
  }
};

} // namespace hotv

#endif
