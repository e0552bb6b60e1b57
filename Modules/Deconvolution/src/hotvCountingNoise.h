#ifndef hotvCountingNoise_h
#define hotvCountingNoise_h

#include "detail/hotvImageSample.h"
#include "hotvNoiseDescription.h"
#include "hotvPointSpreadFunction.h"

namespace hotv::detail
{

/** For white noise that seemed to have one level. Small bright spots fill no region in which their noise could be seen,
 * but behind a wide PSF the finest differences hold noise alone, voxel by voxel. If that grows with the value, this
 * sets the law. */
void FindNoiseOfSpots(const ImageSample& sample, const PointSpreadFunction& psf, NoiseDescription& noise);

} // namespace hotv::detail

#endif
