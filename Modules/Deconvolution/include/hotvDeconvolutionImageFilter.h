#ifndef hotvDeconvolutionImageFilter_h
#define hotvDeconvolutionImageFilter_h

#include "detail/hotvChannelPlans.h"
#include "hotvDeconvolve.h"
#include "hotvError.h"
#include "hotvRegularizedImageFilter.h"

namespace hotv
{

/** \brief Removes blur and noise; see hotv::Deconvolve.
 *
 * \code
 * auto filter = hotv::DeconvolutionImageFilter<ImageType>::New();
 * filter->SetInput(blurred);
 * filter->SetKernelImage(psf); // or SetGaussianWidths({0.4, 0.4, 1.2})
 * filter->SetNoiseType(hotv::NoiseType::Poisson);
 * \endcode
 */
template <typename TInputImage, typename TOutputImage = TInputImage,
          typename TKernelImage = itk::Image<float, TInputImage::ImageDimension>>
class DeconvolutionImageFilter : public detail::WithRegularizer<RegularizedImageFilter<TInputImage, TOutputImage>>
{
public:
  HOTV_FILTER(DeconvolutionImageFilter, RegularizedImageFilter, TInputImage, TOutputImage);

  /** A measured point spread function, of any size and scale, sampled like the input. Its geometry is not used. */
  itkSetInputMacro(KernelImage, TKernelImage);
  itkGetInputMacro(KernelImage, TKernelImage);

  /** The kernel's voxel at which the point lies, counted from its first. Empty, the default, to have it found. */
  void SetKernelCenter(const std::vector<Index>& center) { this->Change(m_KernelCenter, center); }
  const std::vector<Index>& GetKernelCenter() const { return m_KernelCenter; }

  /** Instead of a kernel: a Gaussian's full widths at half maximum, in the unit of the spacing. One width serves all
   * axes of space. */
  void SetGaussianWidths(const std::vector<double>& widths) { this->Change(m_GaussianWidths, widths); }
  const std::vector<double>& GetGaussianWidths() const { return m_GaussianWidths; }

protected:
  DeconvolutionImageFilter() { this->AddOptionalInputName("KernelImage"); }

  void PrintSelf(std::ostream& os, itk::Indent indent) const override
  {
    detail::WithRegularizer<Superclass>::PrintSelf(os, indent);
    os << indent << "KernelCenter:" << (m_KernelCenter.empty() ? " automatic" : "");
    detail::Print(os, m_KernelCenter);
    os << '\n' << indent << "GaussianWidths:";
    detail::Print(os, m_GaussianWidths);
    os << '\n';
  }

private:
  bool IsOnInputGrid(const itk::DataObject* input) const override { return input != GetKernelImage(); }

  PointSpreadFunction MakePSF(const Grid& grid)
  {
    if ((GetKernelImage() == nullptr) == m_GaussianWidths.empty())
      throw Error("deconvolution needs either a kernel image or the widths of a Gaussian");
    if (std::max(m_KernelCenter.size(), m_GaussianWidths.size()) > TInputImage::ImageDimension)
      throw Error("the PSF is described along more axes than the image has");
    if (GetKernelImage() != nullptr)
    {
      const_cast<TKernelImage*>(GetKernelImage())->SetRequestedRegionToLargestPossibleRegion();
      const_cast<TKernelImage*>(GetKernelImage())->Update();
      Coordinates center{};
      std::ranges::copy(m_KernelCenter, center.begin());
      return PointSpreadFunction(detail::ReadWhole(*GetKernelImage()),
                                 m_KernelCenter.empty() ? std::nullopt : std::optional(center));
    }
    if (!m_KernelCenter.empty())
      throw Error("a Gaussian takes no centre");
    std::array<double, MaximumAxes> widths{};
    std::ranges::copy(m_GaussianWidths, widths.begin());
    for (unsigned a = 0; a < TInputImage::ImageDimension && m_GaussianWidths.size() == 1; ++a)
      widths[a] = this->GetAxisRole(a) == AxisRole::Space ? m_GaussianWidths[0] : 0;
    return PointSpreadFunction::MakeGaussian(grid, widths);
  }

  double PlanModel(const detail::ImageLayout& layout, const typename Superclass::BoxReader& read,
                   const SolverOptions& solver) override
  {
    m_Plans.Make(this->CountSeparateChannels(), read,
                 [&](const detail::ImageSample::Reader& own)
                 {
                   return detail::DeconvolutionPlan(MakePSF(layout.GetGrid()), layout.GetGrid(), own,
                                                    layout.GetSeparateAxes(), this->MakeOptions(solver));
                 });
    return m_Plans.GetReach();
  }

  Summary SolvePiece(detail::Piece& piece, const SolverOptions& options) override
  {
    return m_Plans.Solve(piece, options,
                         [](const detail::DeconvolutionPlan& plan, detail::Piece& own, const SolverOptions& solver)
                         { return plan.Apply(own.field, solver); });
  }

  Index EstimateMemory(const Grid& piece, int components, int threads) const override
  {
    return m_Plans.EstimateMemory(piece, components, threads);
  }

  std::pair<std::string, std::string> DescribeModel(unsigned /*output*/) const override
  {
    return m_Plans.Describe("deconvolved", "deconvolution");
  }

  bool TakesGuide() const override { return true; }
  Summary DescribePlan() const override { return m_Plans.MakeSummary(); }

  std::vector<Index> m_KernelCenter;
  std::vector<double> m_GaussianWidths;
  detail::ChannelPlans<detail::DeconvolutionPlan> m_Plans;
};

} // namespace hotv

#endif
