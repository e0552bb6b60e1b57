#ifndef hotvICTVDenoisingImageFilter_h
#define hotvICTVDenoisingImageFilter_h

#include "hotvICTVRegularizer.h"
#include "hotvMultichannelDenoisingImageFilter.h"

namespace hotv
{

/** \brief Denoises with the infimal convolution of TV of several orders. \sa ICTVRegularizer */
template <typename TInputImage, typename TOutputImage = TInputImage>
class ICTVDenoisingImageFilter : public MultichannelDenoisingImageFilter<TInputImage, TOutputImage>
{
public:
  HOTV_FILTER(ICTVDenoisingImageFilter, MultichannelDenoisingImageFilter, TInputImage, TOutputImage);

  /** The highest; 2 by default. There are as many weights. */
  itkSetMacro(Order, int);
  itkGetConstMacro(Order, int);

protected:
  ICTVDenoisingImageFilter() = default;

  RegularizerPointer MakeRegularizer() const override
  {
    return std::make_shared<ICTVRegularizer>(m_Order, this->GetChannelCoupling());
  }

  void PrintSelf(std::ostream& os, itk::Indent indent) const override
  {
    Superclass::PrintSelf(os, indent);
    os << indent << "Order: " << m_Order << '\n';
  }

private:
  int m_Order = 2;
};

} // namespace hotv

#endif
