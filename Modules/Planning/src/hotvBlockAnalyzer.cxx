#include "hotvBlockAnalyzer.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

namespace hotv::detail
{

namespace
{

/** BlockAnalyzer::TransformAlong for the usual lengths, whose sums stay in registers. */
template <int N>
void TransformFixed(const float* __restrict cosines, Index stride, const std::vector<float>& values,
                    float* __restrict result)
{
  for (Index start = 0; start < std::ssize(values); start += N * stride)
    for (Index first = start; first < start + stride; ++first)
    {
      std::array<float, N> sums{};
      for (int x = 0; x < N; ++x)
      {
        const float value = values[first + x * stride];
#pragma omp simd
        for (int k = 0; k < N; ++k)
          sums[k] += cosines[x * N + k] * value;
      }
      for (int k = 0; k < N; ++k)
        result[first + k * stride] = sums[k];
    }
}

} // namespace

BlockAnalyzer::BlockAnalyzer(const Grid& tile, const Grid& block)
{
  ForEachVoxel(block.size, [&](const Coordinates& at) { m_Offsets.push_back(tile.ToOffset(at)); });
  for (int a = 0; a < MaximumAxes; ++a)
  {
    const Index length = block.size[a];
    if (length == 1)
      continue;
    Axis& axis = m_Axes.emplace_back(Axis{length, block.GetStride(a), {}, std::vector<float>(length)});
    const auto n = static_cast<double>(length);
    for (int x = 0; x < length; ++x)
      for (int k = 0; k < length; ++k)
      {
        const double cosine = std::sqrt((k == 0 ? 1 : 2) / n) * std::cos(std::numbers::pi * k * (x + 0.5) / n);
        axis.cosines.push_back(static_cast<float>(cosine));
        axis.ramp[k] += static_cast<float>(cosine * (x - (n - 1) / 2) / std::sqrt(n * (n * n - 1) / 12));
      }
  }
}

bool BlockAnalyzer::Cut(const MaskedField& tile, int component, Index first, float scale,
                        std::vector<float>& values) const
{
  const float* source = tile.values.GetComponent(component) + first;
  values.resize(m_Offsets.size());
  std::ranges::transform(m_Offsets, values.begin(), [=](Index offset) { return source[offset] * scale; });
  return tile.mask.empty() ||
         std::ranges::all_of(m_Offsets, [&](Index offset) { return tile.mask[first + offset] != 0; });
}

bool BlockAnalyzer::HasFill(const std::vector<float>& values) const
{
  // A patch is a voxel that equals the next two along the first axis and the next along every other. Rounding makes a
  // few in faint noise, and doubling an image's size makes none.
  const Index count = std::ssize(values) - std::max<Index>(2, m_Axes.back().stride);
  Index patches = 0;
  for (Index i = 0; i < count; ++i)
    if (values[i] == values[i + 2] &&
        std::ranges::all_of(m_Axes, [&](const Axis& axis) { return values[i] == values[i + axis.stride]; }))
      ++patches;
  return count > 0 && 10 * patches > count;
}

void BlockAnalyzer::TransformAlong(const Axis& axis, const std::vector<float>& values, std::vector<float>& result)
{
  const Index n = axis.length;
  const Index stride = axis.stride;
  result.assign(values.size(), 0);
  if (n == 8 || n == 4)
    return (n == 8 ? TransformFixed<8> : TransformFixed<4>)(axis.cosines.data(), stride, values, result.data());
  for (Index start = 0; start < std::ssize(values); start += n * stride)
    for (Index x = 0; x < n; ++x)
    {
      const float* __restrict in = values.data() + start + x * stride;
      const float* __restrict cosines = axis.cosines.data() + x * n;
      float* __restrict out = result.data() + start;
      if (stride == 1) // the same sum, with the contiguous loop innermost
        for (Index k = 0; k < n; ++k)
          out[k] += cosines[k] * in[0];
      else
        for (Index k = 0; k < n; ++k)
          for (Index i = 0; i < stride; ++i)
            out[k * stride + i] += cosines[k] * in[i];
    }
}

double BlockAnalyzer::Transform(std::vector<float>& values, std::vector<float>& work) const
{
  const double mean = std::reduce(values.begin(), values.end(), 0.0) / static_cast<double>(values.size());
  for (float& value : values)
    value -= static_cast<float>(mean);
  for (const Axis& axis : m_Axes)
  {
    TransformAlong(axis, values, work);
    values.swap(work);
  }
  for (const Axis& axis : m_Axes)
  {
    float slope = 0;
    for (Index k = 0; k < axis.length; ++k)
      slope += axis.ramp[k] * values[k * axis.stride];
    for (Index k = 0; k < axis.length; ++k)
      values[k * axis.stride] -= slope * axis.ramp[k];
  }
  return mean;
}

} // namespace hotv::detail
