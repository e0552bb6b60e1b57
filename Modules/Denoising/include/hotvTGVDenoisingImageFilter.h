#ifndef hotvTGVDenoisingImageFilter_h
#define hotvTGVDenoisingImageFilter_h

#include "hotvDenoisingImageFilterBase.h"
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
class TGVDenoisingImageFilter : public DenoisingImageFilterBase<TInputImage, TOutputImage>
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(TGVDenoisingImageFilter);

  using Self = TGVDenoisingImageFilter;
  using Superclass = DenoisingImageFilterBase<TInputImage, TOutputImage>;
  using Pointer = itk::SmartPointer<Self>;
  using ConstPointer = itk::SmartPointer<const Self>;

  itkNewMacro(Self);
  itkTypeMacro(TGVDenoisingImageFilter, DenoisingImageFilterBase);

  /** 2 by default. There are as many weights as the order. */
  itkSetMacro(Order, int);
  itkGetConstMacro(Order, int);

protected:
  TGVDenoisingImageFilter() = default;
  ~TGVDenoisingImageFilter() override = default;

  RegularizerPointer MakeRegularizer() const override { return std::make_shared<TGVRegularizer>(m_Order); }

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
