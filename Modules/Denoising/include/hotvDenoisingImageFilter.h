#ifndef hotvDenoisingImageFilter_h
#define hotvDenoisingImageFilter_h

#include "hotvDenoisingImageFilterBase.h"

namespace hotv
{

/** \brief Denoises with a regulariser that is chosen at run time; second-order TGV by default. */
template <typename TInputImage, typename TOutputImage = TInputImage>
class DenoisingImageFilter : public DenoisingImageFilterBase<TInputImage, TOutputImage>
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(DenoisingImageFilter);

  using Self = DenoisingImageFilter;
  using Superclass = DenoisingImageFilterBase<TInputImage, TOutputImage>;
  using Pointer = itk::SmartPointer<Self>;
  using ConstPointer = itk::SmartPointer<const Self>;

  itkNewMacro(Self);
  itkTypeMacro(DenoisingImageFilter, DenoisingImageFilterBase);

  /** Null stands for the default. */
  void SetRegularizer(const RegularizerPointer& regularizer)
  {
    if (std::exchange(m_Regularizer, regularizer) != regularizer)
      this->Modified();
  }
  const RegularizerPointer& GetRegularizer() const { return m_Regularizer; }

protected:
  DenoisingImageFilter() = default;
  ~DenoisingImageFilter() override = default;

  RegularizerPointer MakeRegularizer() const override { return m_Regularizer; }

  void PrintSelf(std::ostream& os, itk::Indent indent) const override
  {
    Superclass::PrintSelf(os, indent);
    os << indent << "Regularizer: " << (m_Regularizer ? m_Regularizer->GetName() : "default") << '\n';
  }

private:
  RegularizerPointer m_Regularizer;
};

} // namespace hotv

#endif
