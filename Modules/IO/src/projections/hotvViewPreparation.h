#ifndef hotvViewPreparation_h
#define hotvViewPreparation_h

#include "hotvProjections.h"
#include "hotvTiltSeriesReader.h"

namespace hotv::detail
{

/** Turns the views of a microscope, which have no flat field, into ray sums that are aligned about an axis along y. It
 * reads them all, and the first channel sets the geometry of the others. The frames are changed as they are read. */
TiltSeriesCorrections PrepareViews(std::vector<Projections>& channels, const std::vector<double>& angles,
                                   const TiltSeriesFiles& files);

/** With the two axes of each frame exchanged. */
Frames TransposeFrames(const Frames& frames);

} // namespace hotv::detail

#endif
