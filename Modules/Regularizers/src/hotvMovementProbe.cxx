#include "hotvMovementProbe.h"

#include "hotvThreads.h"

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
      m_Remembered(EstimateMemory(stencil, grid, channels) / Index{sizeof(float)})
{
}

Index MovementProbe::EstimateMemory(const Stencil& stencil, const Grid& grid, int channels)
{
  return (grid.GetNumberOfRows() / GetRowStep(grid) + 1) * grid.size[0] * channels *
         (stencil.GetNumberOfPrimals() + stencil.GetNumberOfDuals()) * Index{sizeof(float)};
}

PerBlock MovementProbe::Measure(const RowReader& read, const std::vector<double>& dualScales, int threads)
{
  const int primals = m_Stencil.GetNumberOfPrimals() * m_Channels;
  const int duals = m_Stencil.GetNumberOfDuals() * m_Channels;
  const Index length = m_Grid.size[0];
  const auto sampled = static_cast<Index>(m_Rows.size());
  std::vector<double> squares(primals + duals);
  ParallelFor(primals + duals, threads,
              [&](Index task)
              {
                const auto k = static_cast<int>(task);
                float* old = m_Remembered.data() + k * sampled * length;
                std::vector<float> now(length);
                double sum = 0;
                for (const Index row : m_Rows)
                {
                  read(k, row, now.data());
#pragma omp simd reduction(+ : sum)
                  for (Index x = 0; x < length; ++x)
                  {
                    const double change = now[x] - old[x];
                    sum += change * change;
                  }
                  old = std::copy_n(now.data(), length, old);
                }
                squares[k] = sum * static_cast<double>(m_Grid.GetNumberOfRows()) / static_cast<double>(sampled);
              });

  PerBlock moved{std::vector<double>(m_Stencil.GetNumberOfPrimalBlocks()),
                 std::vector<double>(m_Stencil.GetNumberOfDualBlocks())};
  for (int k = 0; k < primals; ++k)
    moved.primal[m_Stencil.primals[k / m_Channels].block] += squares[k];
  for (int k = 0; k < duals; ++k)
    moved.dual[m_Stencil.dualBlocks[k / m_Channels]] += squares[primals + k];
  for (double& value : moved.primal)
    value = std::sqrt(value);
  for (std::size_t block = 0; block < moved.dual.size(); ++block)
    moved.dual[block] = dualScales[block] * std::sqrt(moved.dual[block]);
  return moved;
}

} // namespace hotv::detail
