#ifndef hotvDICOMAcquisition_h
#define hotvDICOMAcquisition_h

#include "hotvDICOMFourthAxis.h"

namespace hotv::detail
{

/** What the attributes say, with a side-car of what the next program needs under the names of BIDS. `keepsSlices` is
 * false if the stack is resampled. */
Acquisition DescribeAcquisition(const DICOMPlaces& places, const FourthAxis& axis, bool keepsSlices);

} // namespace hotv::detail

#endif
