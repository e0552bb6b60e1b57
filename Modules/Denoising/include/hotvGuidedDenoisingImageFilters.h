#ifndef hotvGuidedDenoisingImageFilters_h
#define hotvGuidedDenoisingImageFilters_h

#include "hotvGuidedRegularizers.h"
#include "hotvMultichannelDenoisingImageFilter.h"

namespace hotv
{

/** \brief Denoises and spares the edges of the GuideImage or, without one, of the smoothed input. */
template <typename TRegularizer, typename TInputImage, typename TOutputImage = TInputImage>
class GuidedDenoisingImageFilter : public MultichannelDenoisingImageFilter<TInputImage, TOutputImage>
{
public:
  HOTV_FILTER(GuidedDenoisingImageFilter, MultichannelDenoisingImageFilter, TInputImage, TOutputImage);

  /** 2 by default; 1 gives the form of TV. */
  itkSetMacro(Order, int);
  itkGetConstMacro(Order, int);

  /** In the unit of the guide's values. With 0, the default, it follows from the guide. */
  itkSetMacro(GuideContrast, double);
  itkGetConstMacro(GuideContrast, double);

protected:
  GuidedDenoisingImageFilter() = default;

  RegularizerPointer MakeRegularizer() const override
  {
    return std::make_shared<TRegularizer>(m_Order, m_GuideContrast, this->GetChannelCoupling());
  }

  void PrintSelf(std::ostream& os, itk::Indent indent) const override
  {
    Superclass::PrintSelf(os, indent);
    os << indent << "Order: " << m_Order << '\n' << indent << "GuideContrast: " << m_GuideContrast << '\n';
  }

private:
  int m_Order = 2;
  double m_GuideContrast = 0;
};

template <typename TInputImage, typename TOutputImage = TInputImage>
using ImageDrivenTGVDenoisingImageFilter =
    GuidedDenoisingImageFilter<ImageDrivenTGVRegularizer, TInputImage, TOutputImage>;

template <typename TInputImage, typename TOutputImage = TInputImage>
using NonlocalTGVDenoisingImageFilter = GuidedDenoisingImageFilter<NonlocalTGVRegularizer, TInputImage, TOutputImage>;

} // namespace hotv

#endif
