#ifndef hotvCompactStencil_h
#define hotvCompactStencil_h

#include "hotvGrid.h"

namespace hotv::detail
{

/** A second-order differential operator on a voxel and the 18 that share a face or an edge with it, in units of the
 * finest spacing. It is its own adjoint.
 *
 * Each second difference is averaged across the other axes, with the weights (1, 10, 1) / 12. That makes the Laplacian
 * of a harmonic field vanish to fourth order, and the ratio of the two operators close to the dipole kernel. */
struct CompactStencil
{
  static constexpr int Pairs = 9;
  /** One of each pair of opposite neighbours. The first three are the axes. */
  static constexpr std::array<Coordinates, Pairs> Offsets{
      {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}, {1, 1, 0}, {-1, 1, 0}, {1, 0, 1}, {-1, 0, 1}, {0, 1, 1}, {0, -1, 1}}};

  static CompactStencil MakeLaplacian(const Grid& grid);
  /** Laplacian / 3 - (b . grad)^2, for a unit vector b along the axes of the grid. */
  static CompactStencil MakeWave(const Grid& grid, const std::array<double, 3>& fieldDirection);

  /** Its factor for a wave of these angular frequencies. */
  double GetSymbol(const std::array<double, 3>& frequencies) const;
  /** What it multiplies the level of white noise by. */
  double GetNoiseGain() const;

  /** The result is the sum of factor * (ahead + behind - 2 * here) over the pairs. */
  std::array<float, Pairs> factors{};
  /** The offsets in the memory of the grid. */
  std::array<Index, Pairs> strides{};
};

} // namespace hotv::detail

#endif
