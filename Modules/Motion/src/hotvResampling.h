#ifndef hotvResampling_h
#define hotvResampling_h

#include "hotvField.h"

namespace hotv::detail
{

/** To another size over the same extent: linearly, and under a wider tent where it shrinks. */
Field Resize(Field field, const Coordinates& size, int threads);

/** image(x + flow(x)), by cubic convolution. `inside` receives 0 where that point lies outside, and else 1. */
Field Warp(const Field& image, const Field& flow, Field& inside, int threads);

/** The median of three along each axis in turn. It leaves ramps as they are. */
void RemoveSpikes(Field& field, int threads);

} // namespace hotv::detail

#endif
