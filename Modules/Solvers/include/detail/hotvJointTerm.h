#ifndef hotvJointTerm_h
#define hotvJointTerm_h

#include "hotvField.h"

namespace hotv::detail
{

/** Steps the image together with the only term of a problem, a PreconditionedTerm, in the transforms that the term
 * takes anyway. It stands in for the Fourier preconditioner of ADMM and Douglas-Rachford. */
class JointTerm
{
public:
  virtual ~JointTerm() = default;

  /** Until the next call, the image's metric must be at least  ridge + sum of c_i A_i* A_i  over the regulariser's
   * blocks, plus what the term needs. */
  virtual void BeginSpan(const std::vector<double>& coefficients, double ridge) = 0;

  /** Replaces the image's share of D* v by its descent u - u', within the mask. Then it steps the term at 2 u' - u. */
  virtual void Descend(Field& force, double relaxation) = 0;
};

} // namespace hotv::detail

#endif
