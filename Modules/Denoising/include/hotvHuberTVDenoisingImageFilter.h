#ifndef hotvHuberTVDenoisingImageFilter_h
#define hotvHuberTVDenoisingImageFilter_h

#include "hotvMultichannelDenoisingImageFilter.h"
#include "hotvRoundedTVRegularizers.h"

namespace hotv
{

/** \brief Denoises with TV that is quadratic for small gradients. \sa HuberTVRegularizer */
template <typename TInputImage, typename TOutputImage = TInputImage>
class HuberTVDenoisingImageFilter : public MultichannelDenoisingImageFilter<TInputImage, TOutputImage>
{
public:
  HOTV_FILTER(HuberTVDenoisingImageFilter, MultichannelDenoisingImageFilter, TInputImage, TOutputImage);

  /** In the unit of the image's values. With 0, the default, it follows from the noise level. */
  itkSetMacro(Epsilon, double);
  itkGetConstMacro(Epsilon, double);

protected:
  HuberTVDenoisingImageFilter() = default;

  RegularizerPointer MakeRegularizer() const override
  {
    return std::make_shared<HuberTVRegularizer>(m_Epsilon, this->GetChannelCoupling());
  }

  void PrintSelf(std::ostream& os, itk::Indent indent) const override
  {
    Superclass::PrintSelf(os, indent);
    os << indent << "Epsilon: " << m_Epsilon << '\n';
  }

private:
  double m_Epsilon = 0;
};

} // namespace hotv

#endif
