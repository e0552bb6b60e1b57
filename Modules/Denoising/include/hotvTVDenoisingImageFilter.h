#ifndef hotvTVDenoisingImageFilter_h
#define hotvTVDenoisingImageFilter_h

#include "hotvMultichannelDenoisingImageFilter.h"
#include "hotvTVRegularizer.h"

namespace hotv
{

/** \brief Denoises with total variation, which keeps edges and makes the regions between them flat.
 *
 * It has one weight. \sa TVRegularizer, TGVDenoisingImageFilter
 */
template <typename TInputImage, typename TOutputImage = TInputImage>
class TVDenoisingImageFilter : public MultichannelDenoisingImageFilter<TInputImage, TOutputImage>
{
public:
  HOTV_FILTER(TVDenoisingImageFilter, MultichannelDenoisingImageFilter, TInputImage, TOutputImage);

  /** Of the differences; 1 by default. */
  itkSetMacro(Order, int);
  itkGetConstMacro(Order, int);

protected:
  TVDenoisingImageFilter() = default;

  RegularizerPointer MakeRegularizer() const override
  {
    return std::make_shared<TVRegularizer>(m_Order, this->GetChannelCoupling());
  }

  void PrintSelf(std::ostream& os, itk::Indent indent) const override
  {
    Superclass::PrintSelf(os, indent);
    os << indent << "Order: " << m_Order << '\n';
  }

private:
  int m_Order = 1;
};

} // namespace hotv

#endif
