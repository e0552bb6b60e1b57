#include "hotvNoiseEstimation.h"

#include "hotvBlockSpectra.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace hotv::detail
{
namespace
{

/** Relative to the largest value. */
constexpr double Rounding = 1e-6;

using Spectra = std::array<std::vector<double>, MaximumAxes>;

double Evaluate(const Spectra& spectra, const Coordinates& frequency)
{
  double power = 1;
  for (int a = 0; a < MaximumAxes; ++a)
    power *= spectra[a][frequency[a]];
  return power;
}

/** Fits a product of one spectrum for each axis to the free frequencies, by proportional fitting. The product then
 * speaks for the lowest frequencies too, where noise cannot be told from anatomy. */
Spectra FitProduct(const BlockSpectrum& measured, double unit)
{
  constexpr int rounds = 16;
  constexpr double faintest = 1e-6;  // interpolation leaves bands with no power at all
  constexpr double mostExcess = 1.5; // what stands out further is anatomy or an artefact
  Spectra spectra;
  for (int a = 0; a < MaximumAxes; ++a)
    spectra[a].assign(measured.block.size[a], 1);
  for (int round = 0; round < rounds; ++round)
    for (int a = 0; a < MaximumAxes; ++a)
    {
      if (measured.block.size[a] == 1)
        continue;
      std::vector<double> seen(spectra[a].size());
      std::vector<double> expected(spectra[a].size());
      Index i = 0;
      ForEachVoxel(measured.block.size,
                   [&](const Coordinates& frequency)
                   {
                     if (measured.isFree[i])
                     {
                       // Equal say for all frequencies would let the faint ones, which hold only rounding, decide.
                       const double model = Evaluate(spectra, frequency);
                       const double power = std::max(measured.power[i] / unit, faintest);
                       const double weight = 1 / std::sqrt(model);
                       seen[frequency[a]] += weight * (round < 2 ? power : std::min(power, mostExcess * model));
                       expected[frequency[a]] += weight * model;
                     }
                     ++i;
                   });
      // On a line the lowest frequencies are never free, and take after the next.
      for (auto k = std::ssize(seen) - 1; k >= 0; --k)
        spectra[a][k] = expected[k] > 0 ? spectra[a][k] * seen[k] / expected[k] : spectra[a][k + 1];
    }
  return spectra;
}

/** The mean power of the free frequencies whose indices add up to at least `least`. */
double GetMeanPower(const BlockSpectrum& measured, double least)
{
  double sum = 0;
  double count = 0;
  for (Index i = 0; i < std::ssize(measured.power); ++i)
    if (const Coordinates frequency = measured.block.ToCoordinates(i);
        measured.isFree[i] && std::accumulate(frequency.begin(), frequency.end(), 0.0) >= least)
    {
      sum += measured.power[i];
      ++count;
    }
  return sum / count;
}

} // namespace

NoiseModel EstimateNoise(const ImageSample& sample, int threads)
{
  const BlockSpectrum measured = MeasureFlatBlocks(sample, threads);
  const double unit = measured.blocks > 0 ? GetMeanPower(measured, 0) : 0;
  if (!(std::sqrt(unit) > Rounding * sample.largest))
    return {};

  NoiseModel noise{0, FitProduct(measured, unit)};
  double variance = unit;
  for (std::vector<double>& spectrum : noise.spectra)
  {
    const double mean = std::accumulate(spectrum.begin(), spectrum.end(), 0.0) / static_cast<double>(spectrum.size());
    variance *= mean;
    for (double& power : spectrum)
      power /= mean;
  }

  // Faint texture under white noise also tilts the spectrum, and a few blocks tilt it by chance. So a slight colour
  // counts as none, and the level is read off the upper half of the frequencies.
  const Coordinates& size = measured.block.size;
  const double upper = GetMeanPower(measured, std::accumulate(size.begin(), size.end(), -1.0 * MaximumAxes) / 2);
  const double chance = 8 / std::sqrt(static_cast<double>(measured.blocks * measured.block.GetNumberOfVoxels()));
  if (std::abs(std::log(variance / upper)) < 0.25 + chance)
    return {std::sqrt(upper), {}};
  noise.level = std::sqrt(variance);
  return noise;
}

} // namespace hotv::detail
