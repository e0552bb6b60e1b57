#include "hotvBackground.h"

#include "detail/hotvDataPreparation.h"
#include "detail/hotvNoiseLevels.h"
#include "detail/hotvStatistics.h"

#include <cmath>

namespace hotv::detail
{

namespace
{

/** A normal variable lies below its mean by so many deviations with this probability. */
constexpr double DarkShare = 0.002;
constexpr double DarkDeviations = 2.9;
/** The least of a million lies within this many. */
constexpr double ExtremeDeviations = 5.5;

/** Under tents, at the voxels of the tiles where those are whole. */
std::vector<float> ListLocalMeans(const ImageSample& sample, Index radius)
{
  std::vector<float> all;
  for (const MaskedField& tile : sample.tiles)
    for (int c = 0; c < sample.components; ++c)
    {
      const Grid& grid = tile.values.GetGrid();
      MaskedField one{Field(grid), tile.mask, tile.weights};
      std::copy_n(tile.values.GetComponent(c), grid.GetNumberOfVoxels(), one.values.GetComponent(0));
      const Field means = GetLocalMeans(one, {radius, radius, radius, radius}, 1);
      Box inner{{}, grid.size};
      for (int a = 0; a < MaximumAxes; ++a)
      {
        inner.start[a] = std::min(radius, (grid.size[a] - 1) / 2);
        inner.size[a] -= 2 * inner.start[a];
      }
      ForEachVoxel(inner.size,
                   [&](const Coordinates& at)
                   {
                     if (const Index i = grid.ToOffset(Add(at, inner.start)); HasData(tile, i))
                       all.push_back(means.GetValues()[i]);
                   });
    }
  return all;
}

} // namespace

std::optional<Background> FindBackground(const ImageSample& sample, const NoiseDescription& noise)
{
  const int axes = sample.image.GetNumberOfAxes();
  const Index radius = axes > 2 ? 1 : 2;
  std::vector<float> means = ListLocalMeans(sample, radius);
  if (means.empty())
    return std::nullopt;
  // Correlated noise leaves more than this in a mean, which only lowers the estimate.
  const auto width = static_cast<double>(2 * radius + 1);
  const double level = noise.gain > 0 ? noise.darkLevel : noise.level;
  const double error = level * std::pow((2 * width * width + 1) / (3 * width * width * width), axes / 2.0);
  const double least = std::ranges::min(means);
  const double darkest =
      std::min(SelectQuantile(means, DarkShare) + DarkDeviations * error, least + ExtremeDeviations * error);
  const bool isPositive = darkest > -level;
  if (noise.gain == 0)
    return isPositive ? std::optional(Background{0, std::max(darkest, 0.0)}) : std::nullopt;
  const double lowest = std::min(darkest, noise.darkValue - noise.darkLevel * noise.darkLevel / noise.gain);
  return isPositive ? Background{std::max(lowest, 0.0), std::max(darkest, 0.0)} : Background{lowest, darkest};
}

} // namespace hotv::detail
