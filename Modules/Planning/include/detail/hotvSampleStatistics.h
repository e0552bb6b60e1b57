#ifndef hotvSampleStatistics_h
#define hotvSampleStatistics_h

#include "hotvField.h"

// Of the values inside the masks of some tiles. All are 0 if there are none.

namespace hotv::detail
{

struct Moments
{
  double mean = 0;
  double spread = 0; ///< the standard deviation
};
Moments GetMoments(std::span<const MaskedField> tiles);

/** The median size of the differences along the rows. */
double GetMedianStep(std::span<const MaskedField> tiles);
/** The smallest positive value if all are multiples of it, and else 0. */
double FindQuantum(std::span<const MaskedField> tiles);
/** The data weight that a seventh of them exceed. */
double GetHighWeight(std::span<const MaskedField> tiles);

/** The mean size of the differences along the rows of a tile's first component. */
double GetActivity(const MaskedField& tile);

} // namespace hotv::detail

#endif
