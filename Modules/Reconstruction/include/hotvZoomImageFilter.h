#ifndef hotvZoomImageFilter_h
#define hotvZoomImageFilter_h

#include "detail/hotvChannelPlans.h"
#include "hotvError.h"
#include "hotvRegularizedImageFilter.h"
#include "hotvZoom.h"

#include <itkContinuousIndex.h>

namespace hotv
{

/** \brief Brings an image onto a finer grid and keeps its edges sharp; see hotv::ZoomImage.
 *
 * By default thick slices become isotropic voxels, and the noise type is none. Voxels that are outside the mask,
 * padding or not finite are filled in.
 */
template <typename TInputImage, typename TOutputImage = TInputImage>
class ZoomImageFilter : public detail::WithRegularizer<RegularizedImageFilter<TInputImage, TOutputImage>>
{
public:
  HOTV_FILTER(ZoomImageFilter, RegularizedImageFilter, TInputImage, TOutputImage);
  static_assert(TInputImage::ImageDimension == TOutputImage::ImageDimension);

  /** By how much the spacing of the first axes is divided; the others keep theirs. Empty, the default, for isotropic
   * voxels of the finest spacing. */
  void SetFactors(const std::vector<double>& factors) { this->Change(m_Factors, factors); }
  const std::vector<double>& GetFactors() const { return m_Factors; }

protected:
  ZoomImageFilter() { this->SetNoiseType(NoiseType::None); }

  void PrintSelf(std::ostream& os, itk::Indent indent) const override
  {
    detail::WithRegularizer<Superclass>::PrintSelf(os, indent);
    os << indent << "Factors:" << (m_Factors.empty() ? " isotropic" : "");
    detail::Print(os, m_Factors);
    os << '\n';
  }

private:
  ZoomFactors ResolveFactors() const
  {
    if (m_Factors.size() > TInputImage::ImageDimension)
      throw Error("there are more zoom factors than axes");
    Grid space = detail::GetGrid(*this->GetInput());
    for (unsigned a = 0; a < TInputImage::ImageDimension; ++a)
      space.size[a] = this->GetAxisRole(a) == AxisRole::Space ? space.size[a] : 1;
    ZoomFactors factors = m_Factors.empty() ? GetIsotropicFactors(space) : ZoomFactors{1, 1, 1, 1};
    std::ranges::copy(m_Factors, factors.begin());
    for (unsigned a = 0; a < TInputImage::ImageDimension; ++a)
      if (factors[a] != 1 && (this->GetAxisRole(a) == AxisRole::Channels || this->GetAxisRole(a) == AxisRole::Separate))
        throw Error("axis " + std::to_string(a + 1) + " is neither space nor time, so it cannot be zoomed");
    return factors;
  }

  void ShapeOutput(TOutputImage& output) const override
  {
    const TInputImage& input = *this->GetInput();
    const detail::Zoom zoom(detail::GetGrid(input), ResolveFactors());
    itk::ContinuousIndex<double, TInputImage::ImageDimension> first;
    for (unsigned a = 0; a < TInputImage::ImageDimension; ++a)
      first[a] = static_cast<double>(input.GetLargestPossibleRegion().GetIndex(a)) +
                 (0.5 - zoom.GetBorder(static_cast<int>(a), 0)) / zoom.factors[a] - 0.5;
    typename TOutputImage::PointType origin;
    input.TransformContinuousIndexToPhysicalPoint(first, origin);
    detail::SetGrid(output, zoom.fine, static_cast<int>(input.GetNumberOfComponentsPerPixel()));
    output.SetOrigin(origin);
    output.SetDirection(input.GetDirection());
    output.SetMetaDataDictionary(input.GetMetaDataDictionary());
  }

  detail::Zoom GetZoom() const { return {this->GetLayout().GetGrid(), ResolveFactors()}; }
  Box ToOutputBox(const Box& box) const override { return GetZoom().ToFine(box); }
  Box ToInputBox(const Box& box) const override { return GetZoom().ToCoarse(box); }

  double PlanModel(const detail::ImageLayout& layout, const typename Superclass::BoxReader& read,
                   const SolverOptions& solver) override
  {
    m_Plans.Make(this->CountSeparateChannels(), read,
                 [&](const detail::ImageSample::Reader& own)
                 {
                   return detail::ZoomPlan(detail::ImageSample(layout.GetGrid(), own, layout.GetSeparateAxes()),
                                           GetZoom(), this->MakeOptions(solver));
                 });
    return m_Plans.GetReach();
  }

  Summary SolvePiece(detail::Piece& piece, const SolverOptions& options) override
  {
    return m_Plans.Solve(piece, options,
                         [](const detail::ZoomPlan& plan, detail::Piece& own, const SolverOptions& solver)
                         { return plan.Apply(own.field, own.box, solver); });
  }

  Index EstimateMemory(const Grid& piece, int components, int threads) const override
  {
    const ZoomFactors factors = ResolveFactors();
    return m_Plans.EstimateMemory(piece, components, threads, factors[0] * factors[1] * factors[2] * factors[3]);
  }

  std::pair<std::string, std::string> DescribeModel(unsigned /*output*/) const override
  {
    return m_Plans.Describe("zoomed", "zoom");
  }

  std::vector<double> m_Factors;
  detail::ChannelPlans<detail::ZoomPlan> m_Plans;
};

} // namespace hotv

#endif
