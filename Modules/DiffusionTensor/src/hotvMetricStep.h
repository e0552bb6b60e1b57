#ifndef hotvMetricStep_h
#define hotvMetricStep_h

#include "detail/hotvDataTerm.h"

namespace hotv::detail
{

/** Replaces each tensor v of the run by the solution of (1 + step H) x = v + step pull, and marks those that are then
 * not positive semi-definite. `curvature` and `pull` are as in Quadratic. The marks need room for a multiple of 16. */
void StepInMetric(const Run<float>& run, const Field& curvature, const Field& pull, float step, float* isIndefinite);

} // namespace hotv::detail

#endif
