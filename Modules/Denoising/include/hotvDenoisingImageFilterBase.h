#ifndef hotvDenoisingImageFilterBase_h
#define hotvDenoisingImageFilterBase_h

#include "detail/hotvChannelPlans.h"
#include "hotvDenoise.h"
#include "hotvError.h"
#include "hotvRegularizedImageFilter.h"

namespace hotv
{

/** \brief What the denoising filters share: all but the choice of the regulariser.
 *
 * They minimise S(u) + R(u), by default with S(u) = |u - f|^2 / 2; see hotv::Denoise. The components of a pixel are
 * channels that share their edges.
 */
template <typename TInputImage, typename TOutputImage = TInputImage>
class DenoisingImageFilterBase : public RegularizedImageFilter<TInputImage, TOutputImage>
{
public:
  HOTV_ABSTRACT_FILTER(DenoisingImageFilterBase, RegularizedImageFilter, TInputImage, TOutputImage);

  /** A further output: one of the parts into which an infimal convolution splits the result, in the order of
   * Regularizer::GetPartNames. Ask for it before the update. Parts may be negative, so give the output a pixel type
   * that holds that. Which part takes a plane or a constant is arbitrary, so with parts the filter solves whole images.
   */
  TOutputImage* GetPartOutput(unsigned part) { return this->GetFurtherOutput(part); }

  /** See ModelOptions::noiseDescription. With none, the default, it is found. */
  void SetNoiseDescription(const std::optional<NoiseDescription>& noise) { this->Change(m_NoiseDescription, noise); }
  const std::optional<NoiseDescription>& GetNoiseDescription() const { return m_NoiseDescription; }

  /** The noise as the filter takes it, for NoiseMapImageFilter and RefinementImageFilter. This makes the automatic
   * choices if they are still to be made. */
  NoiseDescription ComputeNoiseDescription() { return ComputeChannelNoiseDescriptions().at(0); }
  /** The same for each of the channels if they are separate; otherwise there is one. */
  std::vector<NoiseDescription> ComputeChannelNoiseDescriptions()
  {
    this->ComputeHalo();
    std::vector<NoiseDescription> noises;
    for (const detail::DenoisingPlan& plan : m_Plans.GetAll())
      detail::WithModelExceptions([&] { noises.push_back(plan.GetNoise()); });
    return noises;
  }

  /** Along the axis with the role Time; see ModelOptions::timeCost. 0, the default, for none given. */
  itkSetMacro(TimeCost, double);
  itkGetConstMacro(TimeCost, double);

  /** Whether a second stage follows; see hotv::Refine. Off by default. */
  itkSetMacro(Refine, bool);
  itkGetConstMacro(Refine, bool);
  itkBooleanMacro(Refine);

protected:
  DenoisingImageFilterBase() = default;

  void PrintSelf(std::ostream& os, itk::Indent indent) const override
  {
    Superclass::PrintSelf(os, indent);
    os << indent << "NoiseDescription: " << (m_NoiseDescription ? m_NoiseDescription->ToText() : "automatic") << '\n';
    os << indent << "TimeCost: " << m_TimeCost << '\n' << indent << "Refine: " << m_Refine << '\n';
  }

  /// @cond INTERNAL
  double PlanModel(const detail::ImageLayout& layout, const typename Superclass::BoxReader& read,
                   const SolverOptions& solver) override
  {
    ModelOptions options = this->MakeOptions(solver);
    if (!this->HasNoiseType())
      options.noise.reset();
    options.noiseDescription = m_NoiseDescription;
    options.timeAxis = this->FindTimeAxis();
    if (m_TimeCost != 0)
      options.timeCost = m_TimeCost;
    options.refines = m_Refine;
    options.Validate();
    const std::size_t parts = options.regularizer ? options.regularizer->GetPartNames().size() : 0;
    if (this->CountFurtherOutputs() > parts)
      throw Error("part " + std::to_string(this->CountFurtherOutputs() - 1) +
                  " is asked for, but the regulariser has " + std::to_string(parts) + " parts");
    m_Plans.Make(this->CountSeparateChannels(), read,
                 [&](const detail::ImageSample::Reader& own)
                 {
                   detail::ImageSample sample(layout.GetGrid(), own, layout.GetSeparateAxes());
                   sample.hasHoles = sample.hasHoles || ExpectsHoles();
                   return detail::DenoisingPlan(std::move(sample), options);
                 });
    return this->CountFurtherOutputs() > 0 ? detail::Everywhere : m_Plans.GetReach();
  }

  virtual bool ExpectsHoles() const { return false; }

  Summary SolvePiece(detail::Piece& piece, const SolverOptions& options) override
  {
    return m_Plans.Solve(
        piece, options,
        [&](const detail::DenoisingPlan& plan, detail::Piece& own, const SolverOptions& solver)
        { return plan.Apply(own.field, solver, this->CountFurtherOutputs() > 0 ? &own.further : nullptr); });
  }

  /// @endcond

private:
  Index EstimateMemory(const Grid& piece, int components, int threads) const override
  {
    const Index parts =
        this->CountFurtherOutputs() > 0 ? std::ssize(m_Plans.GetFirst().regularizer->GetPartNames()) + 1 : 0;
    return m_Plans.EstimateMemory(piece, components, threads) +
           parts * components * piece.GetNumberOfVoxels() * Index{sizeof(float)};
  }

  std::pair<std::string, std::string> DescribeModel(unsigned output) const override
  {
    const std::string part = output > 0 ? m_Plans.GetFirst().regularizer->GetPartNames().at(output - 1) + " part" : "";
    return ExpectsHoles() ? m_Plans.Describe(output > 0 ? part : "inpainted", "inpainting")
                          : m_Plans.Describe(output > 0 ? part : "denoised", "denoising");
  }

  void LimitHalo(Coordinates& halo) const override
  {
    if (this->CountFurtherOutputs() > 0)
      return;
    const Coordinates usual = std::exchange(halo, {});
    for (const detail::DenoisingPlan& plan : m_Plans.GetAll())
    {
      Coordinates own = usual;
      plan.AdjustHalo(own);
      std::ranges::transform(halo, own, halo.begin(), std::ranges::max);
    }
  }

  bool TakesGuide() const override { return true; }
  Summary DescribePlan() const override { return m_Plans.MakeSummary(); }

  std::optional<NoiseDescription> m_NoiseDescription;
  double m_TimeCost = 0;
  bool m_Refine = false;
  detail::ChannelPlans<detail::DenoisingPlan> m_Plans;
};

} // namespace hotv

#endif
