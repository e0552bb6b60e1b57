#include "hotvNoiseMeter.h"

#include "detail/hotvNoiseModel.h"
#include "detail/hotvStatistics.h"
#include "hotvForVoxels.h"

#include <algorithm>
#include <cmath>
#include <limits>

namespace hotv::detail
{

namespace
{

using Taps = std::array<double, 3>;

constexpr Taps Bend{1, -2, 1};
constexpr Taps Slope{-1, 0, 1};
constexpr Taps Blur{1, 2, 1};
constexpr float Unknown = std::numeric_limits<float>::quiet_NaN();

/** Of what second differences hold of white noise. With less, anatomy and rounding would outweigh the noise. */
constexpr double LeastShareOfPower = 0.3;

/** So many voxels go through all filters at a time, which keeps them in the cache. */
constexpr Index PieceVoxels = 16384;

/** A product of filters along the axes, scaled to the variance one for the noise. NaN beyond the borders. */
class ProductFilter
{
public:
  /** Room for what each stage leaves. */
  using Work = std::array<std::vector<float>, MaximumAxes>;

  ProductFilter(const Field& field, const NoiseDescription& noise, const std::array<Taps, MaximumAxes>& taps)
      : m_Values(field.GetValues())
  {
    const Grid& grid = field.GetGrid();
    for (int a = 0; a < MaximumAxes; ++a)
      if (const Index lag = noise.lags[a]; lag > 0)
      {
        const double scale = 1 / std::sqrt(NoiseModel{1, noise.spectra}.GetPower(a, taps[a], lag));
        m_Stages.push_back({lag * grid.GetStride(a), grid.size[a] * grid.GetStride(a),
                            static_cast<float>(scale * taps[a][0]), static_cast<float>(scale * taps[a][1]),
                            static_cast<float>(scale * taps[a][2])});
      }
  }

  /** The voxels from `begin` to `end`, which last until `work` is used again. */
  const float* Apply(Index begin, Index end, Work& work) const { return Fetch(0, {begin}, end - begin, work)[0]; }

private:
  struct Stage
  {
    Index shift;
    Index period;
    float before;
    float middle;
    float after;
  };

  /** Up to three runs of voxels, filtered from the last stage down to the given one. */
  std::array<const float*, 3> Fetch(std::size_t stage, std::initializer_list<Index> starts, Index length,
                                    Work& work) const
  {
    std::array<const float*, 3> runs{};
    if (stage == m_Stages.size())
    {
      std::ranges::transform(starts, runs.begin(), [&](Index start) { return m_Values.data() + start; });
      return runs;
    }
    work[stage].resize(std::max(work[stage].size(), starts.size() * length));
    for (Index n = 0; const Index start : starts)
    {
      runs[n] = work[stage].data() + n * length;
      Filter(stage, start, start + length, work[stage].data() + n * length, work);
      ++n;
    }
    return runs;
  }

  /** The voxels are filtered as one line. Then those that reached across a border are struck out. */
  void Filter(std::size_t stage, Index begin, Index end, float* to, Work& work) const
  {
    const Stage own = m_Stages[stage];
    const Index first = std::max(begin, own.shift);
    if (const Index length = std::min(end, std::ssize(m_Values) - own.shift) - first; length > 0)
    {
      const bool overlaps = own.shift < length;
      const auto runs = overlaps ? Fetch(stage + 1, {first - own.shift}, length + 2 * own.shift, work)
                                 : Fetch(stage + 1, {first - own.shift, first, first + own.shift}, length, work);
      const float* before = runs[0];
      const float* middle = overlaps ? before + own.shift : runs[1];
      const float* after = overlaps ? middle + own.shift : runs[2];
      float* result = to + (first - begin);
#pragma omp simd
      for (Index i = 0; i < length; ++i)
        result[i] = own.before * before[i] + own.after * after[i] + own.middle * middle[i];
    }
    const auto at = [&](Index voxel) { return to + (std::clamp(voxel, begin, end) - begin); };
    for (Index border = begin / own.period * own.period; border - own.shift < end; border += own.period)
      std::fill(at(border - own.shift), at(border + own.shift), Unknown);
  }

