#ifndef hotvVolumesToTensorsImageFilter_h
#define hotvVolumesToTensorsImageFilter_h

#include "detail/hotvTensorLayoutFilterBase.h"

#include <itkDiffusionTensor3D.h>

namespace hotv
{

/** \brief Turns the six volumes that FSL or MRtrix writes into diffusion tensors in ITK's physical coordinates.
 *
 * SetLayout says which order and frame they have; see hotv::TensorLayout. It streams along the axes of space.
 */
template <typename TInputImage = itk::Image<float, 4>,
          typename TOutputImage = itk::Image<itk::DiffusionTensor3D<float>, 3>>
class VolumesToTensorsImageFilter : public detail::TensorLayoutFilterBase<TInputImage, TOutputImage>
{
public:
  HOTV_FILTER(VolumesToTensorsImageFilter, detail::TensorLayoutFilterBase, TInputImage, TOutputImage);
  static_assert(TInputImage::ImageDimension == 4, "The six volumes lie along a fourth axis");

protected:
  VolumesToTensorsImageFilter() = default;

private:
  detail::VoxelMap MakeMap() const override
  {
    return detail::MakeLoading(this->GetFrameOf(this->GetLayout()), detail::GetVolumeOrder(this->GetLayout()));
  }
  bool PrefersVolumes() const override { return false; }
};

} // namespace hotv

#endif
