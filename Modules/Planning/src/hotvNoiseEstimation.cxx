#include "detail/hotvNoiseEstimation.h"

#include "hotvBlockSurvey.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <optional>

namespace hotv::detail
{
namespace
{

/** Relative to the largest value. */
constexpr double Rounding = 1e-6;

/** In magnitude MR the noise in the body is 1.53 times that in air, and more with several coils. */
constexpr double BodyOverBackground = 2;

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

/** What one spectrum says about the noise. */
struct Reading
{
  explicit Reading(const BlockSpectrum& measured) : tails(measured.tails), quietShare(measured.quietShare)
  {
    const double unit = measured.blocks > 0 ? GetMeanPower(measured, 0) : 0;
    if (!(unit > 0))
      return;
    colored.spectra = FitProduct(measured, unit);

    // The blocks were chosen for having little at the low frequencies, so noise alone leaves less there than the fit.
    double seen = 0;
    double expected = 0;
    for (Index i = 0; i < std::ssize(measured.power); ++i)
      if (const Coordinates frequency = measured.block.ToCoordinates(i);
          !measured.isFree[i] && std::ranges::count(frequency, 0) < MaximumAxes - 1)
      {
        seen += measured.power[i] / unit;
        expected += Evaluate(colored.spectra, frequency);
      }
    hasShapes = seen > 2 * expected;

    double variance = unit;
    for (std::vector<double>& spectrum : colored.spectra)
    {
      const double mean = std::accumulate(spectrum.begin(), spectrum.end(), 0.0) / static_cast<double>(spectrum.size());
      variance *= mean;
      for (double& power : spectrum)
        power /= mean;
    }
    colored.level = std::sqrt(variance);

    // Faint texture under white noise also tilts the spectrum, and a few blocks tilt it by chance. So a slight colour
    // counts as none, and the level of white noise is read off the upper half of the frequencies.
    const Coordinates& size = measured.block.size;
    const double upper = GetMeanPower(measured, std::accumulate(size.begin(), size.end(), -1.0 * MaximumAxes) / 2);
    const double chance = 8 / std::sqrt(static_cast<double>(measured.blocks * measured.block.GetNumberOfVoxels()));
    white.level = std::sqrt(upper);
    isWhite = std::abs(std::log(variance / upper)) < 0.25 + chance;
  }

  bool HasEdges() const { return tails > 1.12; }
  bool IsWhiteNoise() const { return isWhite && !HasEdges(); }

  NoiseModel colored;
  NoiseModel white;
  bool isWhite = false;
  bool hasShapes = false;
  double tails;
  double quietShare;
};

} // namespace

NoiseModel EstimateNoise(const ImageSample& sample, int threads)
{
  if (sample.tiles.empty())
    return {};

  // Large blocks show the colour of the noise best. Small ones fit between edges and into thin masks, but between the
  // patches of a drawing they would find only its edges.
  const int axes = sample.image.GetNumberOfAxes();
  Index side = axes == 1 ? 16 : (axes == 4 ? 6 : 8);
  std::optional<BlockSurvey> survey(std::in_place, sample, side, threads);
  while (!survey->HasBlocks() && !survey->SawFill() && side / 2 >= 2)
    survey.emplace(sample, side /= 2, threads);
  if (!survey->HasBlocks())
    return {};

  Reading body(survey->MeasureBody());
  Reading background(survey->MeasureBackground());
  // Where the background's noise is white and not much weaker, any colour in the body is its texture. Small blocks are
  // too coarse to vouch for that.
  const bool hasWhiteBackground = background.IsWhiteNoise();
  if (side > 4 && (body.HasEdges() || (body.hasShapes && !body.isWhite)))
  {
    survey.emplace(sample, std::max<Index>(4, side / 2), threads);
    body = Reading(survey->MeasureBody());
    if (background.white.level == 0 || background.HasEdges())
      background = Reading(survey->MeasureBackground());
  }

  const bool isWhite = body.isWhite || (hasWhiteBackground && 4 * background.white.level > body.white.level);
  NoiseModel noise = isWhite ? body.white : body.colored;
  if (body.HasEdges())
  {
    // Nowhere in the body is flat, and to smooth too little is the safer error.
    noise.level *= std::min(1.0, body.quietShare);
    if (background.IsWhiteNoise())
      noise.level = std::min(noise.level, BodyOverBackground * background.white.level);
  }
  return noise.level > Rounding * sample.largest ? noise : NoiseModel();
}

} // namespace hotv::detail
