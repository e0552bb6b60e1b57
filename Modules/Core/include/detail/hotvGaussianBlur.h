#ifndef hotvGaussianBlur_h
#define hotvGaussianBlur_h

#include "hotvField.h"

namespace hotv::detail
{

/** Blurs along the first three axes, with zeros around the grid, so it is its own adjoint. The full width at half
 * maximum is in the unit of the spacing. It fills all components of the target. The work field has the target's shape,
 * and may be the source. */
void BlurByGaussian(const Field& source, double width, Field& target, Field& work, int threads);
Field BlurByGaussian(Field field, double width, int threads = 0);

/** The voxels that it reaches, at this spacing. */
Index GetGaussianRadius(double width, double spacing);

} // namespace hotv::detail

#endif
