#ifndef hotvSmoothTVDenoisingImageFilter_h
#define hotvSmoothTVDenoisingImageFilter_h

#include "hotvMultichannelDenoisingImageFilter.h"
#include "hotvRoundedTVRegularizers.h"

namespace hotv
{

/** \brief Denoises with TV whose norm is smooth at zero. \sa SmoothTVRegularizer */
template <typename TInputImage, typename TOutputImage = TInputImage>
class SmoothTVDenoisingImageFilter : public MultichannelDenoisingImageFilter<TInputImage, TOutputImage>
{
public:
  HOTV_FILTER(SmoothTVDenoisingImageFilter, MultichannelDenoisingImageFilter, TInputImage, TOutputImage);

  /** In the unit of the image's values. With 0, the default, it follows from the noise level. */
  itkSetMacro(Epsilon, double);
  itkGetConstMacro(Epsilon, double);

protected:
  SmoothTVDenoisingImageFilter() = default;

  RegularizerPointer MakeRegularizer() const override
  {
    return std::make_shared<SmoothTVRegularizer>(m_Epsilon, this->GetChannelCoupling());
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
