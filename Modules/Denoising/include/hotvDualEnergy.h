#ifndef hotvDualEnergy_h
#define hotvDualEnergy_h

#include "hotvDenoise.h"

namespace hotv
{

/** Denoises the two scans of dual-energy CT together. The image has them as its components A and B, and the result
 * minimises
 *
 *     |A - A0|_1 + |B - B0|_1 + TGV(A - B) + TGV(B),
 *
 * so the anatomy is paid for once, and the contrast agent in A - B has weights of its own. The four weights are the two
 * of the difference, then the two of B. The options take no regulariser. Their noise is impulse, which keeps contrast,
 * or Gaussian, for squared distances. Throws hotv::Error for unusable input. */
ModelResult DenoiseDualEnergy(const MaskedField& scans, const ModelOptions& options = {});

namespace detail
{

struct DualEnergyPlan : DenoisingPlan
{
  DualEnergyPlan(const ImageSample& sample, const ModelOptions& given);
};

} // namespace detail

} // namespace hotv

#endif
