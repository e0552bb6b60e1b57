#include "hotvCountingNoise.h"

#include "detail/hotvDataPreparation.h"
#include "detail/hotvNoiseLevels.h"
#include "detail/hotvStatistics.h"

#include <cmath>

namespace hotv::detail
{

namespace
{

/** The PSF may leave this share of a point in the finest differences, where white noise leaves all. */
constexpr double MostDetail = 0.1;
/** Each group of voxels is the brighter half of those before it, down to so many. */
constexpr std::size_t FewestVoxels = 150;
/** The brightest group must have this many times the variance of the darkest. */
constexpr double LeastRise = 2;
/** The median of the square of a normal variable. */
constexpr double MedianSquare = 0.455;

/** Calls `visit(voxel, difference)` with the second difference along both of the first axes, at the level of white
 * noise. */
template <typename Visit>
void ForFinestDifferences(const MaskedField& image, const Visit& visit)
{
  const Grid& grid = image.values.GetGrid();
  constexpr std::array taps{1.0, -2.0, 1.0};
  ForEachVoxel({grid.size[0] - 2, grid.size[1] - 2, grid.size[2], grid.size[3]},
               [&](const Coordinates& at)
               {
                 double sum = 0;
                 bool isWhole = true;
                 for (Index n = 0; n < 9; ++n)
                 {
                   const Index i = grid.ToOffset(Add(at, {n % 3, n / 3, 0, 0}));
                   sum += taps[n % 3] * taps[n / 3] * image.values.GetValues()[i];
                   isWhole = isWhole && HasData(image, i);
                 }
                 if (isWhole)
                   visit(grid.ToOffset(Add(at, {1, 1, 0, 0})), sum / 6);
               });
}

bool IsWide(const PointSpreadFunction& psf)
{
  const Grid& grid = psf.GetValues().GetGrid();
  MaskedField padded{Field(Grid{Add(grid.size, {4, 4, 0, 0})}), {}};
  CopyBox(psf.GetValues(), {{}, grid.size}, padded.values, {2, 2, 0, 0});
  double detail = 0;
  ForFinestDifferences(padded, [&](Index, double difference) { detail += difference * difference; });
  return detail < MostDetail * MostDetail * Dot(psf.GetValues(), psf.GetValues());
}

} // namespace

void FindNoiseOfSpots(const ImageSample& sample, const PointSpreadFunction& psf, NoiseDescription& noise)
{
  if (noise.gain > 0 || sample.components > 1 || !std::ranges::all_of(noise.spectra, &std::vector<double>::empty) ||
      !IsWide(psf) || std::ranges::any_of(sample.tiles, &MaskedField::HasWeights))
    return;
  std::vector<std::pair<float, float>> voxels;
  for (const MaskedField& tile : sample.tiles)
  {
    const Field means = GetLocalMeans(tile, {1, 1, 1, 0}, 1);
    ForFinestDifferences(tile, [&](Index i, double difference)
                         { voxels.emplace_back(means.GetValues()[i], difference * difference); });
  }
  std::ranges::sort(voxels);
  std::vector<std::pair<double, double>> groups;
  for (std::span rest(voxels); rest.size() >= 2 * FewestVoxels; rest = rest.subspan(rest.size() / 2))
  {
    std::vector<float> squares(rest.size() / 2);
    std::transform(rest.begin(), rest.begin() + std::ssize(squares), squares.begin(),
                   [](const auto& voxel) { return voxel.second; });
    groups.emplace_back(rest[rest.size() / 4].first, SelectQuantile(squares, 0.5) / MedianSquare);
  }
  if (groups.size() < 3 || !(groups[0].second > 0) || groups.back().second < LeastRise * groups[0].second ||
      !(groups.back().first > groups[0].first))
    return;
  // A line through the darkest group, by least squares on the relative errors.
  const auto [darkValue, darkVariance] = groups[0];
  double products = 0;
  double squares = 0;
  for (const auto& [value, variance] : groups)
  {
    const double weight = 1 / std::pow(std::max(variance, darkVariance), 2);
    products += weight * (value - darkValue) * (variance - darkVariance);
    squares += weight * (value - darkValue) * (value - darkValue);
  }
  if (!(products > 0))
    return;
  noise = {.gain = products / squares, .darkValue = darkValue, .darkLevel = std::sqrt(darkVariance)};
  double light = 0;
  for (const auto& voxel : voxels)
    light += std::max(0.0, voxel.first - darkValue);
  noise.level = std::sqrt(darkVariance + noise.gain * light / static_cast<double>(voxels.size()));
}

} // namespace hotv::detail
