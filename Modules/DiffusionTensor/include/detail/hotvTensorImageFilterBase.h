#ifndef hotvTensorImageFilterBase_h
#define hotvTensorImageFilterBase_h

#include "detail/hotvImageBridge.h"
#include "detail/hotvTensorMetaData.h"
#include "detail/hotvTensorPlan.h"
#include "hotvRegularizedImageFilter.h"
#include "hotvTensorMaps.h"

#include <itkDiffusionTensor3D.h>

namespace hotv::detail
{

/** What the filters that make diffusion tensors share. They solve along the axes of the grid, since symmetrised
 * derivatives mix those with the tensors' own, and give ITK's physical coordinates. */
template <typename TInputImage, typename TOutputImage>
class TensorImageFilterBase : public WithRegularizer<RegularizedImageFilter<TInputImage, TOutputImage>>
{
public:
  HOTV_ABSTRACT_FILTER(TensorImageFilterBase, RegularizedImageFilter, TInputImage, TOutputImage);
  static_assert(TInputImage::ImageDimension >= 3 && TOutputImage::ImageDimension >= 3,
                "Diffusion tensors need volumes");

  /** See TensorOptions::debias; on by default. */
  itkSetMacro(Debias, bool);
  itkGetConstMacro(Debias, bool);
  itkBooleanMacro(Debias);

protected:
  TensorImageFilterBase()
  {
    if (TInputImage::ImageDimension > 3)
      this->SetAxisRole(3, AxisRole::Channels);
  }

  /** In physical coordinates; none if the input has tensors. */
  virtual std::optional<GradientTable> FindTable() const = 0;
  virtual TensorMethod ChooseMethod() const = 0;
  /** Sets the options that only signals have. */
  virtual void AmendOptions(TensorOptions& /*options*/) const {}
  /** It exists while the filter generates its data. */
  const TensorPlan& GetPlan() const { return *m_Plan; }

  Matrix3 GetGridFrame() const { return GetFrame(TensorLayout::NIfTI, GetDirection(*this->GetInput())); }

  void PrintSelf(std::ostream& os, itk::Indent indent) const override
  {
    WithRegularizer<Superclass>::PrintSelf(os, indent);
    os << indent << "Debias: " << m_Debias << '\n';
  }

private:
  const TInputImage* GetOriginal(unsigned /*output*/) const final { return nullptr; }

  void ShapeOutput(TOutputImage& output) const final
  {
    for (unsigned a = 0; a < TInputImage::ImageDimension; ++a)
      if (this->GetAxisRole(a) != (a < 3 ? AxisRole::Space : AxisRole::Channels))
        throw Error("the axes of a diffusion scan take no other roles");
    SetGeometry(output, GetGeometry(*this->GetInput()).Project(3), *this->GetInput());
    SetComponents(output, 6);
    output.SetMetaDataDictionary(
        DescribeMap(this->GetInput()->GetMetaDataDictionary(), {"TENSOR", "mm^2/s", {}, "MR"}));
  }

  double PlanModel(const ImageLayout& layout, const typename Superclass::BoxReader& read,
                   const SolverOptions& solver) final
  {
    std::optional<GradientTable> table = FindTable();
    const Matrix3 frame = GetGridFrame();
    if (table)
      for (auto& direction : table->directions)
        direction = hotv::Transform(frame, direction);
    TensorOptions options{this->MakeOptions(solver), ChooseMethod(), m_Debias};
    AmendOptions(options);
    m_Plan.emplace(layout.GetGrid(), layout.GetNumberOfComponents(), read, this->GetMaskImage() != nullptr,
                   std::move(table), options);
    return m_Plan->GetReach();
  }

  Summary SolvePiece(Piece& piece, const SolverOptions& options) final
  {
    Summary summary = m_Plan->Apply(piece.field, piece.box, options);
    hotv::Transform(Transpose(GetGridFrame()), piece.field.values);
    return summary;
  }

  Index EstimateMemory(const Grid& piece, int components, int threads) const final
  {
    return m_Plan->EstimateMemory(piece, components, threads);
  }

  std::pair<std::string, std::string> DescribeModel(unsigned /*output*/) const final
  {
    return m_Plan->HasWork()
               ? m_Plan->Describe("tensors",
                                  ChooseMethod() == TensorMethod::Direct ? "tensor reconstruction" : "tensor denoising")
               : std::pair<std::string, std::string>("tensors", "tensor fit");
  }

  bool m_Debias = true;
  std::optional<TensorPlan> m_Plan;
};

} // namespace hotv::detail

#endif
