#include "hotvSweepSchedule.h"

#include "hotvStencilPattern.h"

#include <algorithm>
#include <cmath>
#include <span>
#include <utility>

namespace hotv::detail
{
namespace
{

using Reads = SweepSchedule::Reads;
using Task = SweepSchedule::Task;
constexpr int Primal = SweepSchedule::Primal;

/** The length of the equal tiles, at most `limit` long, that cover an axis. */
Index EvenTile(Index length, Index limit)
{
  const Index tiles = (length + limit - 1) / limit;
  return (length + tiles - 1) / tiles;
}

/** Tiles cut the inner axes, and run the whole length of the last one. Returns their extent along axes 1 and 2. */
std::pair<Index, Index> GetTile(const Grid& grid, Index tileRows)
{
  if (grid.size[2] == 1)
    return {grid.size[1], 1};
  if (grid.size[3] == 1)
    return {EvenTile(grid.size[1], tileRows), grid.size[2]};
  const Index depth = EvenTile(grid.size[2], std::max<Index>(1, std::lround(std::sqrt(tileRows))));
  return {EvenTile(grid.size[1], std::max<Index>(1, tileRows / depth)), depth};
}

std::vector<Index> OrderRows(const Grid& grid, Index tileRows)
{
  const auto [height, depth] = GetTile(grid, tileRows);
  std::vector<Index> order;
  order.reserve(grid.GetNumberOfRows());
  for (Index z0 = 0; z0 < grid.size[2]; z0 += depth)
    for (Index y0 = 0; y0 < grid.size[1]; y0 += height)
      for (Index t = 0; t < grid.size[3]; ++t)
        for (Index z = z0; z < std::min(z0 + depth, grid.size[2]); ++z)
          for (Index y = y0; y < std::min(y0 + height, grid.size[1]); ++y)
            order.push_back(y + grid.size[1] * (z + grid.size[2] * t));
  return order;
}

int Opposite(int neighbor)
{
  return neighbor == 0 ? 0 : neighbor + (neighbor % 2 == 1 ? 1 : -1);
}

/** Follows the flow of data between steps. */
class Planner
{
public:
  Planner(const Reads& reads, const RowNeighbors& neighbors, int iterations)
      : m_Neighbors(neighbors), m_Reads(reads), m_Rows(neighbors.GetOutside()),
        m_Blocks(static_cast<int>(reads.size())), m_Iterations(iterations),
        m_Inputs(m_Rows * iterations * (m_Blocks + 1)), m_IsPlanned(m_Inputs.size()), m_Slots(m_Rows * iterations)
  {
    for (int iteration = 0; iteration < iterations; ++iteration)
      for (Index row = 0; row < m_Rows; ++row)
        for (int block = 0; block < m_Blocks; ++block)
          for (const int n : m_Reads[block])
            if (const Index read = neighbors.Get(row, n); read != m_Rows)
            {
              ++m_Inputs[Key(iteration, row, block)];
              ++m_Inputs[Key(iteration, read, Primal)];
            }
  }

  /** The steps that can run knowing only these rows. Counts start afresh for each part, so a step on a seam never
   * becomes ready, and the slots that it reads are never freed. */
  std::vector<Task> PlanPart(std::span<const Index> rows)
  {
    m_Missing = m_Inputs;
    m_FreeSlots.clear();
    std::vector<Task> tasks;
    tasks.reserve(rows.size() * m_Iterations * (m_Blocks + 1));
    for (const Index row : rows)
      RunPrimal(0, row, tasks);
    m_FreeSlots.clear();
    return tasks;
  }

  /** The primal or the dual steps of one iteration that are left on these rows. */
  std::vector<Task> PlanSeam(std::span<const Index> rows, int iteration, bool isPrimal)
  {
    std::vector<Task> tasks;
    for (const Index row : rows)
      for (int block = isPrimal ? Primal : 0; block < (isPrimal ? 0 : m_Blocks); ++block)
        if (m_IsPlanned[Key(iteration, row, block)] == 0)
          tasks.push_back(MakeTask(iteration, row, block));
    return tasks;
  }

  /** What these tasks touch that none of the `memory` tasks before them has. */
  std::vector<SweepSchedule::Miss> FindMisses(const std::vector<Task>& tasks, Index memory) const
  {
    std::vector<SweepSchedule::Miss> misses;
    std::vector<Index> expiry(m_Rows + m_NumberOfSlots);
    for (Index position = 0; position < std::ssize(tasks); ++position)
    {
      const Task& task = tasks[position];
      const auto touch = [&](Index index, bool isSlot)
      {
        if (std::exchange(expiry[isSlot ? m_Rows + index : index], position + memory) <= position)
          misses.push_back({position, index, task.iteration, isSlot});
      };
      touch(task.row, false);
      touch(task.slots[0], true);
      for (int n = 1; n < NeighborhoodSize; ++n)
      {
        if (task.slots[n] != task.slots[0])
          touch(task.slots[n], true);
        else if (task.block == Primal && m_Neighbors.Get(task.row, n) != m_Rows)
          touch(m_Neighbors.Get(task.row, n), false);
      }
    }
    return misses;
  }

  std::int32_t GetNumberOfSlots() const { return m_NumberOfSlots; }

private:
  Index Key(int iteration, Index row, int block) const
  {
    return (row * m_Iterations + iteration) * (m_Blocks + 1) + block + 1;
  }

  std::int32_t& Slot(int iteration, Index row) { return m_Slots[row * m_Iterations + iteration]; }

