#ifndef hotvDenoisingImageFilterBase_h
#define hotvDenoisingImageFilterBase_h

#include "hotvDenoise.h"
#include "hotvModelImageFilter.h"

namespace hotv
{

/** \brief What the denoising filters share: all but the choice of the regulariser.
 *
 * They minimise |u - f|^2 / 2 + R(u); see hotv::Denoise. The components of a pixel are channels that share their edges.
 * With no settings, the noise is estimated and the weights are chosen from the data.
 */
template <typename TInputImage, typename TOutputImage = TInputImage>
class DenoisingImageFilterBase : public ModelImageFilter<TInputImage, TOutputImage>
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(DenoisingImageFilterBase);

  using Self = DenoisingImageFilterBase;
  using Superclass = ModelImageFilter<TInputImage, TOutputImage>;
  using Pointer = itk::SmartPointer<Self>;
  using ConstPointer = itk::SmartPointer<const Self>;

  itkTypeMacro(DenoisingImageFilterBase, ModelImageFilter);

  /** From the first-order term up, in the units of the image's values. Empty, the default, for automatic weights; the
   * summary has those. */
  void SetWeights(const std::vector<double>& weights)
  {
    if (std::exchange(m_Weights, weights) != weights)
      this->Modified();
  }
  const std::vector<double>& GetWeights() const { return m_Weights; }

  /** Multiplies automatic weights; 1 by default. */
  itkSetMacro(Strength, double);
  itkGetConstMacro(Strength, double);

  /** The standard deviation of the noise. With 0, the default, it is estimated. */
  itkSetMacro(NoiseLevel, double);
  itkGetConstMacro(NoiseLevel, double);

protected:
  DenoisingImageFilterBase() = default;
  ~DenoisingImageFilterBase() override = default;

  /** May throw hotv::Error. */
  virtual RegularizerPointer MakeRegularizer() const = 0;

  void PrintSelf(std::ostream& os, itk::Indent indent) const override
  {
    Superclass::PrintSelf(os, indent);
    os << indent << "Weights:" << (m_Weights.empty() ? " automatic" : "");
    for (const double weight : m_Weights)
      os << ' ' << weight;
    os << '\n' << indent << "Strength: " << m_Strength << '\n';
    os << indent << "NoiseLevel: " << m_NoiseLevel << '\n';
  }

private:
  double PlanModel(const detail::ImageLayout& layout, const typename Superclass::BoxReader& read,
                   const SolverOptions& solver) override
  {
    DenoisingOptions options{MakeRegularizer(), m_Weights, m_Strength, {}, solver};
    if (m_NoiseLevel != 0)
      options.noiseLevel = m_NoiseLevel;
    options.Validate();
    m_Plan.emplace(detail::ImageSample(layout.GetGrid(), read, layout.GetSeparateAxes()), options);
    return m_Plan->GetReach();
  }

  Summary SolvePiece(MaskedField& piece, const SolverOptions& options) override
  {
    return m_Plan->Apply(piece, options);
  }

  Index EstimateMemory(const Grid& piece, int components, int threads) const override
  {
    return m_Plan->EstimateMemory(piece, components, threads);
  }

  std::pair<std::string, std::string> DescribeModel() const override { return m_Plan->Describe(); }

  std::vector<double> m_Weights;
  double m_Strength = 1;
  double m_NoiseLevel = 0;
  std::optional<detail::DenoisingPlan> m_Plan;
};

} // namespace hotv

#endif
