#include "hotvResampling.h"

#include "detail/hotvThreads.h"

#include <cmath>

namespace hotv::detail
{
namespace
{

Field ResizeAlong(int axis, const Field& field, Index length, int threads)
{
  Grid grid = field.GetGrid();
  const Index old = std::exchange(grid.size[axis], length);
  const double ratio = static_cast<double>(old) / static_cast<double>(length);
  grid.spacing[axis] *= ratio;
  const double radius = ratio > 1 ? 1.2 * ratio : 1;
  std::vector<std::vector<std::pair<Index, float>>> taps(length);
  for (Index n = 0; n < length; ++n)
  {
    const double center = (static_cast<double>(n) + 0.5) * ratio - 0.5;
    float sum = 0;
    for (auto k = static_cast<Index>(std::floor(center - radius)) + 1; static_cast<double>(k) < center + radius; ++k)
      sum += taps[n]
                 .emplace_back(std::clamp<Index>(k, 0, old - 1), radius - std::abs(static_cast<double>(k) - center))
                 .second;
    for (auto& tap : taps[n])
      tap.second /= sum;
  }
  Field result(grid, field.GetNumberOfComponents());
  const Index stride = grid.GetStride(axis);
  ParallelForRanges(std::ssize(result.GetValues()) / stride, 1 + 16384 / stride, threads,
                    [&, from = field.GetComponent(0), to = result.GetComponent(0)](Index begin, Index end)
                    {
                      for (Index line = begin; line < end; ++line)
                        for (const auto& [k, weight] : taps[line % length])
                          for (Index i = 0, first = (line / length * old + k) * stride; i < stride; ++i)
                            to[line * stride + i] += weight * from[first + i];
                    });
  return result;
}

/** Keys's weights for the four values around a position, and their offsets. */
struct Taps
{
  Taps(float position, Index length, Index stride)
  {
    position = std::clamp(position, 0.0F, static_cast<float>(length - 1));
    const auto whole = static_cast<Index>(position);
    const float t = position - static_cast<float>(whole);
    weights = {t * (t * (2 - t) - 1) / 2, (t * t * (3 * t - 5) + 2) / 2, t * (t * (4 - 3 * t) + 1) / 2,
               t * t * (t - 1) / 2};
    for (int k = 0; k < 4; ++k)
      offsets[k] = std::clamp<Index>(whole + k - 1, 0, length - 1) * stride;
  }

  template <typename Value>
  float Sum(Value value) const
  {
    return weights[0] * value(offsets[0]) + weights[1] * value(offsets[1]) + weights[2] * value(offsets[2]) +
           weights[3] * value(offsets[3]);
  }

  std::array<float, 4> weights;
  std::array<Index, 4> offsets;
};

} // namespace

Field Resize(Field field, const Coordinates& size, int threads)
{
  for (int axis = 2; axis >= 0; --axis)
    if (size[axis] != field.GetGrid().size[axis])
      field = ResizeAlong(axis, field, size[axis], threads);
  return field;
}

Field Warp(const Field& image, const Field& flow, Field& inside, int threads)
{
  const Grid& grid = image.GetGrid();
  const Coordinates& size = grid.size;
  Field result(grid, image.GetNumberOfComponents());
  inside = Field(grid);
  const Index voxels = grid.GetNumberOfVoxels();
  const auto warpRows = [&](Index begin, Index end)
  {
    const float* const steps = flow.GetComponent(0);
    for (Index row = begin; row < end; ++row)
      for (Index column = 0, i = row * size[0], line = row % size[1], slice = row / size[1]; column < size[0];
           ++column, ++i)
      {
        const std::array at{static_cast<float>(column) + steps[i], static_cast<float>(line) + steps[voxels + i],
                            size[2] > 1 ? static_cast<float>(slice) + steps[2 * voxels + i] : 0};
        bool isInside = true;
        for (int a = 0; a < 3; ++a)
          isInside = isInside && at[a] > -0.5F && at[a] < static_cast<float>(size[a]) - 0.5F;
        inside.GetValues()[i] = isInside ? 1 : 0;
        const Taps x(at[0], size[0], 1);
        const Taps y(at[1], size[1], size[0]);
        const Taps z(at[2], size[2], size[0] * size[1]);
        for (int c = 0; c < image.GetNumberOfComponents(); ++c)
        {
          const auto inPlane = [&, values = image.GetValues().data() + c * voxels](Index plane)
          { return y.Sum([&](Index first) { return x.Sum([&](Index k) { return values[plane + first + k]; }); }); };
          result.GetValues()[c * voxels + i] = size[2] > 1 ? z.Sum(inPlane) : inPlane(0);
        }
      }
  };
  ParallelForRanges(grid.GetNumberOfRows(), 16, threads, warpRows);
  return result;
}

void RemoveSpikes(Field& field, int threads)
{
  const Grid& grid = field.GetGrid();
  for (int axis = 0; axis < 3 && grid.size[axis] > 2; ++axis)
  {
    const Field old = field;
    const Index stride = grid.GetStride(axis);
    const Index block = stride * grid.size[axis];
    ParallelForRanges(std::ssize(old.GetValues()) / block, 1 + 16384 / block, threads,
                      [&, from = old.GetComponent(0), to = field.GetComponent(0)](Index begin, Index end)
                      {
                        for (Index first = begin * block; first < end * block; first += block)
                          for (Index i = first + stride; i < first + block - stride; ++i)
                          {
                            const float before = from[i - stride];
                            const float after = from[i + stride];
                            to[i] = std::max(std::min(before, after), std::min(std::max(before, after), +from[i]));
                          }
                      });
  }
}

} // namespace hotv::detail
