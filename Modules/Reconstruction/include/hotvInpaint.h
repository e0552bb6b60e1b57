#ifndef hotvInpaint_h
#define hotvInpaint_h

#include "detail/hotvDataPreparation.h"
#include "hotvDenoise.h"

namespace hotv
{

/** Fills the holes of an image: the voxels where `holes`, if given, is not zero, and those that are not finite. By
 * default the others are kept exactly, and the result has the least R(u); the ratios of the weights are those that best
 * fill holes of the same shapes elsewhere in the image. With a noise model, the rest is denoised too. Voxels outside
 * the mask take no part. Throws hotv::Error for unusable input, or if nothing but holes is left. */
ModelResult Inpaint(MaskedField image, const Mask& holes = {}, const ModelOptions& options = {});

namespace detail
{

/** Throws hotv::Error if there are voxels inside the mask, and none of them has data. */
void RequireData(const MaskedField& image);

} // namespace detail

} // namespace hotv

#endif
