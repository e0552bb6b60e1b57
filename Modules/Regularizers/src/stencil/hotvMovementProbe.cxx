#include "hotvMovementProbe.h"

#include "detail/hotvThreads.h"

#include <algorithm>
#include <cmath>

namespace hotv::detail
{
namespace
{

Index GetRowStep(const Grid& grid)
{
  constexpr Index wantedVoxels = 8192;
  constexpr Index wantedRows = 48;
  return std::max<Index>(1, std::min(grid.GetNumberOfVoxels() / wantedVoxels, grid.GetNumberOfRows() / wantedRows));
}

/** A slice is a cross-section along the last axis, or as many rows as make a fair average if that is small. */
Index GetRowsPerSlice(const Grid& grid)
{
  constexpr Index fewestVoxels = 16384;
  const Index voxels = std::max(fewestVoxels, grid.GetStride(std::max(0, grid.GetNumberOfAxes() - 1)));
  return (voxels + grid.size[0] - 1) / grid.size[0];
}

/** About so many rows of each slice are sampled. */
constexpr Index SamplesPerSlice = 12;

Index GetSliceRowStep(const Grid& grid)
{
  return std::max<Index>(1, GetRowsPerSlice(grid) / SamplesPerSlice);
}

Index CountBlockFloats(const Stencil& stencil, const Grid& grid, int channels)
{
  return (grid.GetNumberOfRows() / GetRowStep(grid) + 1) * grid.size[0] * channels *
         (stencil.GetNumberOfPrimals() + stencil.GetNumberOfDuals());
}

Index CountImageFloats(const Stencil& stencil, const Grid& grid, int channels)
{
  return (grid.GetNumberOfRows() / GetSliceRowStep(grid) + 1) * grid.size[0] * channels *
         stencil.GetNumberOfImageComponents();
}

/** Remembers a row, and leaves its change from what was remembered. */
void TakeChange(std::vector<float>& now, float* __restrict old)
{
  for (float& value : now)
  {
    const float change = value - *old;
    *old++ = value;
    value = change;
  }
}

double SumSquares(const std::vector<float>& values)
{
  const Index length = std::ssize(values);
  double sum = 0;
#pragma omp simd reduction(+ : sum)
  for (Index x = 0; x < length; ++x)
    sum += static_cast<double>(values[x]) * values[x];
  return sum;
}

} // namespace

std::vector<Index> SampleRows(Index rows, Index step)
{
  constexpr double goldenRatio = 0.6180339887498949;
  std::vector<Index> sample;
  double phase = 0;
  for (Index first = 0; first < rows; first += step)
  {
    phase += goldenRatio;
    phase -= std::floor(phase);
    sample.push_back(first + static_cast<Index>(phase * static_cast<double>(std::min(step, rows - first))));
  }
  return sample;
}

MovementProbe::MovementProbe(const Stencil& stencil, const Grid& grid, int channels)
    : m_Stencil(stencil), m_Grid(grid), m_Channels(channels),
      m_Rows(SampleRows(grid.GetNumberOfRows(), GetRowStep(grid))),
      m_Remembered(CountBlockFloats(stencil, grid, channels)),
      m_SliceRows(SampleRows(grid.GetNumberOfRows(), GetSliceRowStep(grid))),
      m_RememberedImage(CountImageFloats(stencil, grid, channels))
{
}

Index MovementProbe::EstimateMemory(const Stencil& stencil, const Grid& grid, int channels)
{
  return (CountBlockFloats(stencil, grid, channels) + CountImageFloats(stencil, grid, channels)) * Index{sizeof(float)};
}

Movement MovementProbe::Measure(const RowReader& read, const RowScaler& scale, const std::vector<double>& dualScales,
                                int threads)
{
  return {MeasureBlocks(read, scale, dualScales, threads), MeasureWorstSlice(read, threads)};
}

double MovementProbe::MeasureWorstSlice(const RowReader& read, int threads)
{
  const int components = m_Stencil.GetNumberOfImageComponents() * m_Channels;
  const Index length = m_Grid.size[0];
  std::vector<double> squares(m_SliceRows.size());
  ParallelForRanges(std::ssize(m_SliceRows), 256, threads,
                    [&](Index begin, Index end)
                    {
                      std::vector<float> now(length);
                      for (Index n = begin; n < end; ++n)
                        for (int k = 0; k < components; ++k)
                        {
                          read(k, m_SliceRows[n], now.data());
                          TakeChange(now, m_RememberedImage.data() + (n * components + k) * length);
                          squares[n] += SumSquares(now);
                        }
                    });

  const Index rowsPerSlice = GetRowsPerSlice(m_Grid);
  const Index slices = std::max<Index>(1, m_Grid.GetNumberOfRows() / rowsPerSlice);
  std::vector<double> sums(slices);
  std::vector<double> counts(slices);
  for (std::size_t n = 0; n < squares.size(); ++n)
  {
    const Index slice = std::min(m_SliceRows[n] / rowsPerSlice, slices - 1);
    sums[slice] += squares[n];
    ++counts[slice];
  }
  std::ranges::transform(sums, counts, sums.begin(), std::divides<>());
  return std::sqrt(std::ranges::max(sums) * static_cast<double>(m_Grid.GetNumberOfRows()));
}

PerBlock MovementProbe::MeasureBlocks(const RowReader& read, const RowScaler& scale,
                                      const std::vector<double>& dualScales, int threads)
{
  const int primals = m_Stencil.GetNumberOfPrimals() * m_Channels;
  const int duals = m_Stencil.GetNumberOfDuals() * m_Channels;
  const Index length = m_Grid.size[0];
  const auto sampled = static_cast<Index>(m_Rows.size());
  // The components of a row lie side by side, so they are read together.
  constexpr Index grain = 8;
  const int components = primals + duals;
  std::vector<double> sums((sampled + grain - 1) / grain * components);
  ParallelForRanges(sampled, grain, threads,
                    [&](Index begin, Index end)
                    {
                      std::vector<float> now(length);
                      for (Index n = begin; n < end; ++n)
                        for (int k = 0; k < components; ++k)
                        {
                          read(k, m_Rows[n], now.data());
                          TakeChange(now, m_Remembered.data() + (n * components + k) * length);
                          if (k < primals && m_Stencil.primals[k / m_Channels].block > 0)
                            scale(m_Rows[n], now.data());
                          sums[begin / grain * components + k] += SumSquares(now);
                        }
                    });
  std::vector<double> squares(components);
  for (std::size_t n = 0; n < sums.size(); ++n)
    squares[n % components] += sums[n] * static_cast<double>(m_Grid.GetNumberOfRows()) / static_cast<double>(sampled);

  PerBlock moved{std::vector<double>(m_Stencil.GetNumberOfPrimalBlocks()),
                 std::vector<double>(m_Stencil.GetNumberOfDualBlocks())};
  for (int k = 0; k < primals; ++k)
    moved.primal[m_Stencil.primals[k / m_Channels].block] += squares[k];
  for (int k = 0; k < duals; ++k)
    moved.dual[m_Stencil.duals[k / m_Channels].block] += squares[primals + k];
  for (double& value : moved.primal)
    value = std::sqrt(value);
  for (std::size_t block = 0; block < moved.dual.size(); ++block)
    moved.dual[block] = dualScales[block] * std::sqrt(moved.dual[block]);
  return moved;
}

} // namespace hotv::detail
