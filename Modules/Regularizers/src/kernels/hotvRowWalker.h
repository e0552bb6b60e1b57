#ifndef hotvRowWalker_h
#define hotvRowWalker_h

#include "detail/hotvBuffer.h"
#include "detail/hotvThreads.h"
#include "hotvFetchQueue.h"
#include "hotvRowState.h"

namespace hotv::detail
{

/** Runs the steps of a schedule on a RowState, and holds their slots. */
class RowWalker
{
public:
  /** A slot has so many components in each channel. */
  RowWalker(const RowState& state, const SweepSchedule::Reads& reads, int slotComponents);

  static Index EstimateMemory(const RowState::Layout& layout, const Grid& grid, int dualBlocks, int slotComponents);

  /** From this voxel of it on. The vector before a slot is zero. */
  float* GetSlot(Index slot, Index start = 0) const { return m_FirstSlot + slot * m_SlotSize + start * m_SlotFloats; }
  /** One that no task has, and that stays zero. */
  Index GetEmptySlot() const { return m_Schedule.numberOfSlots; }

  /** See RowPass::fetchStep, in a pass of so many iterations. */
  Index GetFetchStep(Index iterations) const;

  /** One pass of so many iterations, which calls `step(task, window, upcoming, scratch)`. The primal step and the dual
   * ones fetch so many vectors for each of a channel. If `goesOn`, it is also called for the primal tasks of the next
   * iteration, when the duals around their rows are final and still in cache. */
  template <typename Step>
  void Walk(Index iterations, bool goesOn, const std::vector<Index>& fetches, const Step& step) const
  {
    const int parts = m_State.GetLayout().shape.parts;
    for (Index phase = 0; phase < std::min(2 * iterations + (goesOn ? 1 : 0), std::ssize(m_Schedule.phases)); ++phase)
      ParallelFor(parts, parts,
                  [&](Index part) { Walk(m_Schedule.phases[phase][part], iterations, goesOn, fetches, step); });
  }

private:
  template <typename Step>
  void Walk(const SweepSchedule::Part& part, Index iterations, bool goesOn, const std::vector<Index>& fetches,
            const Step& step) const
  {
    const RowState::Layout& layout = m_State.GetLayout();
    Buffer scratch(layout.scratchSize);
    const Index perCacheLine = CacheLine / layout.lanes * layout.channels * GetFetchStep(iterations);
    const auto locate = [&](const SweepSchedule::Miss& miss)
    {
      const Window window =
          m_State.GetWindow(miss.isSlot && m_State.SkipsOutside() ? part.tasks[miss.task].row : miss.index);
      return miss.isSlot ? std::span<const float>(GetSlot(miss.index, window.start), window.width * m_SlotFloats)
                         : std::span<const float>(m_State.GetRow(miss.index, window.start),
                                                  window.width * layout.floatsPerVoxel);
    };
    FetchQueue queue(part.misses, static_cast<int>(iterations), locate);

    for (Index position = 0; position < std::ssize(part.tasks); ++position)
    {
      const SweepSchedule::Task& task = part.tasks[position];
      __builtin_prefetch(&task + 16);
      m_State.FetchIndices(part.tasks[std::min(position + 8, std::ssize(part.tasks) - 1)].row);
      if (task.iteration >= iterations && !(goesOn && task.block == SweepSchedule::Primal))
        continue;
      const Window window = m_State.GetWindow(task.row);
      const float* upcoming =
          task.iteration < iterations
              ? queue.Take(position, fetches[task.block + 1] * perCacheLine * window.width / CacheLine)
              : nullptr;
      step(task, window, upcoming != nullptr ? upcoming : m_State.GetRow(task.row, window.start), scratch.data());
    }
  }

  const RowState& m_State;
  SweepSchedule m_Schedule;
  Index m_SlotFloats; ///< for each voxel
  Index m_SlotSize;
  Buffer m_Slots;
  float* m_FirstSlot;
};

} // namespace hotv::detail

#endif
