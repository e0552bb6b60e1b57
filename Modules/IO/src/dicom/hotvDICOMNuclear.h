#ifndef hotvDICOMNuclear_h
#define hotvDICOMNuclear_h

#include "hotvDCMTK.h"
#include "hotvDICOMSlice.h"

namespace hotv::detail
{

/** Turns the attributes of the first slice into those of a file of nuclear medicine that has all slices as its frames.
 * `sources` has the nearest source slice of each. On the source's grid the frames are in its order, and otherwise in
 * that of the image. */
void JoinNuclearFrames(DcmDataset& data, const Geometry& geometry, bool isSameGrid,
                       const std::vector<const DICOMSlice*>& sources);

} // namespace hotv::detail

#endif
