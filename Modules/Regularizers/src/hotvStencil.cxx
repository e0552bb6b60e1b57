#include "hotvStencil.h"

#include <algorithm>
#include <cmath>
#include <set>

namespace hotv::detail
{
namespace
{

std::set<Coordinates> GetFootprint(const Stencil& stencil, int dual, int withoutPrimal)
{
  std::set<Coordinates> footprint;
  for (const Stencil::Term& term : stencil.terms)
  {
    if (term.dual != dual || term.primal == withoutPrimal)
      continue;
    const int balanced = stencil.primals[term.primal].balances;
    for (Coordinates offset :
         balanced < 0 ? std::set<Coordinates>{Coordinates{}} : GetFootprint(stencil, balanced, term.primal))
    {
      footprint.insert(offset);
      if (term.difference != Stencil::Difference::None)
        offset[term.axis] += term.difference == Stencil::Difference::Forward ? 1 : -1;
      footprint.insert(offset);
    }
  }
  return footprint;
}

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

double GetCoefficient(const Stencil::Term& term, const Grid& grid)
{
  const double factor = std::copysign(std::sqrt(std::abs(term.signedSquare)), term.signedSquare);
  return term.difference == Stencil::Difference::None ? factor : factor / grid.spacing[term.axis];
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
        if (stencil.dualBlocks[term.dual] == i && stencil.primals[term.primal].block == j)
          entries.push_back(
              {term.dual, term.primal,
               std::abs(GetCoefficient(term, grid)) * (term.difference == Stencil::Difference::None ? 1 : 2)});
      norms[i][j] = BoundNorm(entries, stencil.GetNumberOfDuals(), stencil.GetNumberOfPrimals());
    }
  return norms;
}

std::vector<std::vector<Coordinates>> GetFootprints(const Stencil& stencil)
{
  std::vector<std::vector<Coordinates>> footprints;
  for (int dual = 0; dual < stencil.GetNumberOfDuals(); ++dual)
  {
    const std::set<Coordinates> footprint = GetFootprint(stencil, dual, -1);
    footprints.emplace_back(footprint.begin(), footprint.end());
  }
  return footprints;
}

} // namespace hotv::detail
