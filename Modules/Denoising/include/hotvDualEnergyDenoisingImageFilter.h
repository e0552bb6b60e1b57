#ifndef hotvDualEnergyDenoisingImageFilter_h
#define hotvDualEnergyDenoisingImageFilter_h

#include "hotvDualEnergy.h"
#include "hotvError.h"
#include "hotvRegularizedImageFilter.h"

namespace hotv
{

/** \brief Denoises the two scans of dual-energy CT together; see hotv::DenoiseDualEnergy.
 *
 * The input is the scan A in which the contrast agent is brighter, usually that of the lower voltage. The second input
 * is the scan B, on the same grid. The outputs are both scans and A - B, which needs a signed pixel type. The noise
 * type is impulse by default. A voxel that is padding in either scan passes through, and its difference is zero.
 */
template <typename TInputImage, typename TOutputImage = TInputImage>
class DualEnergyDenoisingImageFilter : public RegularizedImageFilter<TInputImage, TOutputImage>
{
public:
  HOTV_FILTER(DualEnergyDenoisingImageFilter, RegularizedImageFilter, TInputImage, TOutputImage);

  itkSetInputMacro(SecondInput, TInputImage);
  itkGetInputMacro(SecondInput, TInputImage);

  TOutputImage* GetSecondOutput() { return this->GetFurtherOutput(0); }
  TOutputImage* GetDifferenceOutput() { return this->GetFurtherOutput(1); }

protected:
  DualEnergyDenoisingImageFilter()
  {
    this->SetNoiseType(NoiseType::Impulse);
    this->AddRequiredInputName("SecondInput");
    GetDifferenceOutput();
  }

private:
  RegularizerPointer MakeRegularizer() const override { return nullptr; }

  const TInputImage* GetOriginal(unsigned output) const override
  {
    return output == 0 ? this->GetInput() : (output == 1 ? GetSecondInput() : nullptr);
  }

  void AmendInputs(MaskedField& field, const Box& box) const override
  {
    if (field.values.GetNumberOfComponents() != 1 || GetSecondInput()->GetNumberOfComponentsPerPixel() != 1)
      throw Error("dual-energy CT takes two scalar images");
    MaskedField second{this->ReadImage(*GetSecondInput(), box), std::move(field.mask)};
    detail::MaskPadding(second, GetSecondInput()->GetMetaDataDictionary());
    const Field first = std::exchange(field.values, Field(field.values.GetGrid(), 2));
    std::ranges::copy(first.GetValues(), field.values.GetComponent(0));
    std::ranges::copy(second.values.GetValues(), field.values.GetComponent(1));
    field.mask = std::move(second.mask);
  }

  double PlanModel(const detail::ImageLayout& layout, const typename Superclass::BoxReader& read,
                   const SolverOptions& solver) override
  {
    m_Plan.emplace(detail::ImageSample(layout.GetGrid(), read, layout.GetSeparateAxes()), this->MakeOptions(solver));
    return m_Plan->GetReach();
  }

  Summary SolvePiece(detail::Piece& piece, const SolverOptions& options) override
  {
    piece.field.ExcludeNonFinite();
    Summary summary = m_Plan->Apply(piece.field, options);
    const Field both = std::exchange(piece.field.values, Field(piece.field.values.GetGrid()));
    piece.further.assign(2, piece.field.values);
    for (Index i = 0; i < both.GetGrid().GetNumberOfVoxels(); ++i)
    {
      const float a = piece.field.values.GetComponent(0)[i] = both.GetComponent(0)[i];
      const float b = piece.further[0].GetComponent(0)[i] = both.GetComponent(1)[i];
      piece.further[1].GetComponent(0)[i] = piece.field.IsInside(i) ? a - b : 0;
    }
    return summary;
  }

  Index EstimateMemory(const Grid& piece, int /*components*/, int threads) const override
  {
    return m_Plan->EstimateMemory(piece, 2, threads) + 4 * piece.GetNumberOfVoxels() * Index{sizeof(float)};
  }

  std::pair<std::string, std::string> DescribeModel(unsigned output) const override
  {
    if (output == 2 && !m_Plan->HasWork())
      return {"difference", "dual-energy difference"};
    return output == 2 ? m_Plan->Describe("difference", "dual-energy difference")
                       : m_Plan->Describe("denoised", "dual-energy denoising");
  }

  std::optional<detail::DualEnergyPlan> m_Plan;
};

} // namespace hotv

#endif
