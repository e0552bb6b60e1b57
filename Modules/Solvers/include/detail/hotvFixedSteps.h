#ifndef hotvFixedSteps_h
#define hotvFixedSteps_h

#include "detail/hotvSweep.h"

namespace hotv::detail
{

/** For a model that runs a sweep by itself: steps that meet the bound of diagonal preconditioning, if the image and
 * the auxiliary fields are to move about this far. They are not relaxed. */
Steps MakeFixedSteps(const Sweep& sweep, const std::vector<double>& weights, double imageTravel, double otherTravel);

} // namespace hotv::detail

#endif
