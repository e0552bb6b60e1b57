#ifndef hotvProblem_h
#define hotvProblem_h

#include "hotvDataTerm.h"
#include "hotvLinearOperator.h"

#include <vector>

namespace hotv::detail
{

/** min over u of  G(u) + sum of S(K u) + R(u), but for the regulariser R. Nothing here is owned. */
struct Problem
{
  struct Term
  {
    const LinearOperator* forward; ///< null for the identity
    const DataTerm* data;
    double norm = 0; ///< of the operator, if it is known already
  };

  Grid grid;
  int components = 1;                  ///< of the image u
  const DataTerm* pointwise = nullptr; ///< G, if any
  std::vector<Term> terms;
  /** The noise level in the units of u: what the tolerance and the gap are measured in. */
  double unit = 1;
  /** The voxels over which the distance from the minimiser is averaged; 0 for all. */
  Index activeVoxels = 0;
  /** Which they are, if others move too. It is heeded where there are terms. */
  const Mask* active = nullptr;

  /** Whether the data term is the squared distance of the image itself from the data. */
  bool IsQuadratic() const
  {
    const bool isIdentity = terms.size() == 1 && terms[0].forward == nullptr && pointwise == nullptr;
    const DataTerm* only = isIdentity ? terms[0].data : (terms.empty() ? pointwise : nullptr);
    return only != nullptr && only->GetQuadraticTarget() != nullptr;
  }
};

} // namespace hotv::detail

#endif
