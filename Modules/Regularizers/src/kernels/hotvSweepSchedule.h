#ifndef hotvSweepSchedule_h
#define hotvSweepSchedule_h

#include "stencil/hotvStencil.h"

#include <array>
#include <cstdint>
#include <vector>

namespace hotv::detail
{

/** A row and the rows beside it: itself, then the one before and the one after along each further axis. */
inline constexpr int NeighborhoodSize = 2 * MaximumAxes - 1;
using Neighborhood = std::array<Index, NeighborhoodSize>;

constexpr int NeighborBefore(int axis)
{
  return 2 * axis - 1;
}

constexpr int NeighborAfter(int axis)
{
  return 2 * axis;
}

/** The rows beside each row of a normalised grid. The number of rows stands for a row beyond the border. */
class RowNeighbors
{
public:
  explicit RowNeighbors(const Grid& grid);

  Index GetOutside() const { return static_cast<Index>(m_Present.size()); }
  Index Get(Index row, int neighbor) const
  {
    return (m_Present[row] >> neighbor & 1) != 0 ? row + m_Offsets[neighbor] : GetOutside();
  }
  void Fetch(Index row) const { __builtin_prefetch(&m_Present[row]); }

private:
  Neighborhood m_Offsets{};
  std::vector<std::uint8_t> m_Present;
};

/** The order in which rows are visited, so that several iterations take one pass over memory and work in place.
 *
 * A row's primal step reads the dual values around it and leaves extrapolated values in a slot. The step of a dual
 * block reads some slots around it. Every step runs as soon as its inputs are ready, while they are still in cache, and
 * a slot is reused as soon as its readers are done. The first iteration leads, tile by tile. Each thread takes one part
 * of the rows; steps that need another part's results wait for later phases. The arithmetic of a step is the same in
 * any schedule, and leaving out the later iterations leaves a valid schedule. */
struct SweepSchedule
{
  static constexpr int Primal = -1;

  struct Task
  {
    Index row;
    std::int16_t iteration;
    std::int16_t block; ///< the dual block to update, or Primal
    /** The row's own slot and, for a dual step, those of its neighbourhood. */
    std::array<std::int32_t, NeighborhoodSize> slots;
  };

  /** A row or slot that a task will probably not find in the cache. */
  struct Miss
  {
    Index task;
    Index index;
    std::int16_t iteration;
    bool isSlot;
  };

  struct Part
  {
    std::vector<Task> tasks;
    std::vector<Miss> misses;
  };

  struct Shape
  {
    int iterations;
    Index tileRows; ///< in one cross-section of a tile
    int parts;
  };

  /** For each dual block, the rows of a neighbourhood that it reads. By symmetry, their primal steps read it. */
  using Reads = std::vector<std::vector<int>>;
  static Reads GetReads(const Stencil& stencil);

  SweepSchedule(const Reads& reads, const Grid& grid, const RowNeighbors& neighbors, const Shape& shape);

  /** An upper bound on numberOfSlots that costs nothing to find. */
  static Index BoundSlots(const Grid& grid, const Shape& shape);

  /** As [phase][part]. A phase starts when all parts of the one before are done. */
  std::vector<std::vector<Part>> phases;
  std::int32_t numberOfSlots = 0;
};

} // namespace hotv::detail

#endif
