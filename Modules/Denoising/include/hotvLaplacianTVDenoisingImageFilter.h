#ifndef hotvLaplacianTVDenoisingImageFilter_h
#define hotvLaplacianTVDenoisingImageFilter_h

#include "hotvLaplacianTVRegularizer.h"
#include "hotvMultichannelDenoisingImageFilter.h"

namespace hotv
{

/** \brief Denoises with the magnitude of the Laplacian. \sa LaplacianTVRegularizer */
template <typename TInputImage, typename TOutputImage = TInputImage>
class LaplacianTVDenoisingImageFilter : public MultichannelDenoisingImageFilter<TInputImage, TOutputImage>
{
public:
  HOTV_FILTER(LaplacianTVDenoisingImageFilter, MultichannelDenoisingImageFilter, TInputImage, TOutputImage);

protected:
  LaplacianTVDenoisingImageFilter() = default;

  RegularizerPointer MakeRegularizer() const override
  {
    return std::make_shared<LaplacianTVRegularizer>(this->GetChannelCoupling());
  }
};

} // namespace hotv

#endif
