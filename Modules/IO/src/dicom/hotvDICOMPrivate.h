#ifndef hotvDICOMPrivate_h
#define hotvDICOMPrivate_h

#include "hotvDCMTK.h"
#include "hotvDICOMSlice.h"

#include <set>

// Which private attributes of a source are still true of a slice that is derived from it.
namespace hotv::detail
{

/** Takes out private thumbnails, pixel data and other bulk, which no output keeps. */
void RemovePrivatePictures(DcmDataset& data);

void RemovePrivateAttributes(DcmItem& item);

/** Keeps the blocks of the scanner's maker, less what describes the old values. Returns the creators of the others,
 * of which nothing is known. */
std::set<std::string> KeepMakersAttributes(DcmDataset& data, const DICOMSlice& source);

/** Corrects or removes those that count or place the old voxels. Both grids have the same axes. */
void FollowGrid(DcmDataset& data, const Geometry& before, const Geometry& after);

/** Corrects or removes those that start from the stored values. */
void FollowScaling(DcmDataset& data, const Scaling& before, const Scaling& after);

} // namespace hotv::detail

#endif
