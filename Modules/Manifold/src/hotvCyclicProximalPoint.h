#ifndef hotvCyclicProximalPoint_h
#define hotvCyclicProximalPoint_h

#include "hotvDenoiseOnManifold.h"

namespace hotv::detail
{

/** Replaces the values inside the mask, for one weight (TV) or two (TGV). The unit is that of the tolerance. */
Summary MinimizeOnManifold(Manifold manifold, MaskedField& image, const std::vector<double>& weights, double unit,
                           const SolverOptions& options);

} // namespace hotv::detail

#endif
