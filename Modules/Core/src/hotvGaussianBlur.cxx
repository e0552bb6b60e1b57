#include "detail/hotvGaussianBlur.h"

#include "detail/hotvThreads.h"

#include <cmath>

namespace hotv::detail
{
namespace
{

void BlurAlong(int axis, double width, const float* from, Field& target, int threads)
{
  const Grid& grid = target.GetGrid();
  std::vector<float> kernel{1}; // from the middle outward
  float sum = 1;
  for (Index n = 1; n <= GetGaussianRadius(width, grid.spacing[axis]) && grid.size[axis] > 1; ++n)
    sum += 2 * kernel.emplace_back(std::exp2(-std::pow(2 * static_cast<double>(n) * grid.spacing[axis] / width, 2)));
  const Index radius = std::min(std::ssize(kernel), grid.size[axis]) - 1;
  const Index length = grid.size[0];
  const Index stride = grid.GetStride(axis);
  float* const to = target.GetComponent(0);
  const auto blurRows = [&](Index begin, Index end)
  {
    std::fill(to + begin * length, to + end * length, 0.0F);
    for (Index first = begin * length; first < end * length; first += length)
      for (Index n = -radius, position = first / stride % grid.size[axis]; n <= radius; ++n)
      {
        if (axis > 0 && (position + n < 0 || position + n >= grid.size[axis]))
          continue;
        const float weight = kernel[std::abs(n)] / sum;
        const Index last = first + length - (axis == 0 ? std::max<Index>(n, 0) : 0);
#pragma omp simd
        for (Index i = first + (axis == 0 ? std::max<Index>(-n, 0) : 0); i < last; ++i)
          to[i] += weight * from[i + n * stride];
      }
  };
  ParallelForRanges(std::ssize(target.GetValues()) / length, 256, threads, blurRows);
}

} // namespace

Index GetGaussianRadius(double width, double spacing)
{
  return std::lround(std::min(1.4 * width / spacing, 1e6));
}

void BlurByGaussian(const Field& source, double width, Field& target, Field& work, int threads)
{
  BlurAlong(0, width, source.GetComponent(0), target, threads);
  BlurAlong(1, width, target.GetComponent(0), work, threads);
  BlurAlong(2, width, work.GetComponent(0), target, threads);
}

Field BlurByGaussian(Field field, double width, int threads)
{
  Field result(field.GetGrid(), field.GetNumberOfComponents());
  BlurByGaussian(field, width, result, field, threads);
  return result;
}

} // namespace hotv::detail
