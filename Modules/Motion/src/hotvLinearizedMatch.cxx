#include "hotvLinearizedMatch.h"

#include "detail/hotvNoiseDataTerm.h"
#include "detail/hotvThreads.h"
#include "hotvResampling.h"

#include <cmath>

namespace hotv::detail
{
namespace
{

/** The step, in spreads of the image, at which the census takes a neighbour for brighter or darker. */
constexpr float Softness = 0.05F;
/** The penalty grows like the residual, and is round below this. */
constexpr float Rounding = 0.07F;
constexpr float Damping = 0.01F;

/** One of each pair of opposite neighbours. */
std::vector<Coordinates> GetNeighbors(MatchTerm term, int axes)
{
  if (term == MatchTerm::Intensity)
    return {{}};
  if (axes == 3)
    return {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}};
  return {{1, 0}, {0, 1}, {1, 1}, {-1, 1}};
}

/** Adds the terms of one feature of one channel to the rows [begin, end). */
template <int Axes>
class RowTerms
{
public:
  static constexpr int Count = Axes + Axes * (Axes + 1) / 2;

  RowTerms(const Grid& grid, MatchTerm term, float share)
      : m_Grid(grid), m_IsCensus(term == MatchTerm::Census), m_Share(share)
  {
  }

  /** The features of both images as their mean and their difference. They are zero where the neighbour is missing. */
  void FindFeatures(const float* first, const float* warped, const Coordinates& offset, Index row,
                    Field& features) const
  {
    const Index length = m_Grid.size[0];
    float* mean = features.GetComponent(0) + row * length;
    float* residual = features.GetComponent(1) + row * length;
    std::fill_n(mean, length, 0.0F);
    std::fill_n(residual, length, 0.0F);
    if (!m_Grid.Contains(Add(m_Grid.ToCoordinates(row * length), {0, offset[1], offset[2]})))
      return;
    first += row * length;
    warped += row * length;
    const Index shift = m_Grid.ToOffset(offset);
    const auto soften = [](float step) { return step / std::sqrt(step * step + Softness * Softness); };
    const Index end = length - std::max<Index>(0, offset[0]);
    const auto store = [&](auto getFeature)
    {
#pragma omp simd
      for (Index x = std::max<Index>(0, -offset[0]); x < end; ++x)
      {
        const float own = getFeature(first + x);
        const float other = getFeature(warped + x);
        mean[x] = (own + other) / 2;
        residual[x] = other - own;
      }
    };
    if (m_IsCensus)
      store([&](const float* at) { return soften(at[shift] - at[0]); });
    else
      store([](const float* at) { return 4 * at[0]; });
  }

  /** A feature counts for the voxel that it starts from, and for the neighbour. */
  void AddTerms(const Field& features, const Field& inside, const Coordinates& offset, Index row, Field& terms) const
  {
    const Index length = m_Grid.size[0];
    const Index voxels = m_Grid.GetNumberOfVoxels();
    for (int side = 0; side < (m_IsCensus ? 2 : 1); ++side)
    {
      const Coordinates at = Add(m_Grid.ToCoordinates(row * length), {0, -side * offset[1], -side * offset[2]});
      std::array<Index, Axes> before{1};
      std::array<Index, Axes> after{1};
      std::array<float, Axes> scales{0.5F};
      if (!m_Grid.Contains(at) || !m_Grid.Contains(Add(at, {0, offset[1], offset[2]})))
        continue;
      for (int a = 1; a < Axes; ++a)
      {
        before[a] = at[a] > 0 ? m_Grid.GetStride(a) : 0;
        after[a] = at[a] + offset[a] + 1 < m_Grid.size[a] ? m_Grid.GetStride(a) : 0;
        scales[a] = before[a] > 0 && after[a] > 0 ? 0.5F : 1;
      }
      const float* mean = features.GetComponent(0) + m_Grid.ToOffset(at);
      const float* residual = mean + voxels;
      const float* seen = inside.GetComponent(0) + m_Grid.ToOffset(at);
      float* sums = terms.GetComponent(0) + row * length + side * offset[0];
      const Index shift = m_Grid.ToOffset(offset);
      const Index end = length - 1 - std::max<Index>(0, offset[0]);
      const float share = m_Share;
#pragma omp simd
      for (Index x = 1 + std::max<Index>(0, -offset[0]); x < end; ++x)
      {
        const float weight =
            share * seen[x] * seen[x + shift] / std::sqrt(residual[x] * residual[x] + Rounding * Rounding);
        float slopes[Axes];
        _Pragma("GCC unroll 3") for (int a = 0; a < Axes; ++a) slopes[a] =
            scales[a] * (mean[x + after[a]] - mean[x - before[a]]);
        _Pragma("GCC unroll 3") for (int a = 0; a < Axes; ++a)
        {
          sums[a * voxels + x] += weight * slopes[a] * residual[x];
          _Pragma("GCC unroll 3") for (int b = a; b < Axes; ++b) sums[GetEntry(a, b) * voxels + x] +=
              weight * slopes[a] * slopes[b];
        }
      }
    }
  }

