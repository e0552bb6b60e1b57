#ifndef hotvDeconvolutionImageFilter_h
#define hotvDeconvolutionImageFilter_h

#include "detail/hotvChannelPlans.h"
#include "detail/hotvPSFSettings.h"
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

  /** A measured point spread function, of any size and scale. Of its geometry only the spacing is used. For separate
   * channels it may have a component for each. */
  itkSetInputMacro(KernelImage, TKernelImage);
  itkGetInputMacro(KernelImage, TKernelImage);

  /** Whether the kernel goes through hotv::PreparePSF, as it does by default. Otherwise it is only scaled, and must be
   * sampled like the input. */
  itkSetMacro(PrepareKernel, bool);
  itkGetConstMacro(PrepareKernel, bool);
  itkBooleanMacro(PrepareKernel);

  /** The kernel's voxel at which the point lies, counted from its first. Empty, the default, to have it found. */
  void SetKernelCenter(const std::vector<Index>& center) { this->Change(m_KernelCenter, center); }
  const std::vector<Index>& GetKernelCenter() const { return m_KernelCenter; }

  /** Instead of a kernel: a Gaussian's full widths at half maximum, in the unit of the spacing. One width serves all
   * axes of space. */
  void SetGaussianWidths(const std::vector<double>& widths) { this->Change(m_GaussianWidths, widths); }
  const std::vector<double>& GetGaussianWidths() const { return m_GaussianWidths; }

  /** Instead of either: the optics for hotv::ComputePSF, one entry for all channels or one for each. What they leave
   * open comes from the input's metadata, which may also serve alone. */
  void SetOptics(const std::vector<Optics>& optics) { this->Change(m_Optics, optics); }
  const std::vector<Optics>& GetOptics() const { return m_Optics; }

  /** In micrometres, for an input whose spacing is not that of the microscope. Only the PSF is made for it. */
  void SetVoxelSize(const std::vector<double>& size) { this->Change(m_VoxelSize, size); }
  const std::vector<double>& GetVoxelSize() const { return m_VoxelSize; }

  /** In place of the description that is found from the data; see ModelOptions::noiseDescription. */
  void SetNoiseDescription(const std::optional<NoiseDescription>& noise) { this->Change(m_NoiseDescription, noise); }
  const std::optional<NoiseDescription>& GetNoiseDescription() const { return m_NoiseDescription; }

protected:
  DeconvolutionImageFilter() { this->AddOptionalInputName("KernelImage"); }

  void PrintSelf(std::ostream& os, itk::Indent indent) const override
  {
    detail::WithRegularizer<Superclass>::PrintSelf(os, indent);
    os << indent << "KernelCenter:" << (m_KernelCenter.empty() ? " automatic" : "");
    detail::Print(os, m_KernelCenter);
    os << '\n' << indent << "GaussianWidths:";
    detail::Print(os, m_GaussianWidths);
    os << '\n' << indent << "VoxelSize:";
    detail::Print(os, m_VoxelSize);
    os << '\n' << indent << "PrepareKernel: " << m_PrepareKernel << '\n';
    os << indent << "Optics: " << m_Optics.size() << " given\n";
    os << indent << "NoiseDescription: " << (m_NoiseDescription ? m_NoiseDescription->ToText() : "automatic") << '\n';
  }

private:
  bool IsOnInputGrid(const itk::DataObject* input) const override { return input != GetKernelImage(); }

  std::vector<PreparedPSF> MakePSFs(Grid grid, int threads)
  {
    if (std::max(m_KernelCenter.size(), m_GaussianWidths.size()) > TInputImage::ImageDimension)
      throw Error("the PSF is described along more axes than the image has");
    detail::PSFSettings settings{{},
                                 m_KernelCenter,
                                 m_PrepareKernel,
                                 m_GaussianWidths,
                                 m_Optics,
                                 hotv::GetOptics(this->GetInput()->GetMetaDataDictionary()),
                                 m_VoxelSize};
    if (GetKernelImage() != nullptr)
    {
      const_cast<TKernelImage*>(GetKernelImage())->SetRequestedRegionToLargestPossibleRegion();
      const_cast<TKernelImage*>(GetKernelImage())->Update();
      settings.kernel = detail::ReadWhole(*GetKernelImage());
    }
    if (m_GaussianWidths.size() == 1)
    {
      settings.widths.resize(TInputImage::ImageDimension);
      for (unsigned a = 0; a < TInputImage::ImageDimension; ++a)
        settings.widths[a] = this->GetAxisRole(a) == AxisRole::Space ? m_GaussianWidths[0] : 0;
    }
    for (unsigned a = 0; a < TInputImage::ImageDimension && m_GaussianWidths.empty(); ++a)
      grid.size[a] = this->GetAxisRole(a) == AxisRole::Space ? grid.size[a] : 1;
    return settings.Make(grid, this->CountSeparateChannels(), threads);
  }

  double PlanModel(const detail::ImageLayout& layout, const typename Superclass::BoxReader& read,
                   const SolverOptions& solver) override
  {
    ModelOptions options = this->MakeOptions(solver);
    if (!this->HasNoiseType())
      options.noise.reset();
    options.noiseDescription = m_NoiseDescription;
    const std::vector<PreparedPSF> psfs = MakePSFs(layout.GetGrid(), solver.threads);
    std::size_t channel = 0;
    m_Plans.Make(this->CountSeparateChannels(), read,
                 [&](const detail::ImageSample::Reader& own)
                 {
                   const PreparedPSF& made = psfs.at(channel++);
                   detail::DeconvolutionPlan plan(made.psf, layout.GetGrid(), own, layout.GetSeparateAxes(), options);
                   if (!made.note.empty())
                     plan.found.notes.insert(plan.found.notes.begin(), made.note);
                   return plan;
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
  bool m_PrepareKernel = true;
  std::vector<Optics> m_Optics;
  std::vector<double> m_VoxelSize;
  std::optional<NoiseDescription> m_NoiseDescription;
  detail::ChannelPlans<detail::DeconvolutionPlan> m_Plans;
};

} // namespace hotv

#endif
