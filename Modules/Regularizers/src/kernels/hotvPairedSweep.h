#ifndef hotvPairedSweep_h
#define hotvPairedSweep_h

#include "hotvLocalScales.h"
#include "hotvTunedSweep.h"

namespace hotv::detail
{

/** A second-order TGV, which has a faster iteration for denoising beside the ordinary one.
 *
 * With p the dual of grad u - w and q that of E w, the unknowns form a chain u - p - w - q. Its middle link involves no
 * neighbours, so w and p can solve for each other at each voxel. With the data f, the steps are
 *
 *     w' = w + T_w (p' - E* q),                 p' = project(p + S_p (grad u - w')),
 *     u' = u + T_u (f - u' - grad* (2 p' - p)),  q' = project(q + S_q E (2 w' - w)),
 *
 * and all four are then relaxed. This is a proximal point method, as the ordinary iteration is. But it converges as
 * soon as T_u S_p |grad|^2 <= 1 and T_w S_q |E|^2 <= 1. So the two pairs do not share one limit, and w can take long
 * steps at an edge without holding back p. */
class PairedSweep final : public TunedSweep
{
public:
  /** The grid is a normalised one. Other stencils than that of TGV may share its kernels, but not its steps. */
  static bool Suits(const Stencil& stencil, const RowKernels& kernels, const Grid& grid);

  using TunedSweep::TunedSweep;

  static Index EstimateMemory(const Stencil& stencil, const RowKernels& kernels, const Domain& domain);

  void Iterate(std::span<const Steps> steps, const ImageTerms& terms, Field* extrapolated) override;
  bool CanPair() const override { return true; }
  void StartAtEdges(double threshold, double share) override;
  void AdaptLocalSteps(double factor) override;
  void ShareLocalSteps(const Sweep& leader) override;

private:
  struct Iteration;

  void DivideByLocalScales(Index row, float* values) const override;
  void MultiplyByLocalScales(Index row, const Window& window, float* values) const override;

  Iteration MakeIteration(const Steps& steps, Index fetchStep, bool leads) const;
  void Step(const RowWalker& walker, const SweepSchedule::Task& task, const Iteration& iteration, const Field& target,
            const Window& window, const float* upcoming, float* scratch) const;
  /** The outer steps of other rows read p beyond the window of this one, where they must find zeros. */
  void ClearBeyondWindow(const RowWalker& walker, const SweepSchedule::Task& task) const;

  std::shared_ptr<LocalScales> m_Scales;
  bool m_WalksInPairs = false;
};

} // namespace hotv::detail

#endif
