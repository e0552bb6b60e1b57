#ifndef hotvDenoisingImageFilter_h
#define hotvDenoisingImageFilter_h

#include "hotvDenoisingImageFilterBase.h"

namespace hotv
{

/** \brief Denoises with a regulariser that is chosen at run time by SetRegularizer; second-order TGV by default. */
template <typename TInputImage, typename TOutputImage = TInputImage>
class DenoisingImageFilter : public detail::WithRegularizer<DenoisingImageFilterBase<TInputImage, TOutputImage>>
{
public:
  HOTV_FILTER(DenoisingImageFilter, DenoisingImageFilterBase, TInputImage, TOutputImage);

protected:
  DenoisingImageFilter() = default;
};

} // namespace hotv

#endif
