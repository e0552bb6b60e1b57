#ifndef hotvOpticalFlowImageFilter_h
#define hotvOpticalFlowImageFilter_h

#include "detail/hotvImagePairFilter.h"
#include "hotvEstimateFlow.h"

namespace hotv
{

/** \brief Optical flow from the input to the second input, in 2D or 3D; see hotv::EstimateFlow.
 *
 * The output is a displacement field in physical space. Resampling the second input through it, as
 * itk::DisplacementFieldTransform or itk::WarpImageFilter do, gives the first. The default regulariser is image-driven
 * TGV.
 */
template <typename TInputImage, typename TOutputImage = itk::Image<itk::Vector<float, TInputImage::ImageDimension>,
                                                                   TInputImage::ImageDimension>>
class OpticalFlowImageFilter : public detail::WithRegularizer<detail::ImagePairFilter<TInputImage, TOutputImage>>
{
public:
  HOTV_FILTER(OpticalFlowImageFilter, detail::ImagePairFilter, TInputImage, TOutputImage);

  /** See FlowOptions. */
  itkSetMacro(MatchTerm, MatchTerm);
  itkGetConstMacro(MatchTerm, MatchTerm);
  itkSetMacro(NumberOfWarps, int);
  itkGetConstMacro(NumberOfWarps, int);

  /** If on, displacements are in voxels along the axes of the grid instead. */
  itkSetMacro(InVoxels, bool);
  itkGetConstMacro(InVoxels, bool);
  itkBooleanMacro(InVoxels);

protected:
  OpticalFlowImageFilter() = default;

  void PrintSelf(std::ostream& os, itk::Indent indent) const override
  {
    detail::WithRegularizer<Superclass>::PrintSelf(os, indent);
    os << indent << "MatchTerm: " << m_MatchTerm << '\n' << indent << "NumberOfWarps: " << m_NumberOfWarps << '\n';
    os << indent << "InVoxels: " << m_InVoxels << '\n';
  }

private:
  int CountAxes() const { return detail::GetGrid(*this->GetInput()).size[2] > 1 ? 3 : 2; }

  /** A slice that leaves the plane of the first two coordinates moves in all three. */
  int CountComponents() const override
  {
    if constexpr (TInputImage::ImageDimension > 2)
      if (const auto& direction = this->GetInput()->GetDirection();
          TInputImage::ImageDimension == 3 || (!m_InVoxels && std::hypot(direction(2, 0), direction(2, 1)) > 1e-4))
        return 3;
    return CountAxes();
  }

  FlowOptions MakeFlowOptions(const SolverOptions& solver) const
  {
    return {this->MakeOptions(solver), m_MatchTerm, m_NumberOfWarps};
  }

  ModelResult Match(const Field& first, const Field& second, const SolverOptions& solver,
                    std::vector<Field>& /*further*/) const override
  {
    ModelResult result = EstimateFlow(first, second, MakeFlowOptions(solver));
    const Field voxels = std::exchange(result.image, Field(first.GetGrid(), CountComponents()));
    const TInputImage& input = *this->GetInput();
    for (int c = 0; c < CountComponents(); ++c)
      for (int a = 0; a < CountAxes(); ++a)
      {
        const auto factor =
            static_cast<float>(m_InVoxels ? (a == c ? 1 : 0) : input.GetDirection()(c, a) * input.GetSpacing()[a]);
        std::transform(voxels.GetComponent(a), voxels.GetComponent(a + 1), result.image.GetComponent(c),
                       result.image.GetComponent(c), [factor](float step, float sum) { return sum + factor * step; });
      }
    return result;
  }

  Index EstimateMemory(const Grid& piece, int components, int /*threads*/) const override
  {
    return detail::EstimateFlowMemory(piece, components, MakeFlowOptions({}));
  }

  std::pair<std::string, std::string> DescribeModel(unsigned /*output*/) const override
  {
    return {"flow", "optical flow"};
  }

  MatchTerm m_MatchTerm = FlowOptions().match;
  int m_NumberOfWarps = FlowOptions().warps;
  bool m_InVoxels = false;
};

} // namespace hotv

#endif
