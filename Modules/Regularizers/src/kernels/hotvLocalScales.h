#ifndef hotvLocalScales_h
#define hotvLocalScales_h

#include "hotvShortFloat.h"
#include "hotvSweepSchedule.h"

#include <functional>
#include <vector>

namespace hotv::detail
{

/** A scale L >= 1 at each voxel for the auxiliary field w of a second-order TGV.
 *
 * At a strong edge w has far to go, and the duals there only have to point the way. In flat regions it is the other
 * way round. Multiplying the scale of w in Schur's test by L lengthens its step, and shortens those of the duals by as
 * much as convergence needs. The second dual block reads w at a voxel and before it along each axis. So the step of w
 * grows by a harmonic mean of L at the voxel and after it, and by no more than L. */
class LocalScales
{
public:
  /** The grid is a normalised one. Its rows are worked on to this width. */
  LocalScales(const Grid& grid, const RowNeighbors& neighbors, Index width, int threads);

  static Index EstimateMemory(const Grid& grid, Index width);

  /** `measure` writes a row of wanted values of L - 1. These are smoothed, and L goes this share of the way to them. */
  void Follow(const std::function<void(Index row, ShortFloat* wanted)>& measure, float share);

  /** L - 1. */
  const ShortFloat* GetExcess(Index row) const { return m_Excess.data() + GetStart(row); }
  /** The factor on the step of w. */
  const ShortFloat* GetGain(Index row) const { return m_Gain.data() + GetStart(row); }

private:
  /** Each row has a value before and after it. */
  Index GetStart(Index row) const { return row * (m_Width + 2) + 1; }
  void ForRows(std::vector<ShortFloat>& written, const std::function<void(Index, ShortFloat*)>& work) const;

  Grid m_Grid;
  const RowNeighbors& m_Neighbors;
  Index m_Width;
  int m_Threads;
  std::vector<ShortFloat> m_Excess;
  std::vector<ShortFloat> m_Gain;
};

} // namespace hotv::detail

#endif
