#ifndef hotvSampleNoise_h
#define hotvSampleNoise_h

#include "hotvKSpace.h"
#include "hotvSummary.h"

namespace hotv::detail
{

/** The standard deviation of the real part of a sample: from the noise scan, or else from the weakest combinations of
 * the coils in the outer part of k-space. Where those contradict the noise scan they count, and `found` gets a warning.
 */
double EstimateSampleNoise(const KSpace& scan, Summary& found);

} // namespace hotv::detail

#endif
