#ifndef hotvDeconvolve_h
#define hotvDeconvolve_h

#include "detail/hotvDeconvolutionPlan.h"
#include "hotvModelOptions.h"
#include "hotvPointSpreadFunction.h"

namespace hotv
{

/** As a lower bound, this keeps deconvolution from looking for a background. */
inline constexpr double NoBackground = std::numeric_limits<double>::lowest();

/** The minimiser of
 *
 *     S(k * u) + R(u),  by default with  S(v) = |v - f|^2 / 2,
 *
 * for the point spread function k. The unknown u is larger than the image by as much as k reaches, so nothing is
 * assumed of what lies beyond the border, and the border does not ring. That margin is limited to 16 voxels or a
 * quarter of the image's length, whichever is more. The result is the image's own part of u. Each component is blurred
 * alike. Voxels that are outside the mask or not finite give no data, and keep their values. Throws hotv::Error for
 * unusable input.
 *
 * With none of the weights, the noise level and the noise model, the noise is described from the data. For the level r
 * at a voxel, relative to the description's own, S then counts 1 / r^2 there and R counts 1 / r.
 *
 * Automatic weights minimise an estimate of the error. With them and no lower bound, data that look like light or
 * activity are held above their background. If no such image explains them, the misfit counts as noise. The summary's
 * findings are "background", which is that bound, and "result_noise", which is how uncertain a voxel of the result
 * is, where that exceeds the noise of the data. The tolerance then counts in it. */
ModelResult Deconvolve(const MaskedField& image, const PointSpreadFunction& psf, const ModelOptions& options = {});

} // namespace hotv

#endif