  static constexpr int GetEntry(int a, int b)
  {
    return Axes + a * Axes - a * (a + 1) / 2 + b;
  }

private:
  const Grid& m_Grid;
  bool m_IsCensus;
  float m_Share;
};

template <int Axes>
Field Linearize(const Field& first, const Field& second, const Field& flow, MatchTerm term, int threads)
{
  const Grid& grid = first.GetGrid();
  Field inside;
  const Field warped = Warp(second, flow, inside, threads);
  const std::vector<Coordinates> offsets = GetNeighbors(term, Axes);
  const int channels = first.GetNumberOfComponents();
  const RowTerms<Axes> rows(grid, term,
                            1 / static_cast<float>(channels * offsets.size() * (term == MatchTerm::Census ? 2 : 1)));
  const auto forRows = [&](const std::function<void(Index)>& work)
  {
    ParallelForRanges(grid.GetNumberOfRows(), 1 + 8192 / grid.size[0], threads,
                      [&](Index begin, Index end)
                      {
                        for (Index row = begin; row < end; ++row)
                          work(row);
                      });
  };
  Field terms(grid, RowTerms<Axes>::Count);
  Field features(grid, 2);
  for (int c = 0; c < channels; ++c)
    for (const Coordinates& offset : offsets)
    {
      forRows([&](Index row)
              { rows.FindFeatures(first.GetComponent(c), warped.GetComponent(c), offset, row, features); });
      forRows([&](Index row) { rows.AddTerms(features, inside, offset, row, terms); });
    }

  // A little damping keeps each step where the model holds. Then from steps in voxels to the flow in its own unit.
  forRows(
      [&](Index row)
      {
        const auto get = [&](int entry)
        { return std::span(terms.GetComponent(entry) + row * grid.size[0], grid.size[0]); };
        for (int a = 0; a < Axes; ++a)
        {
          for (float& value : get(rows.GetEntry(a, a)))
            value += Damping;
          for (int b = 0; b < Axes; ++b)
          {
            const float* old = flow.GetComponent(b) + row * grid.size[0];
            const float* curvature = get(rows.GetEntry(std::min(a, b), std::max(a, b))).data();
            float* gradient = get(a).data();
            for (Index x = 0; x < grid.size[0]; ++x)
              gradient[x] -= curvature[x] * old[x];
          }
        }
        for (int a = 0; a < Axes; ++a)
          for (int b = a - 1; b < Axes; ++b)
          {
            const float scale =
                1 / (LinearizedMatch::GetVoxelLength(grid, a) * (b < a ? 1 : LinearizedMatch::GetVoxelLength(grid, b)));
            for (float& value : get(b < a ? a : rows.GetEntry(a, b)))
              value *= scale;
          }
      });
  return terms;
}

} // namespace

LinearizedMatch::LinearizedMatch(const Field& first, const Field& second, const Field& flow, MatchTerm term,
                                 int threads)
    : m_Axes(flow.GetNumberOfComponents()), m_Terms(m_Axes == 2 ? Linearize<2>(first, second, flow, term, threads)
                                                                : Linearize<3>(first, second, flow, term, threads))
{
}

float LinearizedMatch::GetVoxelLength(const Grid& grid, int axis)
{
  return static_cast<float>(grid.Normalized().spacing[axis]);
}

void LinearizedMatch::Prox(const Run<float>& run, float step) const
{
  // Solves (1 + step H) v = given - step g by cofactors.
  const Index voxels = m_Terms.GetGrid().GetNumberOfVoxels();
  const float* terms = m_Terms.GetComponent(0) + run.first;
  float* const v = run.values;
  const Index stride = run.stride;
  const auto get = [=](int entry, Index i) { return step * terms[entry * voxels + i]; };
  if (m_Axes == 2)
  {
#pragma omp simd
    for (Index i = 0; i < run.length; ++i)
    {
      const float x = v[i] - get(0, i);
      const float y = v[stride + i] - get(1, i);
      const float xx = 1 + get(2, i);
      const float xy = get(3, i);
      const float yy = 1 + get(4, i);
      const float inverse = 1 / (xx * yy - xy * xy);
      v[i] = (yy * x - xy * y) * inverse;
      v[stride + i] = (xx * y - xy * x) * inverse;
    }
    return;
  }
#pragma omp simd
  for (Index i = 0; i < run.length; ++i)
  {
    const float x = v[i] - get(0, i);
    const float y = v[stride + i] - get(1, i);
    const float z = v[2 * stride + i] - get(2, i);
    const float xx = 1 + get(3, i);
    const float xy = get(4, i);
    const float xz = get(5, i);
    const float yy = 1 + get(6, i);
    const float yz = get(7, i);
    const float zz = 1 + get(8, i);
    const float a = yy * zz - yz * yz;
    const float b = xz * yz - xy * zz;
    const float c = xy * yz - xz * yy;
    const float d = xy * xz - xx * yz;
    const float inverse = 1 / (xx * a + xy * b + xz * c);
    v[i] = (a * x + b * y + c * z) * inverse;
    v[stride + i] = (b * x + (xx * zz - xz * xz) * y + d * z) * inverse;
    v[2 * stride + i] = (c * x + d * y + (xx * yy - xy * xy) * z) * inverse;
  }
}

double LinearizedMatch::Gap(const Run<const float>& x, const Run<const float>& slope) const
{
  return MeasureProximalGap(*this, m_Axes, x, slope);
}

} // namespace hotv::detail
