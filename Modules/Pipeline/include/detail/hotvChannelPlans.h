#ifndef hotvChannelPlans_h
#define hotvChannelPlans_h

#include "detail/hotvFilterSupport.h"
#include "detail/hotvImageSample.h"

#include <functional>

namespace hotv::detail
{

/** Reads one component of what another reader gives. */
ImageSample::Reader SelectChannel(const ImageSample::Reader& read, int channel);

using ChannelSolver = std::function<Summary(int channel, Piece&, const SolverOptions&)>;

/** Replaces each component of a piece by its own result. What a channel leaves out of its mask passes through. */
Summary SolveChannels(Piece& piece, const SolverOptions& options, const ChannelSolver& solve);

/** The choices of each, and the worst of each figure. */
Summary JoinChannels(const std::vector<Summary>& channels);

/** The automatic choices of a filter: one plan for all components of the pixels, or one for each. */
template <typename TPlan>
class ChannelPlans
{
public:
  /** `make` gives the plan for what a reader reads. With one `channel`, the components stay together. */
  template <typename TMake>
  void Make(int channels, const ImageSample::Reader& read, const TMake& make)
  {
    m_Plans.clear();
    for (int c = 0; c < channels; ++c)
      m_Plans.push_back(make(channels > 1 ? SelectChannel(read, c) : read));
  }

  const std::vector<TPlan>& GetAll() const { return m_Plans; }
  const TPlan& GetFirst() const { return m_Plans.at(0); }

  double GetReach() const
  {
    double reach = 0;
    for (const TPlan& plan : m_Plans)
      reach = std::max(reach, plan.GetReach());
    return reach;
  }

  /** `solve(plan, piece, options)` replaces a piece by its result. */
  template <typename TSolve>
  Summary Solve(Piece& piece, const SolverOptions& options, const TSolve& solve) const
  {
    if (m_Plans.size() == 1)
      return solve(GetFirst(), piece, options);
    return SolveChannels(piece, options,
                         [&](int c, Piece& one, const SolverOptions& own) { return solve(m_Plans[c], one, own); });
  }

  /** `growth` is the number of voxels that a result has for each of the piece. */
  Index EstimateMemory(const Grid& piece, int components, int threads, double growth = 1) const
  {
    if (m_Plans.size() == 1)
      return GetFirst().EstimateMemory(piece, components, threads);
    Index bytes = 0;
    for (const TPlan& plan : m_Plans)
      bytes = std::max(bytes, plan.EstimateMemory(piece, 1, threads));
    // The results so far, and one channel with its weights and masks.
    return bytes + piece.GetNumberOfVoxels() * (static_cast<Index>(growth * components) + 3) * Index{sizeof(float)};
  }

  Summary MakeSummary() const
  {
    std::vector<Summary> summaries;
    summaries.reserve(m_Plans.size());
    for (const TPlan& plan : m_Plans)
      summaries.push_back(plan.MakeSummary());
    return JoinChannels(summaries);
  }

  /** See ModelPlan::Describe. */
  std::pair<std::string, std::string> Describe(const std::string& done, const std::string& doing) const
  {
    std::pair<std::string, std::string> all;
    for (std::size_t c = 0; c < m_Plans.size(); ++c)
      if (const auto [label, method] = m_Plans[c].Describe(done, doing); !label.empty())
      {
        all.first = label;
        all.second += (all.second.empty() ? "" : "; ") +
                      (m_Plans.size() > 1 ? "channel " + std::to_string(c + 1) + ": " : "") + method;
      }
    return all;
  }

private:
  std::vector<TPlan> m_Plans;
};

} // namespace hotv::detail

#endif
