#include "hotvNoiseCells.h"

#include "detail/hotvStatistics.h"
#include "detail/hotvThreads.h"
#include "hotvNoiseMeter.h"

#include <algorithm>
#include <cmath>
#include <functional>

namespace hotv::detail
{

namespace
{

/** For images of one to four axes. */
constexpr std::array<Index, MaximumAxes> CellSides{64, 10, 6, 4};
/** The share of the cells that may lie below the dark value. */
constexpr double DarkShare = 0.01;
/** A cell counts as no further above a law than this factor. */
constexpr double MostExcess = 4;
/** Where the structure is this many times the variance, a smooth edge adds about a tenth to the latter. */
constexpr double HalfTrustedStructure = 8;
/** A law on cells with more structure than this must prove itself: by readings that are nearly as even as Gaussian
 * ones, and by leaving little spread. */
constexpr double MostStructureOfCounts = 5;
constexpr double LeastEvenness = 0.57;
constexpr double MostSpreadAboutALaw = 0.1;
/** Beside correlated noise, edges show less structure. They still give readings more uneven than this. */
constexpr double LeastEvennessOfALooseLaw = 0.5;
/** Of the level that a law gives the bright cells, they must show this much. */
constexpr double LeastShareOfLaw = 0.85;

void AddCells(const MaskedField& tile, const NoiseDescription& noise, std::vector<NoiseCell>& cells)
{
  const Grid& grid = tile.values.GetGrid();
  const NoiseMeter::Readings readings = NoiseMeter(noise, 1).Read(tile);
  Grid inner;
  Grid lattice;
  for (int a = 0; a < MaximumAxes; ++a)
  {
    inner.size[a] = grid.size[a] - 2 * noise.lags[a];
    lattice.size[a] = std::max<Index>(1, inner.size[a] / CellSides[std::max(1, grid.GetNumberOfAxes()) - 1]);
  }
  struct Sums
  {
    double count = 0;
    double value = 0;
    double variance = 0;
    double structure = 0;
    double deviation = 0;
  };
  std::vector<Sums> sums(lattice.GetNumberOfVoxels());
  const int components = tile.values.GetNumberOfComponents();
  const auto addRow = [&](const Coordinates& row)
  {
    Coordinates at{};
    for (int a = 1; a < MaximumAxes; ++a)
      at[a] = row[a] * lattice.size[a] / inner.size[a];
    for (Index x = 0, i = grid.ToOffset(Add(row, noise.lags)); at[0] < lattice.size[0]; ++at[0])
      for (Sums& own = sums[lattice.ToOffset(at)]; x * lattice.size[0] < (at[0] + 1) * inner.size[0]; ++x, ++i)
      {
        const float count = readings.counts.GetValues()[i];
        own.count += count;
        own.variance += readings.variance.GetValues()[i];
        own.deviation += std::sqrt(readings.variance.GetValues()[i]);
        own.structure += readings.structure.GetValues()[i];
        for (int c = 0; c < components; ++c)
          own.value += count * tile.values.GetValues()[c * std::ssize(readings.counts.GetValues()) + i];
      }
  };
  ForEachRow(inner.size, addRow);

  const double full = static_cast<double>(inner.GetNumberOfVoxels()) / static_cast<double>(sums.size());
  const Index run = *std::find_if(lattice.size.begin(), lattice.size.end() - 1, [](Index n) { return n > 1; });
  bool hasNeighbor = false;
  for (Index n = 0; n < std::ssize(sums); ++n)
  {
    const auto& [count, value, variance, structure, deviation] = sums[n];
    if (count >= full / 4)
      cells.push_back({value / (count * components * noise.level), variance / count,
                       count / full / (1 + std::pow(structure / (HalfTrustedStructure * variance), 2)),
                       deviation * deviation / (count * variance), structure / variance,
                       hasNeighbor && n % run > 0 ? std::ssize(cells) - 1 : -1});
    hasNeighbor = count >= full / 4;
  }
}

double GetMisfit(const NoiseCell& cell, const ValueLaw& law)
{
  return std::log(cell.variance / law(cell.value)) / 2;
}

/** Weighted by the cells' trust. */
template <typename Function>
double GetMean(std::span<const NoiseCell> cells, Function function)
{
  double sum = 0;
  double total = 0;
  for (const NoiseCell& cell : cells)
  {
    sum += cell.trust * function(cell);
    total += cell.trust;
  }
  return total > 0 ? sum / total : 0;
}

double GetMisfitVariance(std::span<const NoiseCell> cells, const ValueLaw& law)
{
  const double mean = GetMean(cells, [&](const NoiseCell& cell) { return GetMisfit(cell, law); });
  return GetMean(cells, [&](const NoiseCell& cell) { return std::pow(GetMisfit(cell, law) - mean, 2); });
}

} // namespace

std::vector<NoiseCell> ReadCells(std::span<const MaskedField> tiles, const NoiseDescription& noise, int threads)
{
  std::vector<std::vector<NoiseCell>> ofTiles(tiles.size());
  ParallelFor(std::ssize(tiles), threads, [&](Index n) { AddCells(tiles[n], noise, ofTiles[n]); });
  std::vector<NoiseCell> cells;
  for (const std::vector<NoiseCell>& own : ofTiles)
    for (const Index first = std::ssize(cells); const NoiseCell& cell : own)
      cells.emplace_back(cell).neighbor += cell.neighbor >= 0 ? first : 0;
  return cells;
}

bool RestsOnEdges(std::span<const NoiseCell> cells, const ValueLaw& law)
{
  // The cells count by how far the law raises them, which is how much they speak for it.
  const auto getRise = [&](const NoiseCell& cell) { return std::log(law(cell.value) / law.darkVariance); };
  const auto average = [&](const auto& measure)
  {
    return GetMean(cells, [&](const NoiseCell& cell) { return getRise(cell) * std::invoke(measure, cell); }) /
           GetMean(cells, getRise);
  };
  // Flat and bright cells that are far quieter than the law says have little pull on the fit, but refute it.
  if (average([&](const NoiseCell& cell) { return getRise(cell) * GetMisfit(cell, law); }) <
      std::log(LeastShareOfLaw) * average(getRise))
    return true;
  const double evenness = average(&NoiseCell::evenness);
  const bool isLoose = MeasureSharedSpread(cells, law) > MostSpreadAboutALaw;
  if (average(&NoiseCell::structure) > MostStructureOfCounts)
    return isLoose || evenness < LeastEvenness;
  return isLoose && evenness < LeastEvennessOfALooseLaw;
}

double ValueLaw::operator()(double value) const
{
  return darkVariance + gain * std::max(value - darkValue, 0.0);
}

ValueLaw FitValueLaw(std::span<const NoiseCell> cells)
{
  std::vector<float> values(cells.size());
  std::ranges::transform(cells, values.begin(), [](const NoiseCell& cell) { return static_cast<float>(cell.value); });
  ValueLaw law{0, SelectQuantile(values, DarkShare),
               GetMean(cells, [](const NoiseCell& cell) { return cell.variance; })};
  // A measured variance scatters in proportion to itself, so this is least squares on the relative error.
  for (int round = 0; round < 12; ++round)
  {
    const auto getMoment = [&](int power, bool ofVariance)
    {
      return GetMean(cells,
                     [&](const NoiseCell& cell)
                     {
                       const double expected = law(cell.value);
                       const double above = std::max(cell.value - law.darkValue, 0.0);
                       return (power == 0   ? 1
                               : power == 1 ? above
                                            : above * above) *
                              (ofVariance ? std::min(cell.variance, MostExcess * expected) : 1) / (expected * expected);
                     });
    };
    const double total = getMoment(0, false);
    const double value = getMoment(1, false) / total;
    const double variance = getMoment(0, true) / total;
    const double spread = getMoment(2, false) / total - value * value;
    const double slope = spread > 0 ? (getMoment(1, true) / total - value * variance) / spread : 0;
    law.gain = slope > 0 ? std::min(slope, 0.9 * variance / value) : 0;
    law.darkVariance = variance - law.gain * value;
  }
  return law;
}

double MeasureExplainedSpread(std::span<const NoiseCell> cells, const ValueLaw& law)
{
  return std::sqrt(std::max(0.0, GetMisfitVariance(cells, {}) - GetMisfitVariance(cells, law)));
}

double MeasureSharedSpread(std::span<const NoiseCell> cells, const ValueLaw& law)
{
  const double mean = GetMean(cells, [&](const NoiseCell& cell) { return GetMisfit(cell, law); });
  double sum = 0;
  double squares = 0;
  double total = 0;
  for (const NoiseCell& cell : cells)
    if (cell.neighbor >= 0)
    {
      const NoiseCell& other = cells[cell.neighbor];
      const double weight = std::min(cell.trust, other.trust);
      const double product = weight * (GetMisfit(cell, law) - mean) * (GetMisfit(other, law) - mean);
      sum += product;
      squares += product * product;
      total += weight;
    }
  // Less its standard error, so that a few cells prove nothing.
  return total > 0 ? std::sqrt(std::max(0.0, sum - std::sqrt(squares)) / total) : 0;
}

} // namespace hotv::detail
