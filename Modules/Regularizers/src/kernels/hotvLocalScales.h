#ifndef hotvLocalScales_h
#define hotvLocalScales_h

#include "detail/hotvBuffer.h"
#include "hotvShortFloat.h"
#include "hotvSweepSchedule.h"

#include <functional>

namespace hotv::detail
{

/** A scale L >= 1 at each voxel for the auxiliary field w of a second-order TGV.
 *
 * At a strong edge w has far to go, and the duals there only have to point the way. In flat regions it is the other
 * way round. So the step of the second dual block is divided by L. That block reads w at a voxel and before it along
 * each axis. By Schur's test, the step of w may then grow by a harmonic mean of L at the voxel and after it. */
class LocalScales
{
public:
  /** The grid is a normalised one. Its rows are worked on to this width. */
  LocalScales(const Grid& grid, const RowNeighbors& neighbors, Index width, int threads);

  static Index EstimateMemory(const Grid& grid, Index width);

  /** `measure` writes a row of wanted values of L - 1. These are then smoothed. */
  void Set(const std::function<void(Index row, ShortFloat* wanted)>& measure);

  /** 1 / L. */
  const ShortFloat* GetInverse(Index row) const { return m_Inverse + GetStart(row); }
  /** The factor on the step of w. */
  const ShortFloat* GetGain(Index row) const { return m_Gain + GetStart(row); }
  /** Brings both into cache, if there is such a row. */
  void Fetch(Index row) const
  {
    for (Index x = 0; row < m_Rows && x < m_Width; x += 32)
    {
      __builtin_prefetch(GetGain(row) + x, 0, 2);
      __builtin_prefetch(GetInverse(row) + x, 0, 2);
    }
  }

private:
  /** Each row has a value before and after it. */
  Index GetStart(Index row) const { return row * (m_Width + 2) + 1; }
  void ForRows(ShortFloat* written, const std::function<void(Index, ShortFloat*)>& work) const;

  Grid m_Grid;
  const RowNeighbors& m_Neighbors;
  Index m_Rows;
  Index m_Width;
  int m_Threads;
  Buffer m_Memory;
  ShortFloat* m_Inverse;
  ShortFloat* m_Gain;
};

} // namespace hotv::detail

#endif
