#ifndef hotvSidecarGrid_h
#define hotvSidecarGrid_h

#include "detail/hotvImageHeader.h"

namespace hotv::detail
{

/** A JSON side-car of an image on one grid, made true of an image on another. Entries that name an axis follow it,
 * those that count voxels are scaled, and those that no longer hold are left out. */
std::string FollowGrid(const std::string& sidecar, const Geometry& before, const Geometry& after);

} // namespace hotv::detail

#endif
