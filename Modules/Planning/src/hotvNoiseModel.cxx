#include "detail/hotvNoiseModel.h"

#include "detail/hotvRandom.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numbers>
#include <numeric>

namespace hotv::detail
{
namespace
{

/** The symmetric filter of unit energy, taps -(n - 1) to n - 1, that gives white noise this spectrum. */
std::vector<double> GetKernel(const std::vector<double>& spectrum)
{
  const auto n = std::ssize(spectrum);
  if (n < 2)
    return {1};
  std::vector<double> cosines(2 * n);
  for (Index k = 0; k < 2 * n; ++k)
    cosines[k] = std::cos(std::numbers::pi * static_cast<double>(k) / static_cast<double>(n));
  std::vector<double> kernel(2 * n - 1);
  for (Index k = 0; k <= n; ++k)
  {
    const double amplitude = (k == 0 || k == n ? 1 : 2) * std::sqrt(spectrum[std::min(k, n - 1)]);
    for (Index tap = 0, phase = 0; tap < n; ++tap, phase += phase + k < 2 * n ? k : k - 2 * n)
      kernel[n - 1 - tap] = kernel[n - 1 + tap] += amplitude * cosines[phase];
  }
  const double energy = std::inner_product(kernel.begin(), kernel.end(), kernel.begin(), 0.0);
  for (double& value : kernel)
    value /= std::sqrt(energy);
  return kernel;
}

double Correlate(const std::vector<double>& kernel, Index distance)
{
  double correlation = 0;
  for (Index tap = distance; tap < std::ssize(kernel); ++tap)
    correlation += kernel[tap - distance] * kernel[tap];
  return correlation;
}

} // namespace

double NoiseModel::GetCorrelation(int axis, Index distance) const
{
  return Correlate(GetKernel(spectra[axis]), distance);
}

double NoiseModel::GetPower(int axis, std::span<const double> taps, Index lag) const
{
  const std::vector<double> kernel = GetKernel(spectra[axis]);
  double power = 0;
  for (Index apart = 0; apart < std::ssize(taps); ++apart)
    power += (apart == 0 ? 1 : 2 * Correlate(kernel, apart * lag)) *
             std::inner_product(taps.begin() + apart, taps.end(), taps.begin(), 0.0);
  return power;
}

double NoiseModel::GetRoughness(const Grid& grid) const
{
  double finest = std::numeric_limits<double>::infinity();
  double sum = 0;
  for (int a = 0; a < MaximumAxes; ++a)
    if (grid.size[a] > 1)
    {
      sum += 2 * (1 - GetCorrelation(a, 1)) / (grid.spacing[a] * grid.spacing[a]);
      finest = std::min(finest, grid.spacing[a]);
    }
  return finest * std::sqrt(sum);
}

Field NoiseModel::Simulate(const Grid& grid, int components) const
{
  // Random signs have the covariance of white noise, which is all that a probe needs.
  Field noise(grid, components);
  Random random(2);
  for (float& value : noise.GetValues())
    value = (random.NextBits() & 1U) != 0 ? 1 : -1;

  // Filtering the values as one periodic line leaks a little across the ends of rows, which does a probe no harm.
  const Index count = std::ssize(noise.GetValues());
  for (int a = 0; a < MaximumAxes; ++a)
  {
    const std::vector<double> kernel = GetKernel(spectra[a]);
    if (kernel.size() == 1)
      continue;
    Field filtered(grid, components);
    const float* in = noise.GetComponent(0);
    float* out = filtered.GetComponent(0);
    for (Index tap = 0; tap < std::ssize(kernel); ++tap)
    {
      const auto factor = static_cast<float>(kernel[tap]);
      const Index shift = tap * grid.GetStride(a) % count;
      for (Index i = 0; i < count - shift; ++i)
        out[i] += factor * in[i + shift];
      for (Index i = count - shift; i < count; ++i)
        out[i] += factor * in[i + shift - count];
    }
    noise = std::move(filtered);
  }
  return noise;
}

} // namespace hotv::detail