  std::span<const float> m_Values;
  std::vector<Stage> m_Stages;
};

void AddSquares(const float* values, Index length, float share, float* sums)
{
#pragma omp simd
  for (Index i = 0; i < length; ++i)
    sums[i] += share * values[i] * values[i];
}

} // namespace

NoiseMeter::NoiseMeter(const NoiseDescription& noise, int threads) : m_Noise(noise), m_Threads(threads) {}

Coordinates NoiseMeter::ChooseLags(const NoiseDescription& noise, const Coordinates& size)
{
  const NoiseModel color{1, noise.spectra};
  Coordinates lags{};
  for (int a = 0; a < MaximumAxes; ++a)
  {
    lags[a] = size[a] >= (a == noise.timeAxis ? 3 : 5) ? 1 : 0;
    while (lags[a] > 0 && 4 * (lags[a] + 1) <= size[a] &&
           color.GetPower(a, Bend, lags[a]) < LeastShareOfPower * NoiseModel().GetPower(a, Bend))
      ++lags[a];
  }
  return lags;
}

NoiseMeter::Readings NoiseMeter::Read(const MaskedField& image) const
{
  const Grid& grid = image.values.GetGrid();
  const int components = image.values.GetNumberOfComponents();
  Readings readings{Field(grid), Field(grid), Field(grid)};
  float* variance = readings.variance.GetComponent(0);
  float* structure = readings.structure.GetComponent(0);
  const float* weights = image.HasWeights() ? image.weights.GetComponent(0) : nullptr;
  Field& known = readings.counts; // until they are counted

  const ProductFilter bend(known, m_Noise, {Bend, Bend, Bend, Bend});
  std::vector<ProductFilter> slopes;
  for (int along = 0; along < MaximumAxes; ++along)
    if (m_Noise.lags[along] > 0 && along != m_Noise.timeAxis)
    {
      // Along time, what stands still is no structure.
      std::array<Taps, MaximumAxes> taps{};
      for (int a = 0; a < MaximumAxes; ++a)
        taps[a] = a == along ? Slope : a == m_Noise.timeAxis ? Bend : Blur;
      slopes.emplace_back(known, m_Noise, taps);
    }
  const auto addSquares = [&](Index begin, Index end)
  {
    ProductFilter::Work work;
    for (const ProductFilter& slope : slopes)
      AddSquares(slope.Apply(begin, end, work), end - begin, 1 / static_cast<float>(components * std::ssize(slopes)),
                 structure + begin);
    AddSquares(bend.Apply(begin, end, work), end - begin, 1 / static_cast<float>(components), variance + begin);
  };
  for (int c = 0; c < components; ++c)
  {
    float* to = known.GetComponent(0);
    const float* from = image.values.GetComponent(c);
    const auto scale = static_cast<float>(1 / m_Noise.level);
    ForVoxels(grid, m_Threads,
              [=, &image](Index i)
              { to[i] = image.IsInside(i) && (weights == nullptr || weights[i] > 0) ? scale * from[i] : Unknown; });
    ParallelForRanges(grid.GetNumberOfVoxels(), PieceVoxels, m_Threads, addSquares);
  }

  float* counts = readings.counts.GetComponent(0);
  const auto finish = [=, usual = static_cast<float>(m_Noise.usualWeight)](Index i)
  {
    const bool isRead = variance[i] > 0 && variance[i] + structure[i] < 1e20F;
    const float weight = weights != nullptr ? weights[i] / usual : 1;
    variance[i] = isRead ? weight * variance[i] : 0;
    structure[i] = isRead ? weight * structure[i] : 0;
    counts[i] = isRead ? 1 : 0;
  };
  ForVoxels(grid, m_Threads, finish);
  return readings;
}

} // namespace hotv::detail
