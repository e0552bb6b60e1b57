#ifndef hotvNoiseImageFilterBase_h
#define hotvNoiseImageFilterBase_h

#include "detail/hotvMessages.h"
#include "detail/hotvNoiseEstimation.h"
#include "detail/hotvNoiseLevels.h"
#include "hotvModelImageFilter.h"

namespace hotv::detail
{

/** The base of the filters that need a description of their input's noise, and solve nothing. */
template <typename TInputImage, typename TOutputImage>
class NoiseImageFilterBase : public ModelImageFilter<TInputImage, TOutputImage>
{
public:
  HOTV_ABSTRACT_FILTER(NoiseImageFilterBase, ModelImageFilter, TInputImage, TOutputImage);

  /** With none, the default, it is found from the input; the summary then has it. */
  void SetNoiseDescription(const std::optional<NoiseDescription>& noise) { this->Change(m_Given, noise); }
  const std::optional<NoiseDescription>& GetNoiseDescription() const { return m_Given; }

protected:
  NoiseImageFilterBase() = default;

  const NoiseDescription& GetNoise() const { return m_Noise; }

  /** How far the filter itself reaches, beyond the voxels whose levels it needs. */
  virtual Index GetOwnReach(int axes) const = 0;

  Summary DescribePlan() const final
  {
    return {.weights = {},
            .noiseLevel = m_Noise.level,
            .stopReason = m_Noise.level > 0 ? StopReason::Finished : StopReason::NothingToDo,
            .noiseDescription = m_Noise.ToText(),
            .noiseInWords = Text(m_Noise)};
  }

  void PrintSelf(std::ostream& os, itk::Indent indent) const override
  {
    Superclass::PrintSelf(os, indent);
    os << indent << "NoiseDescription: " << (m_Given ? m_Given->ToText() : "automatic") << '\n';
  }

private:
  double PlanModel(const ImageLayout& layout, const typename Superclass::BoxReader& read,
                   const SolverOptions& solver) final
  {
    m_Noise = m_Given ? *m_Given
                      : DescribeNoise({layout.GetGrid(), read, layout.GetSeparateAxes()}, this->FindTimeAxis(),
                                      solver.threads);
    m_Noise.Validate();
    return Everywhere;
  }

  void LimitHalo(Coordinates& halo) const final
  {
    const auto axes = static_cast<int>(std::ranges::count_if(halo, [](Index length) { return length > 0; }));
    for (int a = 0; a < MaximumAxes; ++a)
      halo[a] = std::min(halo[a], std::max<Index>(1, GetLevelReach(m_Noise, axes)[a] + GetOwnReach(axes)));
  }

  std::optional<NoiseDescription> m_Given;
  NoiseDescription m_Noise;
};

} // namespace hotv::detail

#endif
