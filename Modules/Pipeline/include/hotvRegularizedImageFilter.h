#ifndef hotvRegularizedImageFilter_h
#define hotvRegularizedImageFilter_h

#include "hotvModelImageFilter.h"
#include "hotvModelOptions.h"

namespace hotv
{

/** \brief The settings that the filters of all models  S(K u) + R(u)  share; see hotv::ModelOptions.
 *
 * With no settings, the noise is estimated and the weights are chosen from the data.
 */
template <typename TInputImage, typename TOutputImage = TInputImage>
class RegularizedImageFilter : public ModelImageFilter<TInputImage, TOutputImage>
{
public:
  HOTV_ABSTRACT_FILTER(RegularizedImageFilter, ModelImageFilter, TInputImage, TOutputImage);

  /** From the first-order term up. Empty, the default, for automatic weights; the summary has those. */
  void SetWeights(const std::vector<double>& weights) { this->Change(m_Weights, weights); }
  const std::vector<double>& GetWeights() const { return m_Weights; }

  /** Multiplies automatic weights; 1 by default. A change of it alone does not repeat the search for them. */
  virtual void SetStrength(double strength)
  {
    if (std::exchange(m_Strength, strength) != strength)
      this->ModifiedAfterSearch();
  }
  itkGetConstMacro(Strength, double);

  /** The standard deviation of the noise. With 0, the default, it is estimated. */
  itkSetMacro(NoiseLevel, double);
  itkGetConstMacro(NoiseLevel, double);

  /** Gaussian, unless the filter says otherwise. Denoising and deconvolution describe the noise from the data only
   * while none of this, the noise level and the weights has been set. */
  virtual void SetNoiseType(NoiseType noise)
  {
    this->Change(m_NoiseType, noise);
    this->Change(m_HasNoiseType, true);
  }
  itkGetConstMacro(NoiseType, NoiseType);

  /** The result stays within these; by default they are infinite. A lower bound of 0 is non-negativity. */
  itkSetMacro(LowerBound, double);
  itkGetConstMacro(LowerBound, double);
  itkSetMacro(UpperBound, double);
  itkGetConstMacro(UpperBound, double);

protected:
  RegularizedImageFilter() = default;

  /** Null for the model's default. May throw hotv::Error. */
  virtual RegularizerPointer MakeRegularizer() const = 0;

  bool HasNoiseType() const { return m_HasNoiseType; }

  ModelOptions MakeOptions(const SolverOptions& solver) const
  {
    ModelOptions options{MakeRegularizer(), m_Weights, m_Strength, {}, solver, m_NoiseType, m_LowerBound, m_UpperBound};
    if (m_NoiseLevel != 0)
      options.noiseLevel = m_NoiseLevel;
    return options;
  }

  void PrintSelf(std::ostream& os, itk::Indent indent) const override
  {
    Superclass::PrintSelf(os, indent);
    os << indent << "Weights:" << (m_Weights.empty() ? " automatic" : "");
    detail::Print(os, m_Weights);
    os << '\n' << indent << "Strength: " << m_Strength << '\n';
    os << indent << "NoiseLevel: " << m_NoiseLevel << '\n';
    os << indent << "NoiseType: " << m_NoiseType << '\n';
    os << indent << "Bounds: " << m_LowerBound << ' ' << m_UpperBound << '\n';
  }

private:
  std::vector<double> m_Weights;
  double m_Strength = 1;
  double m_NoiseLevel = 0;
  NoiseType m_NoiseType = NoiseType::Gaussian;
  bool m_HasNoiseType = false;
  double m_LowerBound = ModelOptions().lowerBound;
  double m_UpperBound = ModelOptions().upperBound;
};

namespace detail
{

/** Gives a filter a regulariser that is chosen at run time. */
template <typename TFilter>
class WithRegularizer : public TFilter
{
public:
  /** Null, the default, stands for second-order TGV. */
  void SetRegularizer(const RegularizerPointer& regularizer) { this->Change(m_Regularizer, regularizer); }
  const RegularizerPointer& GetRegularizer() const { return m_Regularizer; }

protected:
  WithRegularizer() = default;

  RegularizerPointer MakeRegularizer() const override { return m_Regularizer; }

  void PrintSelf(std::ostream& os, itk::Indent indent) const override
  {
    TFilter::PrintSelf(os, indent);
    os << indent << "Regularizer: " << (m_Regularizer ? m_Regularizer->GetName() : "default") << '\n';
  }

private:
  RegularizerPointer m_Regularizer;
};

} // namespace detail

} // namespace hotv

#endif
