#ifndef hotvFieldLaplacian_h
#define hotvFieldLaplacian_h

#include "hotvEchoCombination.h"

namespace hotv::detail
{

/** The Laplacian of the field, which the background's sources do not enter. */
struct FieldLaplacian
{
  Field laplacian;
  Mask isKnown;  ///< where the whole stencil lies in the domain, and the phase is not ambiguous
  Field weights; ///< the inverse variance of the field, one at the median voxel; negative outside the domain
  /** What white noise in the field would make the Laplacian as rough as it mostly is. */
  double noiseLevel = 0;
  /** Whether the Laplacian is known only up to a constant. */
  bool hasFreeConstant = false;
};

/** The voxels that have their whole CompactStencil in the domain, which must not touch the border of the grid. */
Mask GetInterior(const Mask& domain, const Grid& grid);

/** In parts per million, for a proton frequency in megahertz. The phase needs no unwrapping: each difference is taken
 * to be the one nearest to the slope around it, so a steep field may turn more than half a turn from voxel to voxel. */
FieldLaplacian MeasureLaplacian(CombinedPhase combined, const Mask& domain, double frequency, int threads);

} // namespace hotv::detail

#endif
