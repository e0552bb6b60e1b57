#ifndef hotvDICOMCopies_h
#define hotvDICOMCopies_h

#include "hotvDICOMFourthAxis.h"

namespace hotv::detail
{

/** Drops slices that were exported again under a new UID, and returns their number. They have the times, the labels and
 * the pixels of another. They also have its instance number, unless every volume comes twice. Only those that could be
 * copies have their pixels read. */
std::size_t DropExportedAgain(DICOMPlaces& places);

} // namespace hotv::detail

#endif
