#ifndef hotvTunedSweep_h
#define hotvTunedSweep_h

#include "hotvRowWalker.h"
#include "stencil/hotvStencilSweep.h"

#include <optional>

namespace hotv::detail
{

/** Iterations as vectorised, tiled and threaded passes over the state. */
class TunedSweep : public StencilSweep
{
public:
  TunedSweep(const Stencil& stencil, const RowKernels& kernels, const Domain& domain);

  static Index EstimateMemory(const Stencil& stencil, const RowKernels& kernels, const Domain& domain);

  void SetImage(const Field& image) final;
  void GetImageAdjoint(Field& image) const final;
  void Iterate(std::span<const Steps> steps, const ImageTerms& terms, Field* extrapolated) override;
  GapParts MeasureGap(const ImageTerms& terms, Index rowStep) const final;
  void SkipOutside() final { m_State.SkipOutside(); }

protected:
  /** Calls `work` for each row, on all threads. */
  void ForEachRow(const std::function<void(Index row)>& work) const;

  /** Its step reads the rows of the state. */
  RowPlace GetPlace(Index row, Index start = 0) const
  {
    return GetPlace(row, start, [&](int n) { return m_State.GetRow(m_State.GetNeighbors().Get(row, n), start); });
  }
  /** Its step reads `find(neighbor)`. */
  template <typename Find>
  RowPlace GetPlace(Index row, Index start, const Find& find) const
  {
    RowPlace place{{},
                   m_State.GetRow(row, start),
                   m_State.GetExistence(row, start),
                   HasStrengths() ? m_InverseStrengths.data() + row * m_Grid.size[0] + start : nullptr};
    for (int n = 0; n < m_Neighborhood; ++n)
      place.read[n] = find(n);
    return place;
  }

  /** Runs a step that projects this dual block, whose step size that is. */
  void RunStep(const RowKernels::Step& step, int block, double size, const RowPass& pass, const RowPlace& place,
               const Run<float>& scratch, const float* upcoming) const;
  /** How much that fetches; see RowWalker::Walk. */
  Index CountFetches(const RowKernels::Step& step, int block) const
  {
    return m_IsFrobenius[block] ? step.fetches : 3 * Index{step.fetches};
  }
  /** Brings the strengths of a row into cache, if there is such a row. */
  void FetchStrengths(Index row) const;

  /** If the steps vary from voxel to voxel, multiplies a window of a row by the scales of the auxiliary fields. */
  virtual void MultiplyByLocalScales(Index /*row*/, const Window& /*window*/, float* /*values*/) const {}

  const RowKernels& m_Kernels;
  RowState m_State;
  Index m_CrossSection;              ///< the rows between neighbours along the last axis
  std::optional<RowWalker> m_Walker; ///< from the first iteration on

private:
  struct Iteration;

  void CopyRow(int component, Index row, float* values) const final;
  /** The group's share of the values of its block. */
  GroupRun GetRun(const Stencil::Group& group, const Run<float>& block) const;

  void StoreImageAdjoint(const std::vector<float>& coefficients, Index row, float* scratch, Field& image) const;
  void PrimalStep(const RowWalker& walker, const SweepSchedule::Task& task, const Iteration& iteration,
                  const Window& window, const float* upcoming, float* scratch);
  void DualStep(const RowWalker& walker, const SweepSchedule::Task& task, const Iteration& iteration,
                const Window& window, const float* upcoming, float* scratch);

  int m_Neighborhood;              ///< the rows that a neighbourhood has on this grid
  std::vector<int> m_FirstDuals;   ///< of each dual block, and then their number
  std::vector<bool> m_IsFrobenius; ///< whether a dual block has the norm that its kernel has built in
};

} // namespace hotv::detail

#endif
