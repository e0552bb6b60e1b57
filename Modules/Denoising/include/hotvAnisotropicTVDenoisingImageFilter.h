#ifndef hotvAnisotropicTVDenoisingImageFilter_h
#define hotvAnisotropicTVDenoisingImageFilter_h

#include "hotvAnisotropicTVRegularizer.h"
#include "hotvMultichannelDenoisingImageFilter.h"

namespace hotv
{

/** \brief Denoises with TV along each axis by itself. \sa AnisotropicTVRegularizer */
template <typename TInputImage, typename TOutputImage = TInputImage>
class AnisotropicTVDenoisingImageFilter : public MultichannelDenoisingImageFilter<TInputImage, TOutputImage>
{
public:
  HOTV_FILTER(AnisotropicTVDenoisingImageFilter, MultichannelDenoisingImageFilter, TInputImage, TOutputImage);

protected:
  AnisotropicTVDenoisingImageFilter() = default;

  RegularizerPointer MakeRegularizer() const override
  {
    return std::make_shared<AnisotropicTVRegularizer>(this->GetChannelCoupling());
  }
};

} // namespace hotv

#endif
