#ifndef hotvDiffusionTensorDenoisingImageFilter_h
#define hotvDiffusionTensorDenoisingImageFilter_h

#include "detail/hotvTensorImageFilterBase.h"

namespace hotv
{

/** \brief Denoises diffusion tensors and keeps them positive semi-definite; see hotv::DenoiseTensors.
 *
 * Tensors are in ITK's physical coordinates. They are zero outside the mask.
 */
template <typename TInputImage = itk::Image<itk::DiffusionTensor3D<float>, 3>, typename TOutputImage = TInputImage>
class DiffusionTensorDenoisingImageFilter : public detail::TensorImageFilterBase<TInputImage, TOutputImage>
{
public:
  HOTV_FILTER(DiffusionTensorDenoisingImageFilter, detail::TensorImageFilterBase, TInputImage, TOutputImage);

protected:
  DiffusionTensorDenoisingImageFilter() = default;

private:
  std::optional<GradientTable> FindTable() const override { return std::nullopt; }
  TensorMethod ChooseMethod() const override { return TensorMethod::FitThenDenoise; }

  void AmendInputs(MaskedField& field, const Box& /*box*/) const override
  {
    Transform(this->GetGridFrame(), field.values);
  }
};

} // namespace hotv

#endif
