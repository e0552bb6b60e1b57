#ifndef hotvNoiseEstimation_h
#define hotvNoiseEstimation_h

#include "detail/hotvImageSample.h"
#include "detail/hotvNoiseModel.h"
#include "hotvNoiseDescription.h"

namespace hotv::detail
{

/** The level and colour of an image's noise. The level is 0 if there is none above the rounding of single precision. */
NoiseModel EstimateNoise(const ImageSample& sample, int threads);

/** See hotv::DescribeNoise. For uniform noise without time, the level and the colour are those of EstimateNoise. */
NoiseDescription DescribeNoise(const ImageSample& sample, std::optional<int> timeAxis, int threads);

} // namespace hotv::detail

#endif
