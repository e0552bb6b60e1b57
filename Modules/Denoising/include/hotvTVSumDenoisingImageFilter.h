#ifndef hotvTVSumDenoisingImageFilter_h
#define hotvTVSumDenoisingImageFilter_h

#include "hotvMultichannelDenoisingImageFilter.h"
#include "hotvTVSumRegularizer.h"

namespace hotv
{

/** \brief Denoises with a sum of TV of several orders. \sa TVSumRegularizer */
template <typename TInputImage, typename TOutputImage = TInputImage>
class TVSumDenoisingImageFilter : public MultichannelDenoisingImageFilter<TInputImage, TOutputImage>
{
public:
  HOTV_FILTER(TVSumDenoisingImageFilter, MultichannelDenoisingImageFilter, TInputImage, TOutputImage);

  /** The highest; 2 by default. There are as many weights. */
  itkSetMacro(Order, int);
  itkGetConstMacro(Order, int);

protected:
  TVSumDenoisingImageFilter() = default;

  RegularizerPointer MakeRegularizer() const override
  {
    return std::make_shared<TVSumRegularizer>(m_Order, this->GetChannelCoupling());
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
