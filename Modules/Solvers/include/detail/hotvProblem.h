#ifndef hotvProblem_h
#define hotvProblem_h

#include "detail/hotvDataTerm.h"
#include "detail/hotvPreconditionedTerm.h"
#include "detail/hotvStepConstants.h"
#include "hotvLinearOperator.h"

#include <optional>
#include <vector>

namespace hotv::detail
{

class JointTerm;

/** min over u of  G(u) + sum of S(K u) + R(u), but for the regulariser R. Nothing here is owned. */
struct Problem
{
  struct Term
  {
    const LinearOperator* forward; ///< null for the identity
    const DataTerm* data;
    double norm = 0; ///< of the operator, if it is known already
    /** If given, it is the whole term, and the other members are null. Only the first term may have one. */
    PreconditionedTerm* preconditioned = nullptr;
  };

  Grid grid;
  int components = 1;                  ///< of the image u
  const DataTerm* pointwise = nullptr; ///< G, if any
  std::vector<Term> terms;
  /** The noise level in the units of u: what the tolerance and the gap are measured in. */
  double unit = 1;
  /** The voxels over which the distance from the minimiser is averaged; 0 for all. */
  Index activeVoxels = 0;
  /** Which they are, as ones among zeros, if others move too. It is heeded where there are terms. */
  const Mask* active = nullptr;
  /** Whether the regulariser is an infimal convolution, between whose parts the image drifts slowly. */
  bool hasParts = false;
  /** For a problem that is none of the kinds that its terms show. */
  std::optional<ProblemKind> kind = {};
  /** If known, the expected RMS distance of the start from the minimiser, in the units of u. An image that starts
   * slowly would otherwise seem to have arrived. */
  double startDistance = 0;
  /** Beside `active`: what each component of u is multiplied by to give the image whose distance counts. */
  const std::vector<double>* componentScales = nullptr;
  /** Whether no term moves or reads the image outside the mask of the regulariser. */
  bool restsOutside = false;
  /** Whether a further solve goes on with the steps that the last one ended with. The first steps are made for a long
   * way, and would set a state swinging that is near its minimiser. */
  bool keepsSteps = false;
  /** If given, it takes the steps of the image and of the only term. That needs options with a Solver::HasMetric. */
  JointTerm* joint = nullptr;
};

} // namespace hotv::detail

#endif
