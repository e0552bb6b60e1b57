#ifndef hotvTileTrial_h
#define hotvTileTrial_h

#include "detail/hotvImageSample.h"
#include "detail/hotvRiskEstimator.h"

namespace hotv::detail
{

/** A denoising task of a few tiles, from the plainest to the busiest. The sample must have tiles. `prepare`, if
 * given, may change a copy of each, and give it strengths. With an axis of time, the tiles that change most are added.
 */
RiskEstimator::Trial MakeTileTrial(const ImageSample& sample,
                                   const std::function<void(MaskedField&, Field&)>& prepare = {},
                                   std::optional<int> timeAxis = {});

/** Zeroes a probe where the data hold no noise, as in a zeroed background. */
void ClearFill(const Field& data, Field& probe);

/** Leaves only the voxels counted that cross-validation should hold out. Where the data have holes, those are of the
 * holes' shapes, since the best way across a gap depends on its width. */
void ChooseHeldOut(RiskEstimator::Trial& trial, const ImageSample& sample);

} // namespace hotv::detail

#endif
