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
  using MaskOutputType = itk::Image<std::uint8_t, TOutputImage::ImageDimension>;

  /** By default that of the hotv::Acquisition which our readers record. */
  void SetGradientTable(const GradientTable& table) { this->Change(m_Table, table); }
  const GradientTable& GetGradientTable() const { return m_Table; }

  itkSetMacro(Method, TensorMethod);
  itkGetConstMacro(Method, TensorMethod);

  /** See TensorOptions for these. What was found is in the findings of the summary; see hotv::ReconstructTensors. */
  itkSetMacro(MaskMethod, MaskMethod);
  itkGetConstMacro(MaskMethod, MaskMethod);
  itkSetMacro(MaximumBValue, double);
  itkGetConstMacro(MaximumBValue, double);
  itkSetMacro(RejectOutliers, bool);
  itkGetConstMacro(RejectOutliers, bool);
  itkBooleanMacro(RejectOutliers);

  /** The unweighted signal S0. Like the tensors it is an output of the pipeline, and streams. */
  ScalarImageType* GetUnweightedOutput()
  {
    return static_cast<ScalarImageType*>(this->itk::ProcessObject::GetOutput(UnweightedName));
  }
  /** The same image. It holds the region that was last requested of any output. */
  const ScalarImageType* GetUnweightedImage() const
  {
    return static_cast<const ScalarImageType*>(this->itk::ProcessObject::GetOutput(UnweightedName));
  }

  /** One where there are tensors, and zero elsewhere. */
  MaskOutputType* GetMaskOutput()
  {
    return static_cast<MaskOutputType*>(this->itk::ProcessObject::GetOutput(MaskName));
  }

  using Superclass::MakeOutput;
  itk::DataObject::Pointer MakeOutput(const itk::DataObject::DataObjectIdentifierType& name) override
  {
    if (name == UnweightedName)
      return ScalarImageType::New().GetPointer();
    if (name == MaskName)
      return MaskOutputType::New().GetPointer();
    return Superclass::MakeOutput(name);
  }

protected:
  DiffusionTensorReconstructionImageFilter()
  {
    this->SetNoiseType(NoiseType::Rician);
    this->SetOutput(UnweightedName, ScalarImageType::New());
    this->SetOutput(MaskName, MaskOutputType::New());
  }

  void GenerateOutputInformation() override
  {
    Superclass::GenerateOutputInformation();
    GetUnweightedOutput()->CopyInformation(this->GetOutput());
    GetMaskOutput()->CopyInformation(this->GetOutput());
    DescribeSideResults();
  }

  void GenerateData() override
  {
    Superclass::GenerateData();
    const TOutputImage& tensors = *this->GetOutput();
    const Box wanted = detail::ToBox(tensors.GetRequestedRegion(), tensors.GetLargestPossibleRegion());
    const detail::ImageLayout layout(detail::GetGrid(tensors), 6, {});
    GradientTable table = GetTable();
    for (std::size_t n = 0; n < table.bValues.size(); ++n)
      if (table.bValues[n] > m_MaximumBValue)
        table.directions[n] = {};
    float* unweighted = GetUnweightedOutput()->GetBufferPointer();
    std::uint8_t* inside = GetMaskOutput()->GetBufferPointer();
    for (Box slice{wanted.start, {wanted.size[0], wanted.size[1], 1, 1}};
         slice.start[2] < wanted.start[2] + wanted.size[2]; ++slice.start[2])
    {
      const Field own =
          detail::ReadPixels(detail::PixelBuffer<const detail::ComponentOf<TOutputImage>>(tensors), layout, slice);
      Field signals = this->ReadImage(*this->GetInput(), slice);
      this->GetPlan().MarkMissing(signals, slice);
      unweighted = std::ranges::copy(FitUnweightedSignal(signals, table, own).GetValues(), unweighted).out;
      for (Index i = 0; i < own.GetGrid().GetNumberOfVoxels(); ++i)
      {
        bool hasTensor = false;
        for (int c = 0; c < 6; ++c)
          hasTensor = hasTensor || own.GetComponent(c)[i] != 0;
        *inside++ = hasTensor ? 1 : 0;
      }
    }
    DescribeSideResults();
  }

  void PrintSelf(std::ostream& os, itk::Indent indent) const override
  {
    Superclass::PrintSelf(os, indent);
    os << indent << "Method: " << m_Method << '\n' << indent << "GradientTable:";
    detail::Print(os, m_Table.bValues);
    os << '\n' << indent << "MaskMethod: " << m_MaskMethod << '\n';
    os << indent << "MaximumBValue: " << m_MaximumBValue << '\n'
       << indent << "RejectOutliers: " << m_RejectOutliers << '\n';
  }

private:
  static constexpr const char* UnweightedName = "Unweighted";
  static constexpr const char* MaskName = "Mask";

  void DescribeSideResults()
  {
    const itk::MetaDataDictionary& tensors = this->GetOutput()->GetMetaDataDictionary();
    GetUnweightedOutput()->SetMetaDataDictionary(detail::DescribeTensorMap(tensors, "s0"));
    GetMaskOutput()->SetMetaDataDictionary(detail::DescribeTensorMap(tensors, "mask"));
  }

  GradientTable GetTable() const
  {
    const std::optional<Acquisition> acquisition = GetAcquisition(this->GetInput()->GetMetaDataDictionary());
    return m_Table == GradientTable() && acquisition ? GradientTable{acquisition->bValues, acquisition->gradients}
                                                     : m_Table;
  }
  std::optional<GradientTable> FindTable() const override { return GetTable(); }
  TensorMethod ChooseMethod() const override { return m_Method; }

  void AmendOptions(TensorOptions& options) const override
  {
    options.maskMethod = m_MaskMethod;
    options.maximumBValue = m_MaximumBValue;
    options.rejectsOutliers = m_RejectOutliers;
  }

  GradientTable m_Table;
  MaskMethod m_MaskMethod = MaskMethod::Automatic;
  double m_MaximumBValue = TensorOptions().maximumBValue;
  bool m_RejectOutliers = true;
  TensorMethod m_Method = TensorMethod::Direct;
};

} // namespace hotv

#endif
