#include "detail/hotvSampleStatistics.h"

#include "detail/hotvStatistics.h"

#include <cmath>
#include <limits>

namespace hotv::detail
{
namespace
{

/** Calls `visit(tile, values of a component, voxel)`. */
template <typename Visit>
void ForEachInside(std::span<const MaskedField> tiles, Visit visit)
{
  for (const MaskedField& tile : tiles)
    for (int c = 0; c < tile.values.GetNumberOfComponents(); ++c)
      for (Index i = 0, voxels = tile.values.GetGrid().GetNumberOfVoxels(); i < voxels; ++i)
        if (tile.IsInside(i))
          visit(tile, tile.values.GetComponent(c), i);
}

} // namespace

Moments GetMoments(std::span<const MaskedField> tiles)
{
  double count = 0;
  double sum = 0;
  double squares = 0;
  ForEachInside(tiles,
                [&](const MaskedField&, const float* values, Index i)
                {
                  ++count;
                  sum += values[i];
                  squares += static_cast<double>(values[i]) * values[i];
                });
  if (count == 0)
    return {};
  return {sum / count, std::sqrt(std::max(0.0, squares / count - (sum / count) * (sum / count)))};
}

double GetMedianStep(std::span<const MaskedField> tiles)
{
  std::vector<float> steps;
  ForEachInside(tiles,
                [&](const MaskedField& tile, const float* values, Index i)
                {
                  if (i > 0 && tile.IsInside(i - 1))
                    steps.push_back(std::abs(values[i] - values[i - 1]));
                });
  return SelectQuantile(steps, 0.5);
}

double FindQuantum(std::span<const MaskedField> tiles)
{
  double quantum = std::numeric_limits<double>::infinity();
  ForEachInside(tiles, [&](const MaskedField&, const float* values, Index i)
                { quantum = values[i] > 0 ? std::min<double>(quantum, values[i]) : quantum; });
  bool divides = std::isfinite(quantum);
  ForEachInside(tiles, [&](const MaskedField&, const float* values, Index i)
                { divides = divides && std::abs(values[i] / quantum - std::round(values[i] / quantum)) < 0.01; });
  return divides ? quantum : 0;
}

double GetHighWeight(std::span<const MaskedField> tiles)
{
  std::vector<float> weights;
  ForEachInside(tiles, [&](const MaskedField& tile, const float*, Index i)
                { weights.push_back(tile.weights.GetComponent(0)[i]); });
  return SelectQuantile(weights, 6.0 / 7);
}

double GetActivity(const MaskedField& tile)
{
  const float* values = tile.values.GetComponent(0);
  double sum = 0;
  for (Index i = 1, voxels = tile.values.GetGrid().GetNumberOfVoxels(); i < voxels; ++i)
    if (tile.IsInside(i) && tile.IsInside(i - 1))
      sum += std::abs(values[i] - values[i - 1]);
  return sum / static_cast<double>(tile.CountInside());
}

} // namespace hotv::detail
