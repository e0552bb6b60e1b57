#ifndef hotvBackground_h
#define hotvBackground_h

#include "detail/hotvImageSample.h"
#include "hotvNoiseDescription.h"

namespace hotv::detail
{

/** The range in which the uniform background of an image of light or activity lies. */
struct Background
{
  /** Where no light is left: zero, or the value at which counting noise would vanish. */
  double lowest;
  /** The darkest value that the image has over a few voxels. Haze can put that above the background. */
  double darkest;
};

/** Absent if the values go below zero by more than noise does, and that noise is not the noise of counts. */
std::optional<Background> FindBackground(const ImageSample& sample, const NoiseDescription& noise);

} // namespace hotv::detail

#endif
