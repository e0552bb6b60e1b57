#include "detail/hotvGridAlignment.h"

#include "detail/hotvMessages.h"
#include "detail/hotvVector3.h"

#include <algorithm>
#include <cstring>
#include <limits>

namespace hotv::detail
{
namespace
{

bool HasSizeOf(const Geometry& grid, const Geometry& reference, const GridAlignment& alignment)
{
  const auto& axes = alignment.axes;
  return reference.size == Index4{grid.size[axes[0]], grid.size[axes[1]], grid.size[axes[2]], grid.size[3]};
}

/** Both grids are affine, so they are furthest apart at a corner. */
double MeasureDistance(const Geometry& grid, const Geometry& reference, const GridAlignment& alignment)
{
  double unit = reference.spacing[0];
  for (unsigned axis = 1; axis < 3; ++axis)
    unit = reference.size[axis] > 1 ? std::min(unit, reference.spacing[axis]) : unit;
  double distance = 0;
  for (unsigned corner = 0; corner < 8; ++corner)
  {
    Index4 index{};
    Index4 referenceIndex{};
    for (unsigned axis = 0; axis < 3; ++axis)
    {
      const bool far = (corner >> axis & 1U) != 0;
      referenceIndex[axis] = far ? reference.size[axis] - 1 : 0;
      index[alignment.axes[axis]] = far != alignment.flipped[axis] ? reference.size[axis] - 1 : 0;
    }
    const Vector3 offset = ToVector3(grid.GetPosition(index)) - ToVector3(reference.GetPosition(referenceIndex));
    distance = std::max(distance, offset.norm() / unit);
  }
  return distance;
}

double MeasureTimeDistance(const Geometry& grid, const Geometry& reference)
{
  const auto at = [&](std::int64_t volume)
  {
    const Index4 index{0, 0, 0, volume};
    return std::abs(grid.GetPosition(index)[3] - reference.GetPosition(index)[3]) / reference.spacing[3];
  };
  return reference.size[3] > 1 ? std::max(at(0), at(reference.size[3] - 1)) : 0;
}

} // namespace

std::optional<GridAlignment> AlignGrids(const Geometry& grid, const Geometry& reference, bool mayReorder)
{
  std::optional<GridAlignment> best;
  GridAlignment candidate;
  do
  {
    for (unsigned flips = 0; flips < 8 && HasSizeOf(grid, reference, candidate); ++flips)
    {
      candidate.flipped = {(flips & 1U) != 0, (flips & 2U) != 0, (flips & 4U) != 0};
      candidate.distance = MeasureDistance(grid, reference, candidate);
      const bool better = candidate.distance < 0.5 && (!best || best->distance >= 0.5);
      if (!candidate.Reorders() || (mayReorder && better))
        best = candidate;
    }
  } while (std::ranges::next_permutation(candidate.axes).found);
  if (best)
    best->distance = std::max(best->distance, MeasureTimeDistance(grid, reference));
  return best;
}

void CopyAligned(const void* source, const Index4& size, std::size_t bytesPerPixel, const GridAlignment& alignment,
                 void* target)
{
  const Index4 strides{1, size[0], size[0] * size[1], size[0] * size[1] * size[2]};
  std::array<std::int64_t, 3> length{};
  std::array<std::int64_t, 3> step{};
  std::int64_t start = 0;
  for (unsigned axis = 0; axis < 3; ++axis)
  {
    const std::int64_t stride = strides[alignment.axes[axis]];
    length[axis] = size[alignment.axes[axis]];
    step[axis] = alignment.flipped[axis] ? -stride : stride;
    start += alignment.flipped[axis] ? (length[axis] - 1) * stride : 0;
  }
  char* next = static_cast<char*>(target);
  for (std::int64_t slice = 0; slice < length[2] * size[3]; ++slice)
    for (std::int64_t y = 0; y < length[1]; ++y)
    {
      const std::int64_t row = start + slice / length[2] * strides[3] + slice % length[2] * step[2] + y * step[1];
      for (std::int64_t x = 0; x < length[0]; ++x, next += bytesPerPixel)
        std::memcpy(next, static_cast<const char*>(source) + (row + x * step[0]) * bytesPerPixel, bytesPerPixel);
    }
}

std::string DescribeSize(const Index4& size)
{
  std::string text = Text(size[0], " x ", size[1]);
  text += size[2] > 1 || size[3] > 1 ? Text(" x ", size[2]) : "";
  text += size[3] > 1 ? Text(" x ", size[3]) : "";
  return text;
}

} // namespace hotv::detail
