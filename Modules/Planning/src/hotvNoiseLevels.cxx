#include "detail/hotvNoiseLevels.h"

#include "detail/hotvDataPreparation.h"
#include "detail/hotvStatistics.h"
#include "hotvForVoxels.h"
#include "hotvNoiseMeter.h"

#include <algorithm>
#include <cmath>

namespace hotv
{

namespace detail
{
namespace
{

constexpr float LeastRelativeLevel = 0.03F;
constexpr float LargestRelativeLevel = 30;
/** The weight of the image's level beside the readings around a voxel, where a trusted reading has the weight one. */
constexpr float PriorWeight = 1e-3F;
/** A reading has half of its weight where the slopes hold this many times what the noise would give them. */
constexpr float FlatStructure = 2;

/** Radii for images of one to four axes. The tent of the place holds some hundreds of independent readings, which fix
 * the level to 5 %. That of the value is the narrowest that leaves single counts little say. */
constexpr std::array<Index, MaximumAxes> TrustRadii{16, 2, 1, 1};
constexpr std::array<Index, MaximumAxes> PlaceRadii{100, 12, 4, 3};
constexpr std::array<Index, MaximumAxes> ValueRadii{6, 2, 1, 1};

Coordinates GetRadius(const std::array<Index, MaximumAxes>& radii, int axes)
{
  const Index radius = radii[std::max(axes, 1) - 1];
  return {radius, radius, radius, radius};
}

/** Divides by what SumUnderTents makes of a constant, which is a product of one factor for each axis. */
void DivideByFullTents(Field& sums, const Coordinates& radius, int constant, int threads)
{
  const Grid& grid = sums.GetGrid();
  std::array<Field, MaximumAxes> factors;
  for (int a = 0; a < MaximumAxes; ++a)
  {
    factors[a] = Field(Grid{{grid.size[a], 1, 1, 1}});
    std::ranges::fill(factors[a].GetValues(), static_cast<float>(a == 0 ? constant : 1));
    SumUnderTents(factors[a], {radius[a], 0, 0, 0}, 1);
  }
  const Index length = grid.size[0];
  const auto divideRows = [&](Index begin, Index end)
  {
    for (Index row = begin; row < end; ++row)
    {
      const Coordinates at = grid.ToCoordinates(row * length);
      const float across =
          factors[1].GetValues()[at[1]] * factors[2].GetValues()[at[2]] * factors[3].GetValues()[at[3]];
      float* values = sums.GetComponent(0) + row * length;
      std::transform(values, values + length, factors[0].GetComponent(0), values,
                     [across](float sum, float along) { return sum / (along * across); });
    }
  };
  ParallelForRanges(grid.GetNumberOfRows(), (1 << 16) / length + 1, threads, divideRows);
}

/** The variance by the law of the value, in squared levels. */
Field FollowValue(const MaskedField& image, const NoiseDescription& noise, int threads)
{
  Field variances = GetLocalMeans(image, GetRadius(ValueRadii, image.values.GetGrid().GetNumberOfAxes()), threads);
  const double dark = std::pow(noise.darkLevel / noise.level, 2);
  ForVoxels(variances.GetGrid(), threads,
            [=, values = variances.GetComponent(0), slope = noise.gain / noise.level, level = noise.level,
             darkValue = noise.darkValue](Index i)
            { values[i] = static_cast<float>(dark + slope * std::max(values[i] - darkValue, 0.0) / level); });
  return variances;
}

/** Multiplies the variances by what the readings around each voxel show them to lack. */
void FollowPlace(const MaskedField& image, const NoiseDescription& noise, Field& variances, int threads)
{
  const int axes = image.values.GetGrid().GetNumberOfAxes();
  auto [read, structure, counts] = NoiseMeter(noise, threads).Read(image);
  Field near = counts;
  SumOverBlocks(near, GetRadius(TrustRadii, axes), threads);
  SumOverBlocks(structure, GetRadius(TrustRadii, axes), threads);
  float* sums = read.GetComponent(0);
  float* weights = counts.GetComponent(0);
  float* values = variances.GetComponent(0);
  const auto weigh = [=, slopes = structure.GetComponent(0), readings = near.GetComponent(0)](Index i)
  {
    // The flattest voxels around have the say. Edges would raise their own reading, so that is no judge of them.
    const float expected = std::max(values[i], LeastRelativeLevel * LeastRelativeLevel);
    const float excess = slopes[i] / (FlatStructure * expected * std::max(1.0F, readings[i]));
    weights[i] /= 1 + excess * excess * excess;
    sums[i] *= weights[i] / expected;
  };
  ForVoxels(variances.GetGrid(), threads, weigh);
  const Coordinates radius = GetRadius(PlaceRadii, axes);
  SumUnderTents(read, radius, threads);
  SumUnderTents(counts, radius, threads);
  const auto prior = static_cast<float>(PriorWeight * std::pow(2 * radius[0] + 1, 2 * axes));
  ForVoxels(variances.GetGrid(), threads, [=](Index i) { values[i] *= (sums[i] + prior) / (weights[i] + prior); });
}

} // namespace

Field GetLocalMeans(const MaskedField& image, const Coordinates& radius, int threads)
{
  const Grid& grid = image.values.GetGrid();
  const int components = image.values.GetNumberOfComponents();
  Field means(grid);
  float* sums = means.GetComponent(0);
  if (image.mask.empty() && !image.HasWeights())
  {
    for (int c = 0; c < components; ++c)
      ForVoxels(grid, threads, [=, values = image.values.GetComponent(c)](Index i) { sums[i] += values[i]; });
    SumUnderTents(means, radius, threads);
    DivideByFullTents(means, radius, components, threads);
    return means;
  }
  Field shares(grid);
  float* counts = shares.GetComponent(0);
  ForVoxels(grid, threads,
            [=, &image](Index i) { counts[i] = HasData(image, i) ? static_cast<float>(components) : 0; });
  for (int c = 0; c < components; ++c)
    ForVoxels(grid, threads,
              [=, values = image.values.GetComponent(c)](Index i) { sums[i] += counts[i] > 0 ? values[i] : 0; });
  SumUnderTents(means, radius, threads);
  SumUnderTents(shares, radius, threads);
  ForVoxels(grid, threads, [=](Index i) { sums[i] = counts[i] > 0 ? sums[i] / counts[i] : 0; });
  return means;
}

Field GetRelativeLevels(const MaskedField& image, const NoiseDescription& noise, int threads)
{
  Field levels = noise.gain > 0 ? FollowValue(image, noise, threads) : Field(image.values.GetGrid());
  if (noise.gain == 0)
    std::ranges::fill(levels.GetValues(), 1.0F);
  if (noise.variesByPlace)
    FollowPlace(image, noise, levels, threads);
  const float* weights = image.HasWeights() ? image.weights.GetComponent(0) : nullptr;
  const auto unit = static_cast<float>(noise.usualWeight);
  ForVoxels(levels.GetGrid(), threads,
            [=, values = levels.GetComponent(0)](Index i)
            {
              const float variance = weights != nullptr && weights[i] > 0 ? values[i] * unit / weights[i] : values[i];
              values[i] = std::clamp(std::sqrt(variance), LeastRelativeLevel, LargestRelativeLevel);
            });
  return levels;
}

Coordinates GetLevelReach(const NoiseDescription& noise, int axes)
{
  Coordinates reach{};
  for (int a = 0; a < MaximumAxes; ++a)
    reach[a] =
        (noise.gain > 0 ? 2 * GetRadius(ValueRadii, axes)[a] : 0) +
        (noise.variesByPlace ? noise.lags[a] + GetRadius(TrustRadii, axes)[a] + 2 * GetRadius(PlaceRadii, axes)[a] : 0);
  return reach;
}

} // namespace detail

Field MapNoise(const MaskedField& image, const NoiseDescription& noise, int threads)
{
  image.Validate();
  noise.Validate();
  MaskedField finite = image;
  finite.ExcludeNonFinite();
  Field levels = detail::GetRelativeLevels(finite, noise, threads);
  for (Index i = 0; i < std::ssize(levels.GetValues()); ++i)
    levels.GetValues()[i] *= detail::HasData(finite, i) ? static_cast<float>(noise.level) : 0;
  return levels;
}

} // namespace hotv
