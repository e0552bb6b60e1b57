#ifndef hotvSolver_h
#define hotvSolver_h

#include "detail/hotvProblem.h"
#include "detail/hotvStepConstants.h"
#include "detail/hotvSweep.h"
#include "hotvSolverOptions.h"
#include "hotvSummary.h"

#include <memory>

namespace hotv::detail
{

class CoupledTerms;
class ImageMetric;
class PairController;
class StepController;

/** The three algorithms, over-relaxed and with adaptive steps for each block.
 *
 * With x = (u, w), A = (D, K), dual variables y and dual steps S, each of them is the iteration
 *
 *     x' = x - inverse(M) A* y,   y' = prox(y + S A (2 x' - x))
 *
 * in a metric M of its own. The primal-dual method has a diagonal M, which lets it take the pointwise term into the
 * first half. Eliminating the split variables from ADMM leaves any M >= A* S A, and from Douglas-Rachford any
 * M >= inverse(T) + A* S A; equality would be their forms without a preconditioner. So all three run on one sweep.
 *
 * It starts from the sweep's state and leaves the result there. A further Solve with other weights goes on from it. */
class Solver
{
public:
  /** It keeps the algorithm, the preconditioner and the threads of these options. */
  Solver(Sweep& sweep, Problem problem, const SolverOptions& options);
  ~Solver();

  /** Fills in the algorithm, weights, iterations, gap, distance and stop reason of the summary. A `twin` is a solver of
   * the same problem with other data. It takes the very same steps, so the two results differ by the data alone. */
  Summary Solve(const std::vector<double>& weights, const SolverOptions& options, Solver* twin = nullptr);

  /** Whether the image steps in Fourier space. */
  static bool HasMetric(const SolverOptions& options);

  /** The bytes that a solver takes beside its sweep. The terms behind operators have this many values in all. */
  static Index EstimateMemory(const Grid& grid, int components, Index measurements, bool hasPointwise,
                              int numberOfWeights, const SolverOptions& options);

private:
  StepController MakeStepController(const std::vector<double>& weights) const;
  /** Makes the controller for these weights, and starts the auxiliary field if it is a PairController. */
  void Begin(const std::vector<double>& weights, Solver* twin);
  ImageTerms GetImageTerms() const;
  Movement MeasureMovement();
  /** The steps of the next span, with the metric set to match them. */
  Steps PrepareSpan(const StepController& controller);
  /** The steps of each iteration of the span before the look of this number. The last is not relaxed, which leaves the
   * duals feasible and damps the swinging. Paired steps need that only if the look may end the run. */
  std::vector<Steps> PlanSpan(int look, int iterations, int span, bool isLast, Solver* twin);
  void Iterate(std::span<const Steps> steps);
  /** Half the movement of the worst slice, on the scale of the image's own. */
  double GetLag(const Movement& movement) const;
  /** Sets the gap and the distance, after a span in which the blocks moved this far. It may leave the gap if the
   * distance is beyond the tolerance. */
  void Assess(const Movement& movement, int span, double tolerance, Summary& summary);
  void Adapt(Movement moved, int iterations, int span);

  Sweep& m_Sweep;
  Problem m_Problem;
  Algorithm m_Algorithm;
  ProblemKind m_Kind;
  StepConstants m_Constants;
  double m_Curvature = 0;                ///< of the data terms, as the image feels it
  std::unique_ptr<ImageMetric> m_Metric; ///< if it is not diagonal
  std::unique_ptr<CoupledTerms> m_Terms;
  std::size_t m_NumberOfWeights;
  /** A solve has one of these two. */
  std::unique_ptr<StepController> m_Controller;
  std::unique_ptr<PairController> m_Pairs;
};

} // namespace hotv::detail

#endif
