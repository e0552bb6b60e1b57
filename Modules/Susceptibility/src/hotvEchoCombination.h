#ifndef hotvEchoCombination_h
#define hotvEchoCombination_h

#include "hotvField.h"

namespace hotv::detail
{

/** The phase that the field alone gives in some time, but for whole turns. */
struct CombinedPhase
{
  Field phase;
  double time = 0;        ///< seconds
  Field weights;          ///< in proportion to its inverse variance
  bool isBipolar = false; ///< whether an alternation of the echoes was taken out
};

/** Fits offset + frequency * time to the echoes, each weighted by its squared magnitude. The coil's offset is smooth,
 * so it is smoothed before the last fit, which spares most of the noise of fitting it at each voxel.
 *
 * The fields have a component for each echo, and are finite. `magnitude` may have one, or none. The times increase,
 * and the mask does not touch the border of the grid. */
CombinedPhase CombineEchoes(Field phase, const Field& magnitude, const std::vector<double>& times, const Mask& mask,
                            int threads);

} // namespace hotv::detail

#endif
