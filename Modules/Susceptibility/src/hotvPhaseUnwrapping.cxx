#include "hotvPhaseUnwrapping.h"

#include "detail/hotvMorphology.h"
#include "detail/hotvStatistics.h"
#include "detail/hotvThreads.h"

#include <cmath>

namespace hotv::detail
{

void Unwrap(Field& phase, const Mask& mask, const Field& trust)
{
  constexpr int levels = 64;
  const Grid& grid = phase.GetGrid();
  const std::array<Index, 6> steps{1, -1, grid.GetStride(1), -grid.GetStride(1), grid.GetStride(2), -grid.GetStride(2)};
  float* values = phase.GetComponent(0);
  const float* trusts = trust.GetComponent(0);
  Mask isOpen = mask;
  // For each level of cost, the steps that wait, as 8 * voxel + direction.
  std::array<std::vector<Index>, levels> waiting;
  int cheapest = levels;
  const auto settle = [&](Index voxel)
  {
    isOpen[voxel] = 0;
    for (int direction = 0; direction < 6; ++direction)
      if (const Index next = voxel + steps[direction]; isOpen[next] != 0)
      {
        const float ease = 1 - std::abs(Wrap(values[next] - values[voxel])) / (Turn / 2);
        const int cost =
            std::clamp(static_cast<int>(levels * (1 - ease * trusts[voxel] * trusts[next])), 0, levels - 1);
        waiting[cost].push_back(8 * voxel + direction);
        cheapest = std::min(cheapest, cost);
      }
  };
  for (Index seed = 0; seed < std::ssize(mask); ++seed)
  {
    if (isOpen[seed] != 0)
      settle(seed);
    while (cheapest < levels)
    {
      if (waiting[cheapest].empty())
      {
        ++cheapest;
        continue;
      }
      const Index from = waiting[cheapest].back() / 8;
      const Index to = from + steps[waiting[cheapest].back() % 8];
      waiting[cheapest].pop_back();
      if (isOpen[to] == 0)
        continue;
      values[to] += Turn * std::round((values[from] - values[to]) / Turn);
      settle(to);
    }
  }
}

void UnwrapWhole(Field& phase, int threads)
{
  const Grid grid = phase.GetGrid();
  const Box inner{{1, 1, 1, 0}, grid.size};
  Field wide(Grid{Add(grid.size, {2, 2, 2, 0})});
  Mask mask(wide.GetValues().size());
  CopyBox(phase, {{}, grid.size}, wide, inner.start);
  CopyBox(Mask(phase.GetValues().size(), 1), grid, {{}, grid.size}, mask, wide.GetGrid(), inner.start);
  Unwrap(wide, mask, MeasureCoherence(wide, threads));
  CopyBox(wide, inner, phase);
}

Field MeasureCoherence(const Field& phase, int threads)
{
  const Grid& grid = phase.GetGrid();
  Field sums(grid, 2);
  const float* values = phase.GetComponent(0);
  const std::array strides{grid.GetStride(0), grid.GetStride(1), grid.GetStride(2)};
  ParallelForRanges(grid.GetNumberOfRows(), 256, threads,
                    [&](Index begin, Index end)
                    {
                      for (Index row = begin; row < end; ++row)
                      {
                        Coordinates at = grid.ToCoordinates(row * grid.size[0]);
                        for (Index i = row * grid.size[0]; at[0] < grid.size[0]; ++at[0], ++i)
                          for (int a = 0; a < 3; ++a)
                            if (at[a] > 0 && at[a] + 1 < grid.size[a])
                            {
                              const float bend = values[i + strides[a]] - 2 * values[i] + values[i - strides[a]];
                              // No bend at all is a filled background.
                              const bool isFilled = values[i + strides[a]] == values[i] && bend == 0;
                              sums.GetComponent(0)[i] += std::isfinite(bend) && !isFilled ? std::cos(Wrap(bend)) : 0;
                              sums.GetComponent(1)[i] += 1;
                            }
                      }
                    });
  SumOverBlocks(sums, {1, 1, 1, 0}, threads);
  Field coherence(grid);
  std::transform(sums.GetComponent(0), sums.GetComponent(1), sums.GetComponent(1), coherence.GetComponent(0),
                 [](float sum, float count) { return count > 0 ? std::max(sum / count, 0.0F) : 0; });
  return coherence;
}

} // namespace hotv::detail
