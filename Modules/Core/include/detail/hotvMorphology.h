#ifndef hotvMorphology_h
#define hotvMorphology_h

#include "hotvField.h"

#include <optional>

// On masks of zeros and ones with an entry for each voxel. Distances add up along the axes, in the grid's spacing, and
// the border of the grid is no edge of a mask.

namespace hotv::detail
{

/** The voxels that have no outside within this distance. */
Mask Erode(Mask mask, const Grid& grid, double distance);
Mask Dilate(Mask mask, const Grid& grid, double distance);

/** Voxels are connected by their faces. */
Mask KeepLargestPiece(const Mask& mask, const Grid& grid);
/** Adds all that is not connected to the border of the grid. Axes of length one have none. */
Mask FillCavities(Mask mask, const Grid& grid);
/** Adds the pieces of the outside that have no more than this volume. */
Mask FillSpecks(Mask mask, const Grid& grid, double volume);

/** The largest piece of a mask, cut off from what hangs on by bridges thinner than twice this distance, with its
 * cavities filled. A mask that is itself that thin is not cut. */
Mask ExtractBody(const Mask& mask, const Grid& grid, double distance);

/** Absent for a mask of zeros. */
std::optional<Box> GetBoundingBox(const Mask& mask, const Grid& grid);

/** Copies a box of one mask to the voxels of another that begin at `targetStart`. */
void CopyBox(const Mask& source, const Grid& sourceGrid, const Box& box, Mask& target, const Grid& targetGrid,
             const Coordinates& targetStart = {});

} // namespace hotv::detail

#endif
