#ifndef hotvNoiseImageFilterBase_h
#define hotvNoiseImageFilterBase_h

#include "detail/hotvChannelPlans.h"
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
  /** In its place, one for each of the channels if they are separate. */
  void SetChannelNoiseDescriptions(const std::vector<NoiseDescription>& noises) { this->Change(m_GivenEach, noises); }

protected:
  NoiseImageFilterBase() = default;

  /** Replaces a piece, or one channel of it if they are separate, by its result. */
  virtual void Process(Piece& piece, int channel, const NoiseDescription& noise, int threads) = 0;
  virtual bool Refines() const { return false; }

  /** How far the filter itself reaches, beyond the voxels whose levels it needs. */
  virtual Index GetOwnReach(int axes) const = 0;

  Summary DescribePlan() const final
  {
    std::vector<Summary> summaries;
    summaries.reserve(m_Noises.size());
    for (const NoiseDescription& noise : m_Noises)
      summaries.push_back({.weights = {},
                           .noiseLevel = noise.level,
                           .stopReason = noise.level > 0 ? StopReason::Finished : StopReason::NothingToDo,
                           .noiseDescription = noise.ToText(),
                           .noiseInWords = Text(noise),
                           .isRefined = Refines()});
    return JoinChannels(summaries);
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
    const int channels = this->CountSeparateChannels();
    if (!m_GivenEach.empty() && std::ssize(m_GivenEach) != channels)
      throw Error(Text("there are ", m_GivenEach.size(), " noise descriptions for ", channels, " separate channels"));
    m_Noises = m_GivenEach;
    while (std::ssize(m_Noises) < channels)
    {
      const ImageSample::Reader own = channels > 1 ? SelectChannel(read, static_cast<int>(m_Noises.size())) : read;
      m_Noises.push_back(m_Given ? *m_Given
                                 : DescribeNoise({layout.GetGrid(), own, layout.GetSeparateAxes()},
                                                 this->FindTimeAxis(), solver.threads));
    }
    std::ranges::for_each(m_Noises, &NoiseDescription::Validate);
    return Everywhere;
  }

  Summary SolvePiece(Piece& piece, const SolverOptions& solver) final
  {
    const auto process = [&](int channel, Piece& own, const SolverOptions& /*options*/)
    {
      Process(own, channel, m_Noises[channel], solver.threads);
      return Summary();
    };
    m_Noises.size() > 1 ? SolveChannels(piece, solver, process) : process(0, piece, solver);
    return DescribePlan();
  }

  void LimitHalo(Coordinates& halo) const final
  {
    const auto axes = static_cast<int>(std::ranges::count_if(halo, [](Index length) { return length > 0; }));
    for (int a = 0; a < MaximumAxes; ++a)
    {
      Index reach = 1;
      for (const NoiseDescription& noise : m_Noises)
        reach = std::max(reach, GetLevelReach(noise, axes)[a] + GetOwnReach(axes));
      halo[a] = std::min(halo[a], reach);
    }
  }

  std::optional<NoiseDescription> m_Given;
  std::vector<NoiseDescription> m_GivenEach;
  std::vector<NoiseDescription> m_Noises;
};

} // namespace hotv::detail

#endif
