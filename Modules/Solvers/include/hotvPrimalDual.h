#ifndef hotvPrimalDual_h
#define hotvPrimalDual_h

#include "hotvDataTerm.h"
#include "hotvLinearOperator.h"
#include "hotvSolverOptions.h"
#include "hotvSummary.h"
#include "hotvSweep.h"

#include <memory>

namespace hotv::detail
{

/** min over u of  G(u) + sum of S(K u) + R(u), but for the regulariser R. Nothing here is owned. */
struct Problem
{
  struct Term
  {
    const LinearOperator* forward;
    const DataTerm* data;
  };

  Grid grid;
  int components = 1;                  ///< of the image u
  const DataTerm* pointwise = nullptr; ///< G, if any
  std::vector<Term> terms;

  /** The noise level in the units of u: what the tolerance and the gap are measured in. */
  double unit = 1;

  /** The voxels over which the distance from the minimiser is averaged; 0 for all. */
  Index activeVoxels = 0;
};

class CoupledTerms;
class StepController;

/** The primal-dual method of Chambolle and Pock, over-relaxed, with adaptive steps for each block.
 *
 * It starts from the sweep's state and leaves the result there. A further Solve with other weights goes on from it. */
class PrimalDual
{
public:
  PrimalDual(Sweep& sweep, Problem problem, int threads);
  ~PrimalDual();

  /** Fills in the weights, iterations, gap, distance and stop reason of the summary. */
  Summary Solve(const std::vector<double>& weights, const SolverOptions& options);

private:
  StepController MakeStepController(const std::vector<double>& weights) const;
  ImageTerms GetImageTerms() const;
  Movement MeasureMovement();

  /** The last iteration of a span is not relaxed, which leaves the duals feasible and damps the swinging. */
  void Iterate(const PerBlock& steps, std::size_t numberOfWeights, int count, bool endsSpan);

  /** Half the movement of the worst slice, on the scale of the image's own. */
  double GetLag(const Movement& movement) const;

  /** Sets the gap and the distance, after a span in which the blocks moved this far. */
  void Assess(const Movement& movement, int span, Summary& summary);

  Sweep& m_Sweep;
  Problem m_Problem;
  std::unique_ptr<CoupledTerms> m_Terms;
};

} // namespace hotv::detail

#endif
