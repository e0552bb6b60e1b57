#ifndef hotvGridAlignment_h
#define hotvGridAlignment_h

#include "detail/hotvImageHeader.h"

namespace hotv::detail
{

/** How the voxels of one grid pair with those of a reference grid. */
struct GridAlignment
{
  /** The grid's axis that runs along each spatial axis of the reference, and whether it runs the other way. */
  std::array<unsigned, 3> axes{0, 1, 2};
  std::array<bool, 3> flipped{};
  /** The largest distance between paired voxels, in units of the reference's smallest spacing. Time counts in steps. */
  double distance = 0;

  bool Reorders() const { return axes != GridAlignment().axes || flipped != GridAlignment().flipped; }
};

/** The order and directions of axes that put the grid within half a voxel of the reference. Failing that, or if
 * `mayReorder` is false, voxels pair by index. Empty if the sizes do not allow that either. */
std::optional<GridAlignment> AlignGrids(const Geometry& grid, const Geometry& reference, bool mayReorder = true);

/** Copies pixels from a grid of the given size into the reference's order. */
void CopyAligned(const void* source, const Index4& size, std::size_t bytesPerPixel, const GridAlignment& alignment,
                 void* target);

/** "128 x 128 x 64" */
std::string DescribeSize(const Index4& size);

} // namespace hotv::detail

#endif
