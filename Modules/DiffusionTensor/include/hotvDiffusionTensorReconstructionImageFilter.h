#ifndef hotvDiffusionTensorReconstructionImageFilter_h
#define hotvDiffusionTensorReconstructionImageFilter_h

#include "detail/hotvTensorImageFilterBase.h"

namespace hotv
{

/** \brief Diffusion tensors from diffusion-weighted images; see hotv::ReconstructTensors.
 *
 * The volumes lie along a fourth axis, or are the components of the pixels. Gradients and tensors are in ITK's physical
 * coordinates. Without a MaskImage it makes a mask, and tensors are zero just outside the mask. The noise type is
 * Rician by default.
 */
template <typename TInputImage, typename TOutputImage = itk::Image<itk::DiffusionTensor3D<float>, 3>>
class DiffusionTensorReconstructionImageFilter : public detail::TensorImageFilterBase<TInputImage, TOutputImage>
{
public:
  HOTV_FILTER(DiffusionTensorReconstructionImageFilter, detail::TensorImageFilterBase, TInputImage, TOutputImage);
  using ScalarImageType = itk::Image<float, TOutputImage::ImageDimension>;

  /** By default that of the hotv::Acquisition which our readers record. */
  void SetGradientTable(const GradientTable& table) { this->Change(m_Table, table); }
  const GradientTable& GetGradientTable() const { return m_Table; }

  itkSetMacro(Method, TensorMethod);
  itkGetConstMacro(Method, TensorMethod);

  /** The unweighted signal S0. It covers the region that was last requested of the tensors. */
  const ScalarImageType* GetUnweightedImage() const { return m_Unweighted; }

protected:
  DiffusionTensorReconstructionImageFilter() { this->SetNoiseType(NoiseType::Rician); }

  void GenerateData() override
  {
    Superclass::GenerateData();
    const TOutputImage& tensors = *this->GetOutput();
    m_Unweighted->CopyInformation(&tensors);
    m_Unweighted->SetBufferedRegion(tensors.GetRequestedRegion());
    m_Unweighted->SetRequestedRegion(tensors.GetRequestedRegion());
    m_Unweighted->Allocate();
    const Box wanted = detail::ToBox(tensors.GetRequestedRegion(), tensors.GetLargestPossibleRegion());
    const detail::ImageLayout layout(detail::GetGrid(tensors), 6, {});
    const GradientTable table = GetTable();
    float* next = m_Unweighted->GetBufferPointer();
    for (Box slice{wanted.start, {wanted.size[0], wanted.size[1], 1, 1}};
         slice.start[2] < wanted.start[2] + wanted.size[2]; ++slice.start[2])
    {
      const Field own =
          detail::ReadPixels(detail::PixelBuffer<const detail::ComponentOf<TOutputImage>>(tensors), layout, slice);
      next = std::ranges::copy(FitUnweightedSignal(this->ReadImage(*this->GetInput(), slice), table, own).GetValues(),
                               next)
                 .out;
    }
    m_Unweighted->Modified();
  }

  void PrintSelf(std::ostream& os, itk::Indent indent) const override
  {
    Superclass::PrintSelf(os, indent);
    os << indent << "Method: " << m_Method << '\n' << indent << "GradientTable:";
    detail::Print(os, m_Table.bValues);
    os << '\n';
  }

private:
  GradientTable GetTable() const
  {
    const std::optional<Acquisition> acquisition = GetAcquisition(this->GetInput()->GetMetaDataDictionary());
    return m_Table == GradientTable() && acquisition ? GradientTable{acquisition->bValues, acquisition->gradients}
                                                     : m_Table;
  }
  std::optional<GradientTable> FindTable() const override { return GetTable(); }
  TensorMethod ChooseMethod() const override { return m_Method; }

  GradientTable m_Table;
  TensorMethod m_Method = TensorMethod::Direct;
  typename ScalarImageType::Pointer m_Unweighted = ScalarImageType::New();
};

} // namespace hotv

#endif
