#ifndef hotvGrid_h
#define hotvGrid_h

#include <array>
#include <cstdint>
#include <utility>

namespace hotv
{

using Index = std::int64_t;

inline constexpr int MaximumAxes = 4;

/** A position, offset or size along each axis. */
using Coordinates = std::array<Index, MaximumAxes>;

/** A regular grid of one to four axes. The first axis runs fastest in memory; unused axes have length one. */
struct Grid
{
  Coordinates size{1, 1, 1, 1};
  std::array<double, MaximumAxes> spacing{1, 1, 1, 1};

  Index GetNumberOfVoxels() const { return size[0] * GetNumberOfRows(); }

  /** A row is a line of voxels along the first axis. */
  Index GetNumberOfRows() const { return size[1] * size[2] * size[3]; }

  /** The number of axes that are longer than one voxel. */
  int GetNumberOfAxes() const;

  /** The distance in memory between neighbours along an axis. */
  Index GetStride(int axis) const;

  Index ToOffset(const Coordinates& at) const
  {
    return at[0] + size[0] * (at[1] + size[1] * (at[2] + size[2] * at[3]));
  }
  Coordinates ToCoordinates(Index offset) const;
  bool Contains(const Coordinates& at) const;

  /** The grid as the discrete models see it: the same voxels in the same order, with axes of length one moved to the
   * end and the spacing divided by its smallest value. */
  Grid Normalized() const;

  /** Throws hotv::Error unless sizes and spacings are positive and the voxels can be counted in an Index. */
  void Validate() const;
};

/** A block of a grid. */
struct Box
{
  Coordinates start{0, 0, 0, 0};
  Coordinates size{1, 1, 1, 1};
};

inline Coordinates Add(const Coordinates& a, const Coordinates& b)
{
  return {a[0] + b[0], a[1] + b[1], a[2] + b[2], a[3] + b[3]};
}

/** Calls `visit` with the first voxel of each row of a block of this size, in memory order. */
template <typename Visit>
void ForEachRow(const Coordinates& size, Visit&& visit)
{
  for (Index t = 0; t < size[3]; ++t)
    for (Index z = 0; z < size[2]; ++z)
      for (Index y = 0; y < size[1]; ++y)
        visit(Coordinates{0, y, z, t});
}

/** Calls `visit` with each voxel of a block of this size, in memory order. */
template <typename Visit>
void ForEachVoxel(const Coordinates& size, Visit&& visit)
{
  ForEachRow(size,
             [&](Coordinates at)
             {
               for (; at[0] < size[0]; ++at[0])
                 visit(std::as_const(at));
             });
}

} // namespace hotv

#endif