  Task MakeTask(int iteration, Index row, int block)
  {
    m_IsPlanned[Key(iteration, row, block)] = 1;
    if (block == Primal)
    {
      if (m_FreeSlots.empty())
        m_FreeSlots.push_back(m_NumberOfSlots++);
      Slot(iteration, row) = m_FreeSlots.back();
      m_FreeSlots.pop_back();
    }
    Task task{row, static_cast<std::int16_t>(iteration), static_cast<std::int16_t>(block), {}};
    task.slots.fill(Slot(iteration, row));
    if (block != Primal)
      for (const int n : m_Reads[block])
        if (const Index read = m_Neighbors.Get(row, n); read != m_Rows)
          task.slots[n] = Slot(iteration, read);
    return task;
  }

  void RunPrimal(int iteration, Index row, std::vector<Task>& tasks)
  {
    tasks.push_back(MakeTask(iteration, row, Primal));
    // Later blocks first: in TGV they belong to this very row, which is in the first-level cache now.
    for (int block = m_Blocks - 1; block >= 0; --block)
      for (const int n : m_Reads[block])
        if (const Index reader = m_Neighbors.Get(row, Opposite(n));
            reader != m_Rows && --m_Missing[Key(iteration, reader, block)] == 0)
          RunDual(iteration, reader, block, tasks);
  }

  void RunDual(int iteration, Index row, int block, std::vector<Task>& tasks)
  {
    tasks.push_back(MakeTask(iteration, row, block));
    for (const int n : m_Reads[block])
      if (const Index read = m_Neighbors.Get(row, n); read != m_Rows && --m_Missing[Key(iteration, read, Primal)] == 0)
      {
        // The readers of a row's slot are also the inputs of its next primal step.
        m_FreeSlots.push_back(Slot(iteration, read));
        if (iteration + 1 < m_Iterations)
          RunPrimal(iteration + 1, read, tasks);
      }
  }

  const RowNeighbors& m_Neighbors;
  Reads m_Reads;
  Index m_Rows;
  int m_Blocks;
  int m_Iterations;
  std::vector<std::uint8_t> m_Inputs; ///< of each dual step; for a primal step, the readers of its slot
  std::vector<std::uint8_t> m_Missing;
  std::vector<std::uint8_t> m_IsPlanned;
  std::vector<std::int32_t> m_Slots;
  std::vector<std::int32_t> m_FreeSlots;
  std::int32_t m_NumberOfSlots = 0;
};

} // namespace

RowNeighbors::RowNeighbors(const Grid& grid) : m_Present(grid.GetNumberOfRows(), 1)
{
  Index stride = 1;
  for (int axis = 1; axis < grid.GetNumberOfAxes(); ++axis)
  {
    m_Offsets[NeighborBefore(axis)] = -stride;
    m_Offsets[NeighborAfter(axis)] = stride;
    for (Index row = 0; row < grid.GetNumberOfRows(); ++row)
    {
      const Index position = row / stride % grid.size[axis];
      if (position > 0)
        m_Present[row] |= 1 << NeighborBefore(axis);
      if (position + 1 < grid.size[axis])
        m_Present[row] |= 1 << NeighborAfter(axis);
    }
    stride *= grid.size[axis];
  }
}

Index SweepSchedule::BoundSlots(const Grid& grid, const Shape& shape)
{
  // Each iteration holds slots up to two rows deep behind its moving front. On either side of a seam between parts,
  // each holds them as deep as the last iteration lags.
  const auto [height, depth] = GetTile(grid, shape.tileRows);
  Index front = 1;
  if (grid.size[3] > 1)
    front = (depth + grid.size[1]) * grid.size[3] + height * depth;
  else if (grid.size[2] > 1)
    front = grid.size[2] + height;
  const Index layers = 2 * shape.parts + 2 * (shape.iterations + 1) * (shape.parts - 1);
  return shape.iterations * std::min(grid.GetNumberOfRows(), (front + 2) * layers);
}

SweepSchedule::Reads SweepSchedule::GetReads(const Stencil& stencil)
{
  Reads reads(stencil.GetNumberOfDualBlocks(), {0});
  for (const Stencil::Term& full : stencil.terms)
    if (const SimpleTerm term = SimpleTerm::From(full); term.axis > 0)
    {
      std::vector<int>& rows = reads[stencil.duals[term.dual].block];
      const bool isForward = term.difference == SimpleTerm::Difference::Forward;
      const int neighbor = isForward ? NeighborAfter(term.axis) : NeighborBefore(term.axis);
      if (std::ranges::find(rows, neighbor) == rows.end())
        rows.push_back(neighbor);
    }
  return reads;
}

SweepSchedule::SweepSchedule(const Reads& reads, const Grid& grid, const RowNeighbors& neighbors, const Shape& shape)
{
  const std::vector<Index> order = OrderRows(grid, shape.tileRows);
  const Index threeCrossSections = 3 * shape.tileRows * shape.iterations * (std::ssize(reads) + 1);
  Planner planner(reads, neighbors, shape.iterations);
  const auto addPhase = [&](const auto& plan)
  {
    phases.emplace_back();
    for (int part = 0; part < shape.parts; ++part)
    {
      Part& work = phases.back().emplace_back();
      work.tasks = plan(std::span(order.data() + order.size() * part / shape.parts,
                                  order.data() + order.size() * (part + 1) / shape.parts));
      work.misses = planner.FindMisses(work.tasks, threeCrossSections);
    }
  };

  addPhase([&](std::span<const Index> rows) { return planner.PlanPart(rows); });
  if (shape.parts > 1)
    for (int half = 1; half < 2 * shape.iterations; ++half)
      addPhase([&](std::span<const Index> rows) { return planner.PlanSeam(rows, half / 2, half % 2 == 0); });
  numberOfSlots = planner.GetNumberOfSlots();
}

} // namespace hotv::detail
