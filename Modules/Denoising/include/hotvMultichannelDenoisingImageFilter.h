#ifndef hotvMultichannelDenoisingImageFilter_h
#define hotvMultichannelDenoisingImageFilter_h

#include "hotvChannelCoupling.h"
#include "hotvDenoisingImageFilterBase.h"

namespace hotv
{

/** \brief The base of the denoising filters whose regulariser can couple channels in several ways. */
template <typename TInputImage, typename TOutputImage = TInputImage>
class MultichannelDenoisingImageFilter : public DenoisingImageFilterBase<TInputImage, TOutputImage>
{
public:
  HOTV_ABSTRACT_FILTER(MultichannelDenoisingImageFilter, DenoisingImageFilterBase, TInputImage, TOutputImage);

  /** Frobenius by default. */
  itkSetMacro(ChannelCoupling, ChannelCoupling);
  itkGetConstMacro(ChannelCoupling, ChannelCoupling);

protected:
  MultichannelDenoisingImageFilter() = default;

  void PrintSelf(std::ostream& os, itk::Indent indent) const override
  {
    Superclass::PrintSelf(os, indent);
    os << indent << "ChannelCoupling: " << m_ChannelCoupling << '\n';
  }

private:
  ChannelCoupling m_ChannelCoupling = ChannelCoupling::Frobenius;
};

} // namespace hotv

#endif
