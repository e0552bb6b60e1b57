#ifndef hotvTVDenoisingImageFilter_h
#define hotvTVDenoisingImageFilter_h

#include "hotvDenoisingImageFilterBase.h"
#include "hotvTVRegularizer.h"

namespace hotv
{

/** \brief Denoises with total variation, which keeps edges and makes the regions between them flat.
 *
 * It has one weight. \sa TVRegularizer, TGVDenoisingImageFilter
 */
template <typename TInputImage, typename TOutputImage = TInputImage>
class TVDenoisingImageFilter : public DenoisingImageFilterBase<TInputImage, TOutputImage>
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(TVDenoisingImageFilter);

  using Self = TVDenoisingImageFilter;
  using Superclass = DenoisingImageFilterBase<TInputImage, TOutputImage>;
  using Pointer = itk::SmartPointer<Self>;
  using ConstPointer = itk::SmartPointer<const Self>;

  itkNewMacro(Self);
  itkTypeMacro(TVDenoisingImageFilter, DenoisingImageFilterBase);

protected:
  TVDenoisingImageFilter() = default;
  ~TVDenoisingImageFilter() override = default;

  RegularizerPointer MakeRegularizer() const override { return std::make_shared<TVRegularizer>(); }
};

} // namespace hotv

#endif
