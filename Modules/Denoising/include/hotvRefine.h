#ifndef hotvRefine_h
#define hotvRefine_h

#include "detail/hotvNoiseModel.h"
#include "hotvNoiseDescription.h"

namespace hotv
{

/** A second stage of denoising, which filters the noisy image again and takes a first result as its pilot. It is no
 * part of Bredies and Holler's review, and its result minimises nothing.
 *
 * It is the mean of two estimates: Wiener shrinkage in sliding blocks of the cosine transform, with the pilot's power
 * as that of the signal, and non-local means with the pilot's patches. Components are refined one by one. Voxels that
 * are outside the mask or not finite keep their values, and those of data weight zero the pilot's. Throws hotv::Error
 * for unusable input. */
Field Refine(const MaskedField& image, const Field& pilot, const NoiseDescription& noise, int threads = 0);

namespace detail
{

/** The same for finite values, with the levels over that of the colour as one component, or none. */
Field RefineAtLevels(const MaskedField& image, const Field& pilot, const NoiseModel& color, const Field& levels,
                     int threads);

/** The Wiener shrinkage alone, for detail that lies far above the noise. No two patches of such an image are alike, and
 * blocks are tapered, since they know their middle better than their rim. The last `together` components, which are at
 * least one, are those of one vector. They share their gains, so their basis does not matter. */
Field ShrinkAtLevels(const MaskedField& image, const Field& pilot, const NoiseModel& color, const Field& levels,
                     int together, int threads);

/** The voxels along each axis that have a say, in an image with so many axes. */
Index GetRefinementReach(int axes);

/** An upper estimate of the bytes that RefineAtLevels takes. */
Index EstimateRefinementMemory(const Grid& grid, int components, int threads, int together = 1);

} // namespace detail

} // namespace hotv

#endif
