#include "hotvRiskEstimator.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace hotv::detail
{
namespace
{

constexpr Index MosaicVoxels = 65536;
constexpr float Perturbation = 0.1F;
constexpr double Tolerance = 0.015;
constexpr int MostIterations = 200;

/** The mean size of the differences along the rows of a tile. */
double GetActivity(const MaskedField& tile)
{
  const float* values = tile.values.GetComponent(0);
  double sum = 0;
  for (Index i = 1; i < tile.values.GetGrid().GetNumberOfVoxels(); ++i)
    if (tile.IsInside(i) && tile.IsInside(i - 1))
      sum += std::abs(values[i] - values[i - 1]);
  return sum / static_cast<double>(tile.CountInside());
}

/** Whether a voxel equals its neighbours before and after it, as in a zeroed background. It holds no noise. */
bool IsFill(const MaskedField& tile, int component, Index voxel)
{
  const Grid& grid = tile.values.GetGrid();
  const float* values = tile.values.GetComponent(component);
  const auto equalsAt = [&](Index other)
  { return other < 0 || other >= grid.GetNumberOfVoxels() || values[other] == values[voxel]; };
  return equalsAt(voxel - 1) && equalsAt(voxel + 1) &&
         (equalsAt(voxel - grid.size[0]) || equalsAt(voxel + grid.size[0]));
}

/** Tiles at evenly spaced quantiles of activity, each counting by its voxels inside the mask. */
std::vector<const MaskedField*> ChooseTiles(const ImageSample& sample)
{
  std::vector<std::pair<double, const MaskedField*>> ranked;
  Index inside = 0;
  for (const MaskedField& tile : sample.tiles)
  {
    ranked.emplace_back(GetActivity(tile), &tile);
    inside += tile.CountInside();
  }
  std::ranges::stable_sort(ranked, {}, [](const auto& entry) { return entry.first; });

  const Index wanted = std::max<Index>(6, MosaicVoxels / sample.tiles[0].values.GetGrid().GetNumberOfVoxels());
  std::vector<const MaskedField*> chosen;
  Index passed = 0;
  for (const auto& [activity, tile] : ranked)
  {
    const Index before = (2 * passed * wanted + inside) / (2 * inside);
    passed += tile->CountInside();
    if ((2 * passed * wanted + inside) / (2 * inside) > before)
      chosen.push_back(tile);
  }
  return chosen;
}

} // namespace

RiskEstimator::RiskEstimator(const ImageSample& sample, const NoiseModel& noise, const Regularizer& regularizer,
                             const SolverOptions& options)
    : m_Data(m_Mosaic.values), m_Options(options)
{
  // The tiles stand side by side along the first axis that has a length, a masked voxel apart; the perturbed copy
  // follows along the last such axis. The mosaic so has the axes of the image.
  const std::vector<const MaskedField*> tiles = ChooseTiles(sample);
  const Coordinates& size = sample.tileSize;
  const auto hasLength = [](Index length) { return length > 1; };
  const auto first = std::ranges::find_if(size, hasLength) - size.begin();
  const auto last = size.rend() - std::find_if(size.rbegin(), size.rend(), hasLength) - 1;
  Grid half{size, sample.image.spacing};
  half.size[first] = (size[first] + 1) * std::ssize(tiles);
  half.size[last] += last != first ? 1 : 0;
  Grid whole = half;
  whole.size[last] *= 2;

  const int components = tiles[0]->values.GetNumberOfComponents();
  m_Half = half.GetNumberOfVoxels();
  m_Probe = noise.Simulate(half, components);
  m_Mosaic = {Field(whole, components), Mask(whole.GetNumberOfVoxels())};
  for (Index n = 0; n < std::ssize(tiles); ++n)
  {
    const Index start = n * (size[first] + 1) * half.GetStride(static_cast<int>(first));
    Index source = 0;
    ForEachVoxel(size,
                 [&](const Coordinates& at)
                 {
                   const Index from = source++;
                   const Index to = start + half.ToOffset(at);
                   if (!tiles[n]->IsInside(from))
                     return;
                   m_Mosaic.mask[to] = m_Mosaic.mask[to + m_Half] = 1;
                   for (int c = 0; c < components; ++c)
                   {
                     float* values = m_Mosaic.values.GetComponent(c);
                     if (IsFill(*tiles[n], c, from))
                       m_Probe.GetComponent(c)[to] = 0;
                     values[to] = static_cast<float>(tiles[n]->values.GetComponent(c)[from] / noise.level);
                     values[to + m_Half] = values[to] + Perturbation * m_Probe.GetComponent(c)[to];
                   }
                   bool isCounted = true;
                   for (int a = 0; a < MaximumAxes; ++a)
                   {
                     // Less is smoothed at a cut edge, which would pass for a need of larger weights.
                     const Index margin = size[a] == sample.image.size[a] ? 0 : std::min<Index>(size[a] / 5, 6);
                     isCounted &= at[a] >= margin && at[a] < size[a] - margin;
                   }
                   if (isCounted)
                     m_Counted.push_back(to);
                 });
  }

  m_Options.tolerance = Tolerance;
  m_Options.maximumIterations = MostIterations;
  m_Sweep = regularizer.MakeSweep({whole, components, &m_Mosaic.mask, options.threads});
  m_Sweep->SetImage(m_Mosaic.values);
  m_Solver = std::make_unique<PrimalDual>(*m_Sweep, Problem{whole, components, &m_Data, {}, 1, m_Mosaic.CountInside()},
                                          options.threads);
  m_Result = Field(whole, components);
}

double RiskEstimator::Evaluate(const std::vector<double>& weights)
{
  m_Solver->Solve(weights, m_Options);
  m_Sweep->GetImage(m_Result);
  double sum = 0;
  for (int c = 0; c < m_Result.GetNumberOfComponents(); ++c)
  {
    const float* data = m_Mosaic.values.GetComponent(c);
    const float* result = m_Result.GetComponent(c);
    const float* probe = m_Probe.GetComponent(c);
    for (const Index i : m_Counted)
    {
      const double removed = result[i] - data[i];
      sum += removed * removed + 2.0 * probe[i] * (result[i + m_Half] - result[i]) / Perturbation - probe[i] * probe[i];
    }
  }
  return sum / static_cast<double>(std::max<Index>(1, std::ssize(m_Counted) * m_Result.GetNumberOfComponents()));
}

} // namespace hotv::detail
