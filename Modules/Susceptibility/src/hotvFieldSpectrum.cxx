#include "hotvFieldSpectrum.h"

#include "detail/hotvFourierTransform.h"
#include "detail/hotvStatistics.h"
#include "hotvCompactStencil.h"

#include <cmath>
#include <numbers>

namespace hotv::detail
{

namespace
{

using std::numbers::pi;

/** In millimetres. Longer waves are blurred across the cone by the finite head, and shorter ones are mostly noise. */
constexpr std::array Band{8.0, 32.0};
/** The frequencies at which the dipole kernel is below this count as on the cone. */
constexpr double ConeWidth = 0.03;
/** In millimetres: about half the width over which the window fades towards the edge of the mask. */
constexpr double Taper = 6;
/** The window spreads about this share of the band's amplitude onto the cone. Measured on heads simulated at 1 to 3 mm.
 */
constexpr double Leak = 0.3;
/** Of the many shorter waves, only every so many-th is looked at. */
constexpr int ShortWaveStep = 31;
constexpr std::size_t FewestFrequencies = 50;

/** The Laplacian under a window that is smooth, so that little of the true field leaks onto the cone. Returns the sum
 * of the window's squares. */
double ApplyWindow(const FieldLaplacian& measured, Field& values, int threads)
{
  const Grid& grid = measured.laplacian.GetGrid();

  Field window(grid);
  float* shares = window.GetComponent(0);
  for (Index i = 0; i < grid.GetNumberOfVoxels(); ++i)
    shares[i] = measured.isKnown[i];
  Coordinates radius{};
  float block = 1;
  for (int a = 0; a < 3; ++a)
  {
    radius[a] = std::clamp<Index>(std::lround(Taper / grid.spacing[a]), 1, 16);
    block *= static_cast<float>(2 * radius[a] + 1);
  }
  SumOverBlocks(window, radius, threads);
  double squares = 0;
  for (Index i = 0; i < grid.GetNumberOfVoxels(); ++i)
    shares[i] = measured.isKnown[i] != 0 ? std::pow(std::max(shares[i] / block - 0.6F, 0.0F), 2.0F) : 0;
  for (Index i = 0; i < grid.GetNumberOfVoxels(); ++i)
  {
    values.GetComponent(0)[i] = shares[i] * measured.laplacian.GetComponent(0)[i];
    squares += shares[i] * shares[i];
  }

  return squares;
}

} // namespace

FieldSpectrum MeasureSpectrum(const FieldLaplacian& measured, const std::array<double, 3>& fieldDirection, int threads)
{
  const Grid& grid = measured.laplacian.GetGrid();
  Field values(grid, 2);
  const double squares = ApplyWindow(measured, values, threads);
  if (!(squares > 0))
    return {};
  FourierTransform(grid.size, threads).Forward(values.GetComponent(0), values.GetComponent(1));

  const CompactStencil laplacian = CompactStencil::MakeLaplacian(grid);
  const CompactStencil wave = CompactStencil::MakeWave(grid, fieldDirection);
  std::array<std::vector<double>, 3> angles;
  for (int a = 0; a < 3; ++a)
    for (Index k = 0; k < grid.size[a]; ++k)
      angles[a].push_back(2 * pi * static_cast<double>(2 * k > grid.size[a] ? k - grid.size[a] : k) /
                          static_cast<double>(grid.size[a]));
  std::vector<float> onCone;
  std::vector<float> all;
  double total = 0;

  Index i = -1;
  ForEachVoxel(grid.size,
               [&](const Coordinates& at)
               {
                 ++i;
                 const std::array frequency{angles[0][at[0]], angles[1][at[1]], angles[2][at[2]]};
                 double square = 0;
                 for (int a = 0; a < 3; ++a)
                   square += frequency[a] * frequency[a] / (grid.spacing[a] * grid.spacing[a]);
                 const bool isShort = square * Band[0] * Band[0] > 4 * pi * pi;
                 if ((isShort && i % ShortWaveStep != 0) || square * Band[1] * Band[1] < 4 * pi * pi)
                   return;
                 const double symbol = laplacian.GetSymbol(frequency);
                 const double power =
                     (std::pow(values.GetComponent(0)[i], 2) + std::pow(values.GetComponent(1)[i], 2)) /
                     (symbol * symbol * squares);
                 total += isShort ? ShortWaveStep * power : power;
                 if (isShort)
                   return;
                 all.push_back(static_cast<float>(power));

                 if (std::abs(wave.GetSymbol(frequency) / symbol) < ConeWidth)
                   onCone.push_back(static_cast<float>(power));
               });
  const auto voxels = static_cast<double>(grid.GetNumberOfVoxels());
  if (onCone.size() < FewestFrequencies)
    return {0, 0, std::sqrt(total / voxels)};
  // Each as the variance of white noise that has this power. The median is blind to the few strong waves of a vein.
  const double leaked = Leak * Leak * GetQuantile(all, 0.5);
  const double variance =
      std::max((GetQuantile(onCone, 0.5) - leaked) / std::numbers::ln2 - std::pow(measured.noiseLevel, 2), 0.0);
  return {std::sqrt(variance * grid.spacing[0] * grid.spacing[1] * grid.spacing[2]),
          std::sqrt(variance * static_cast<double>(all.size()) / voxels), std::sqrt(total / voxels)};
}

} // namespace hotv::detail
