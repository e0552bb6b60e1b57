#ifndef hotvManifoldDenoisingImageFilter_h
#define hotvManifoldDenoisingImageFilter_h

#include "hotvDenoiseOnManifold.h"
#include "hotvRegularizedImageFilter.h"

namespace hotv
{

/** \brief Denoises phase, unit vectors or positive definite tensors on their manifold; see hotv::DenoiseOnManifold.
 *
 * The regulariser is a TGVRegularizer of order 1 or 2, or a TVRegularizer of order 1. It streams.
 */
template <typename TInputImage, typename TOutputImage = TInputImage>
class ManifoldDenoisingImageFilter : public detail::WithRegularizer<RegularizedImageFilter<TInputImage, TOutputImage>>
{
public:
  HOTV_FILTER(ManifoldDenoisingImageFilter, RegularizedImageFilter, TInputImage, TOutputImage);

  /** The circle by default. */
  itkSetMacro(Manifold, Manifold);
  itkGetConstMacro(Manifold, Manifold);

protected:
  ManifoldDenoisingImageFilter() = default;

  void PrintSelf(std::ostream& os, itk::Indent indent) const override
  {
    detail::WithRegularizer<Superclass>::PrintSelf(os, indent);
    os << indent << "Manifold: " << m_Manifold << '\n';
  }

private:
  double PlanModel(const detail::ImageLayout& layout, const typename Superclass::BoxReader& read,
                   const SolverOptions& solver) override
  {
    return m_Plan.emplace(m_Manifold, layout.GetGrid(), read, layout.GetSeparateAxes(), this->MakeOptions(solver))
        .GetFlat()
        .GetReach();
  }

  Summary SolvePiece(detail::Piece& piece, const SolverOptions& solver) override
  {
    return m_Plan->Apply(piece.field, solver);
  }
  Index EstimateMemory(const Grid& piece, int /*components*/, int /*threads*/) const override
  {
    return m_Plan->EstimateMemory(piece);
  }
  Summary DescribePlan() const override { return m_Plan->GetFlat().MakeSummary(); }

  std::pair<std::string, std::string> DescribeModel(unsigned /*output*/) const override
  {
    return m_Plan->GetFlat().Describe("denoised", "denoising on a manifold");
  }

  Manifold m_Manifold = Manifold::Circle;
  std::optional<detail::ManifoldPlan> m_Plan;
};

} // namespace hotv

#endif
