#ifndef hotvChangesInTime_h
#define hotvChangesInTime_h

#include "hotvField.h"

namespace hotv::detail
{

/** How much of the variation along time neighbouring voxels have in common. It is about one for white noise. */
double MeasureSharedChange(const MaskedField& series, int timeAxis);

/** The number of voxels at which a region of the data departs from its mean over time by far more than noise would, and
 * the result keeps less than half of that. `levels` are those of the noise, in any unit, or have no components. */
Index CountFlattenedChanges(const MaskedField& data, const Field& result, const Field& levels, int timeAxis,
                            int threads);

} // namespace hotv::detail

#endif
