#ifndef hotvNoiseEstimation_h
#define hotvNoiseEstimation_h

#include "detail/hotvImageSample.h"
#include "detail/hotvNoiseModel.h"

namespace hotv::detail
{

/** The level and colour of an image's noise. The level is 0 if there is none above the rounding of single precision. */
NoiseModel EstimateNoise(const ImageSample& sample, int threads);

} // namespace hotv::detail

#endif
