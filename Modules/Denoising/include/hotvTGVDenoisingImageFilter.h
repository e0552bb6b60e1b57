#ifndef hotvTGVDenoisingImageFilter_h
#define hotvTGVDenoisingImageFilter_h

#include "hotvMultichannelDenoisingImageFilter.h"
#include "hotvTGVRegularizer.h"

namespace hotv
{

/** \brief Denoises with total generalised variation, which keeps edges and leaves slopes free of TV's staircases.
 *
 * \code
 * auto denoiser = hotv::TGVDenoisingImageFilter<ImageType>::New();
 * denoiser->SetInput(reader->GetOutput()); // the weights come from the noise unless they are set
 * denoiser->Update();
 * \endcode
 *
 * \sa TGVRegularizer
 */
template <typename TInputImage, typename TOutputImage = TInputImage>
class TGVDenoisingImageFilter : public MultichannelDenoisingImageFilter<TInputImage, TOutputImage>
{
public:
  HOTV_FILTER(TGVDenoisingImageFilter, MultichannelDenoisingImageFilter, TInputImage, TOutputImage);

  /** 2 by default. There are as many weights as the order. */
  itkSetMacro(Order, int);
  itkGetConstMacro(Order, int);

protected:
  TGVDenoisingImageFilter() = default;

  RegularizerPointer MakeRegularizer() const override
  {
    return std::make_shared<TGVRegularizer>(m_Order, this->GetChannelCoupling());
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
