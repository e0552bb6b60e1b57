#ifndef hotvTensorTGVDenoisingImageFilter_h
#define hotvTensorTGVDenoisingImageFilter_h

#include "hotvDenoisingImageFilterBase.h"
#include "hotvTensorTGVRegularizer.h"

namespace hotv
{

/** \brief Denoises symmetric tensors, such as itk::DiffusionTensor3D, with TGV or TD. \sa TensorTGVRegularizer */
template <typename TInputImage, typename TOutputImage = TInputImage>
class TensorTGVDenoisingImageFilter : public DenoisingImageFilterBase<TInputImage, TOutputImage>
{
public:
  HOTV_FILTER(TensorTGVDenoisingImageFilter, DenoisingImageFilterBase, TInputImage, TOutputImage);

  /** 2 by default; 1 is TD. There are as many weights as the order. */
  itkSetMacro(Order, int);
  itkGetConstMacro(Order, int);

  /** 2, the default, for matrices, and 1 for vectors. */
  itkSetMacro(Rank, int);
  itkGetConstMacro(Rank, int);

protected:
  TensorTGVDenoisingImageFilter() = default;

  RegularizerPointer MakeRegularizer() const override
  {
    return std::make_shared<TensorTGVRegularizer>(m_Order, m_Rank);
  }

  void PrintSelf(std::ostream& os, itk::Indent indent) const override
  {
    Superclass::PrintSelf(os, indent);
    os << indent << "Order: " << m_Order << '\n';
    os << indent << "Rank: " << m_Rank << '\n';
  }

private:
  int m_Order = 2;
  int m_Rank = 2;
};

} // namespace hotv

#endif
