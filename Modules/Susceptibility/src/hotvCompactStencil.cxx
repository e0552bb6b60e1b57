#include "hotvCompactStencil.h"

#include <algorithm>
#include <cmath>

namespace hotv::detail
{
namespace
{

using Matrix = std::array<std::array<double, 3>, 3>;

/** The sum over a and b of matrix[a][b] times the derivative along both. */
CompactStencil Discretize(const Grid& grid, Matrix matrix)
{
  constexpr double average = 1.0 / 12;
  const double finest = std::min({grid.spacing[0], grid.spacing[1], grid.spacing[2]});
  for (int a = 0; a < 3; ++a)
    for (int b = 0; b < 3; ++b)
      matrix[a][b] *= finest * finest / (grid.spacing[a] * grid.spacing[b]);

  std::array<double, CompactStencil::Pairs> factors{matrix[0][0], matrix[1][1], matrix[2][2]};
  int pair = 3;
  for (const auto& [a, b] : {std::pair(0, 1), {0, 2}, {1, 2}})
  {
    const double product = average * (matrix[a][a] + matrix[b][b]);
    factors[a] -= 2 * product;
    factors[b] -= 2 * product;
    factors[pair++] = product + matrix[a][b] / 2;
    factors[pair++] = product - matrix[a][b] / 2;
  }
  CompactStencil stencil;
  for (int p = 0; p < CompactStencil::Pairs; ++p)
  {
    stencil.factors[p] = static_cast<float>(factors[p]);
    stencil.strides[p] = grid.ToOffset(CompactStencil::Offsets[p]);
  }
  return stencil;
}

} // namespace

CompactStencil CompactStencil::MakeLaplacian(const Grid& grid)
{
  return Discretize(grid, {{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}});
}

CompactStencil CompactStencil::MakeWave(const Grid& grid, const std::array<double, 3>& fieldDirection)
{
  Matrix matrix{};
  for (int a = 0; a < 3; ++a)
    for (int b = 0; b < 3; ++b)
      matrix[a][b] = (a == b ? 1.0 / 3 : 0) - fieldDirection[a] * fieldDirection[b];
  return Discretize(grid, matrix);
}

double CompactStencil::GetSymbol(const std::array<double, 3>& frequencies) const
{
  double sum = 0;
  for (int p = 0; p < Pairs; ++p)
  {
    double angle = 0;
    for (int a = 0; a < 3; ++a)
      angle += frequencies[a] * static_cast<double>(Offsets[p][a]);
    sum += 2 * factors[p] * (std::cos(angle) - 1);
  }
  return sum;
}

double CompactStencil::GetNoiseGain() const
{
  double center = 0;
  double squares = 0;
  for (const double factor : factors)
  {
    center += 2 * factor;
    squares += 2 * factor * factor;
  }
  return std::sqrt(center * center + squares);
}

} // namespace hotv::detail
