#include "hotvBead.h"

#include "detail/hotvMorphology.h"
#include "detail/hotvNoiseLevels.h"
#include "detail/hotvStatistics.h"

#include <cmath>
#include <numbers>

namespace hotv::detail
{

namespace
{

/** Surroundings are at least this share of a picture, and so many voxels. */
constexpr double LeastShare = 0.25;
constexpr std::ptrdiff_t FewestVoxels = 60;
/** In standard deviations. */
constexpr float Significant = 3;
/** The median of the size of a normal variable. */
constexpr double MedianSize = 0.6745;

/** A tenth of a normal variable's values lie so many deviations below its mean. */
constexpr double TenthDeviations = 1.28;

/** The noise of a local mean of radius one. */
double GetMeanError(const Grid& grid, double noise)
{
  return noise * std::pow(19.0 / 81, grid.GetNumberOfAxes() / 2.0);
}

/** The densest value, by halving the sorted values to their narrowest half again and again. */
float FindMode(std::span<const float> sorted)
{
  while (sorted.size() > 2)
  {
    const std::size_t half = (sorted.size() + 1) / 2;
    std::size_t best = 0;
    for (std::size_t i = 1; i + half <= sorted.size(); ++i)
      best = sorted[i + half - 1] - sorted[i] < sorted[best + half - 1] - sorted[best] ? i : best;
    sorted = sorted.subspan(best, half);
  }
  return sorted[0];
}

/** From fourth differences along the rows, which a smooth tail hardly has. */
double MeasureNoise(const Field& bead)
{
  const Index length = bead.GetGrid().Normalized().size[0];
  const std::span<const float> v = bead.GetValues();
  std::vector<float> sizes;
  for (Index i = 0; i < std::ssize(v); ++i)
    if (i % length >= 4)
      sizes.push_back(std::abs(v[i] - 4 * v[i - 1] + 6 * v[i - 2] - 4 * v[i - 3] + v[i - 4]));
  return GetQuantile(std::move(sizes), 0.5) / MedianSize / std::sqrt(70.0);
}

double Lanczos(double distance)
{
  const double angle = std::numbers::pi * distance;
  if (std::abs(distance) >= 3)
    return 0;
  return std::abs(distance) < 1e-9 ? 1 : 3 * std::sin(angle) * std::sin(angle / 3) / (angle * angle);
}

} // namespace

std::array<double, MaximumAxes> LocatePeak(const Field& values)
{
  const float half = std::ranges::max(values.GetValues()) / 2;
  std::array<double, MaximumAxes> moments{};
  double mass = 0;
  ForEachVoxel(values.GetGrid().size,
               [&](const Coordinates& at)
               {
                 const double excess = std::max(0.0F, values.GetValues()[values.GetGrid().ToOffset(at)] - half);
                 mass += excess;
                 for (int a = 0; a < MaximumAxes; ++a)
                   moments[a] += excess * static_cast<double>(at[a]);
               });
  for (double& moment : moments)
    moment /= mass;
  return moments;
}

std::optional<Surroundings> FindSurroundings(const Field& bead)
{
  std::vector<float> sorted(bead.GetValues().begin(), bead.GetValues().end());
  std::ranges::sort(sorted);
  const double noise = MeasureNoise(bead);
  // The darkest tenth of the local means has the least of the bead's haze.
  const Field means = GetLocalMeans({bead, {}}, {1, 1, 1, 1}, 1);
  std::vector<float> smooth(means.GetValues().begin(), means.GetValues().end());
  std::ranges::sort(smooth);
  const double level =
      noise > 0 ? smooth[smooth.size() / 10] + TenthDeviations * GetMeanError(bead.GetGrid(), noise) : FindMode(sorted);
  const double band = Significant * noise + 1e-6 * std::abs(level);
  const auto first = std::ranges::lower_bound(sorted, level - band);
  const auto count = std::ranges::upper_bound(sorted, level + band) - first;
  const auto total = static_cast<double>(sorted.size());
  if (count < FewestVoxels || static_cast<double>(count) < LeastShare * total ||
      static_cast<double>(first - sorted.begin()) > 0.02 * total || sorted.back() - level <= 3 * band)
    return std::nullopt;
  return Surroundings{level, noise};
}

void IsolateBead(Field& bead, double noise)
{
  const Grid grid = bead.GetGrid();
  const Field means = GetLocalMeans({bead, {}}, {1, 1, 1, 1}, 1);
  const double error = GetMeanError(grid, noise);
  const std::span<float> values = bead.GetValues();
  Mask lit(values.size());
  std::ranges::transform(means.GetValues(), lit.begin(), [&](float mean) { return mean > Significant * error; });
  const Mask piece = KeepLargestPiece(lit, grid);
  const bool hasPeak = piece[std::ranges::max_element(means.GetValues()) - means.GetValues().begin()] != 0;
  for (std::size_t i = 0; i < values.size(); ++i)
  {
    const float mean = means.GetValues()[i];
    values[i] = (hasPeak ? piece : lit)[i] == 0 ? 0 : std::max(0.0F, mean < Significant * noise ? mean : values[i]);
  }
}

Index ResampleAxis(Field& values, int axis, double place, double step)
{
  const Grid old = values.GetGrid();
  const auto before = static_cast<Index>((place + 0.5) / step);
  Grid grid = old;
  grid.size[axis] = before + 1 + static_cast<Index>((static_cast<double>(old.size[axis]) - 0.5 - place) / step);
  grid.spacing[axis] *= step;
  // The old voxel has averaged over its own width already.
  const double width = std::sqrt(std::max(0.0, step * step - 1));
  const int parts = 1 + static_cast<int>(4 * width);
  std::vector<std::vector<std::pair<Index, float>>> taps(grid.size[axis]);
  for (Index n = 0; n < grid.size[axis]; ++n)
    for (Index from = 0; from < old.size[axis]; ++from)
    {
      double weight = 0;
      for (int part = 0; part < parts; ++part)
        weight += Lanczos(place + static_cast<double>(n - before) * step + width * ((part + 0.5) / parts - 0.5) -
                          static_cast<double>(from));
      if (weight != 0)
        taps[n].emplace_back(from, static_cast<float>(weight / parts));
    }
  Field sampled(grid);
  ForEachVoxel(grid.size,
               [&](const Coordinates& at)
               {
                 Coordinates source = at;
                 float sum = 0;
                 for (const auto& [from, weight] : taps[at[axis]])
                 {
                   source[axis] = from;
                   sum += weight * values.GetValues()[old.ToOffset(source)];
                 }
                 sampled.GetValues()[grid.ToOffset(at)] = sum;
               });
  values = std::move(sampled);
  return before;
}

} // namespace hotv::detail
