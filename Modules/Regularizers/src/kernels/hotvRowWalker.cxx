#include "hotvRowWalker.h"

namespace hotv::detail
{
namespace
{

/** From one slot to the next, with a vector between them. */
Index GetSlotSize(const RowState::Layout& layout, int slotComponents)
{
  return RoundUp((layout.width + layout.lanes) * slotComponents * layout.channels, CacheLine);
}

} // namespace

RowWalker::RowWalker(const RowState& state, const SweepSchedule::Reads& reads, int slotComponents)
    : m_State(state), m_Schedule(reads, state.GetGrid(), state.GetNeighbors(), state.GetLayout().shape),
      m_SlotFloats(Index{slotComponents} * state.GetLayout().channels),
      m_SlotSize(GetSlotSize(state.GetLayout(), slotComponents)), m_Slots((m_Schedule.numberOfSlots + 2) * m_SlotSize),
      m_FirstSlot(m_Slots.data() + RoundUp(m_SlotFloats * state.GetLayout().lanes, CacheLine))
{
}

Index RowWalker::EstimateMemory(const RowState::Layout& layout, const Grid& grid, int dualBlocks, int slotComponents)
{
  return (SweepSchedule::BoundSlots(grid, layout.shape) + 2) * GetSlotSize(layout, slotComponents) *
             Index{sizeof(float)} +
         grid.GetNumberOfRows() * layout.shape.iterations * (dualBlocks + 1) * Index{sizeof(SweepSchedule::Task) + 8};
}

Index RowWalker::GetFetchStep(Index iterations) const
{
  // Several iterations share the fetching of each row, so they can do it more gently.
  const RowState::Layout& layout = m_State.GetLayout();
  return iterations > 1 && !layout.hasLongRows ? (3 * layout.lanes + 3) / 4 : layout.lanes;
}

} // namespace hotv::detail
