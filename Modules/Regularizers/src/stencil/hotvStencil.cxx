#include "hotvStencil.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <numbers>
#include <set>

namespace hotv::detail
{
namespace
{

struct Entry
{
  int row;
  int column;
  double value;
};

/** The norm of a matrix A without negative entries, by power iteration. For any positive x the largest ratio of A'A x
 * to x bounds its square from above (Collatz and Wielandt), so the result is safe however far it has converged. */
double BoundNorm(const std::vector<Entry>& entries, int rows, int columns)
{
  std::vector<double> x(columns, 1);
  double bound = 0;
  for (int iteration = 0; iteration < 64 && !entries.empty(); ++iteration)
  {
    std::vector<double> image(rows);
    std::vector<double> next(columns);
    for (const Entry& entry : entries)
      image[entry.row] += entry.value * x[entry.column];
    for (const Entry& entry : entries)
      next[entry.column] += entry.value * image[entry.row];
    bound = 0;
    for (int column = 0; column < columns; ++column)
      bound = std::max(bound, next[column] / x[column]);
    for (int column = 0; column < columns; ++column)
      x[column] = std::max(next[column] / bound, 1e-30);
  }
  return std::sqrt(bound);
}

} // namespace

std::vector<Stencil::Group> Stencil::GetGroups() const
{
  std::vector<Group> groups;
  for (int d = 0; d < GetNumberOfDuals(); ++d)
    if (d > 0 && duals[d] == duals[d - 1])
      ++groups.back().end;
    else
      groups.push_back({duals[d].block, d, d + 1});
  return groups;
}

double GetCoefficient(const Stencil::Term& term, const Grid& grid)
{
  double factor = std::copysign(std::sqrt(std::abs(term.signedSquare)), term.signedSquare);
  for (int a = 0; a < MaximumAxes; ++a)
    for (int k = 0; k < term.forward[a] + term.backward[a]; ++k)
      factor /= grid.spacing[a];
  return factor;
}

std::vector<Tap> GetTaps(const Stencil::Term& term)
{
  std::vector<Tap> taps{{{}, 1}};
  for (int a = 0; a < MaximumAxes; ++a)
  {
    const int order = term.forward[a] + term.backward[a];
    for (Tap tap : std::exchange(taps, {}))
      for (int k = 0; k <= order; ++k)
      {
        tap.offset[a] = term.shift[a] + term.forward[a] - k;
        taps.push_back(tap);
        tap.factor *= -static_cast<double>(order - k) / (k + 1);
      }
  }
  return taps;
}

std::vector<std::vector<double>> GetBlockNorms(const Stencil& stencil, const Grid& grid)
{
  std::vector norms(stencil.GetNumberOfDualBlocks(), std::vector<double>(stencil.GetNumberOfPrimalBlocks()));
  for (int i = 0; i < stencil.GetNumberOfDualBlocks(); ++i)
    for (int j = 0; j < stencil.GetNumberOfPrimalBlocks(); ++j)
    {
      // The norm of a block operator is at most that of the matrix of its entries' norms; a difference has norm 2.
      std::vector<Entry> entries;
      for (const Stencil::Term& term : stencil.terms)
        if (stencil.duals[term.dual].block == i && stencil.primals[term.primal].block == j)
          entries.push_back(
              {term.dual, term.primal, std::ldexp(std::abs(GetCoefficient(term, grid)), term.GetOrder())});
      norms[i][j] = BoundNorm(entries, stencil.GetNumberOfDuals(), stencil.GetNumberOfPrimals());
    }
  return norms;
}

std::vector<float> GetImageSymbol(const Stencil& stencil, int block, const Grid& grid)
{
  // At each frequency a difference is a factor of magnitude 2 sin(frequency / 2). With the magnitudes as a matrix A of
  // dual by image components, the largest row sum of A'A bounds the norm.
  std::array<std::vector<float>, MaximumAxes> differences;
  for (int a = 0; a < MaximumAxes; ++a)
    for (Index k = 0; k < grid.size[a]; ++k)
      differences[a].push_back(static_cast<float>(
          2 * std::sin(std::numbers::pi * static_cast<double>(k) / static_cast<double>(grid.size[a]))));

  struct Magnitude
  {
    Stencil::Term term;
    std::vector<float> alongRow;
  };
  std::map<int, std::vector<Magnitude>> duals;
  const Index length = grid.size[0];
  for (const Stencil::Term& term : stencil.terms)
    if (stencil.duals[term.dual].block == block && stencil.primals[term.primal].block == 0)
    {
      Magnitude& magnitude = duals[term.dual].emplace_back(Magnitude{term, differences[0]});
      for (float& value : magnitude.alongRow)
        value = static_cast<float>(std::abs(GetCoefficient(term, grid)) *
                                   std::pow(value, term.forward[0] + term.backward[0]));
    }

  std::vector<float> symbol(grid.GetNumberOfVoxels());
  const int components = stencil.GetNumberOfImageComponents();
  std::vector<float> total(length);
  std::vector<float> sums(components * length);
  ForEachRow(grid.size,
             [&](const Coordinates& start)
             {
               const auto getFactor = [&](const Stencil::Term& term)
               {
                 float factor = 1;
                 for (int a = 1; a < MaximumAxes; ++a)
                   for (int k = 0; k < term.forward[a] + term.backward[a]; ++k)
                     factor *= differences[a][start[a]];
                 return factor;
               };
               std::ranges::fill(sums, 0.0F);
               for (const auto& dual : duals)
               {
                 std::ranges::fill(total, 0.0F);
                 for (const Magnitude& magnitude : dual.second)
                 {
                   const float factor = getFactor(magnitude.term);
                   for (Index x = 0; x < length; ++x)
                     total[x] += factor * magnitude.alongRow[x];
                 }
                 for (const Magnitude& magnitude : dual.second)
                 {
                   const float factor = getFactor(magnitude.term);
                   float* sum = sums.data() + magnitude.term.primal * length;
                   for (Index x = 0; x < length; ++x)
                     sum[x] += factor * magnitude.alongRow[x] * total[x];
                 }
               }
               float* row = symbol.data() + grid.ToOffset(start);
               for (int p = 0; p < components; ++p)
                 for (Index x = 0; x < length; ++x)
                   row[x] = std::max(row[x], sums[p * length + x]);
             });
  return symbol;
}

std::vector<Footprint> GetFootprints(const Stencil& stencil)
{
  // An auxiliary component balances an earlier dual component than those that take its differences.
  std::vector<std::set<Coordinates>> sets(stencil.GetNumberOfDuals());
  std::vector<Stencil::Term> terms = stencil.terms;
  std::ranges::stable_sort(terms, {}, &Stencil::Term::dual);
  const std::set<Coordinates> center{Coordinates{}};
  for (const Stencil::Term& term : terms)
    if (const int balanced = stencil.primals[term.primal].balances; balanced != term.dual)
      for (const Tap& tap : GetTaps(term))
        for (const Coordinates& offset : balanced < 0 ? center : sets[balanced])
          sets[term.dual].insert(Add(offset, tap.offset));

  std::vector<Footprint> footprints;
  footprints.reserve(sets.size());
  for (const std::set<Coordinates>& set : sets)
    footprints.push_back(set.empty() ? Footprint(1) : Footprint(set.begin(), set.end()));
  return footprints;
}

} // namespace hotv::detail
