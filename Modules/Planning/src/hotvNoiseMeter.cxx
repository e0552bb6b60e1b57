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

constexpr std::array<double, 3> Bend{1, -2, 1};
constexpr std::array<double, 3> Slope{-1, 0, 1};
constexpr std::array<double, 3> Blur{1, 2, 1};
constexpr float Unknown = std::numeric_limits<float>::quiet_NaN();

/** Of what second differences hold of white noise. With less, anatomy and rounding would outweigh the noise. */
constexpr double LeastShareOfPower = 0.3;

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

const Field& NoiseMeter::Filter(const Field& field, const std::array<Taps, MaximumAxes>& taps,
                                std::array<Field, 2>& work) const
{
  const Grid grid = field.GetGrid();
  const Field* last = &field;
  for (int a = 0; a < MaximumAxes; ++a)
  {
    const Index lag = m_Noise.lags[a];
    if (lag == 0)
      continue;
    Field& next = work[last == work.data() ? 1 : 0];
    const double scale = 1 / std::sqrt(NoiseModel{1, m_Noise.spectra}.GetPower(a, taps[a], lag));
    const auto filter = [from = last->GetComponent(0), to = next.GetComponent(0), voxels = grid.GetNumberOfVoxels(),
                         shift = lag * grid.GetStride(a), period = grid.size[a] * grid.GetStride(a),
                         before = static_cast<float>(scale * taps[a][0]),
                         middle = static_cast<float>(scale * taps[a][1]),
                         after = static_cast<float>(scale * taps[a][2])](Index begin, Index end)
    {
      // The voxels are filtered as one line. Then those that reached across a border are struck out.
      const Index stop = std::min(end, voxels - shift);
#pragma omp simd
      for (Index i = std::max(begin, shift); i < stop; ++i)
        to[i] = before * from[i - shift] + after * from[i + shift] + middle * from[i];
      for (Index border = begin / period * period; border - shift < end && border <= voxels; border += period)
        std::fill(to + std::clamp(border - shift, begin, end), to + std::clamp(border + shift, begin, end), Unknown);
    };
    ParallelForRanges(grid.GetNumberOfVoxels(), 1 << 16, m_Threads, filter);
    last = &next;
  }
  return *last;
}

NoiseMeter::Readings NoiseMeter::Read(const MaskedField& image) const
{
  const Grid& grid = image.values.GetGrid();
  const int components = image.values.GetNumberOfComponents();
  std::vector<int> space;
  for (int a = 0; a < MaximumAxes; ++a)
    if (m_Noise.lags[a] > 0 && a != m_Noise.timeAxis)
      space.push_back(a);
  const auto addSquares = [&](Field& sum, const Field& field, Index count)
  {
    ForVoxels(grid, m_Threads,
              [total = sum.GetComponent(0), values = field.GetComponent(0),
               share = 1 / static_cast<float>(count)](Index i) { total[i] += share * values[i] * values[i]; });
  };

  Readings readings{Field(grid), Field(grid), Field(grid)};
  const float* weights = image.HasWeights() ? image.weights.GetComponent(0) : nullptr;
  Field& known = readings.counts; // until they are counted
  std::array work{Field(grid), Field(grid)};
  for (int c = 0; c < components; ++c)
  {
    float* to = known.GetComponent(0);
    const float* from = image.values.GetComponent(c);
    const auto scale = static_cast<float>(1 / m_Noise.level);
    ForVoxels(grid, m_Threads,
              [=, &image](Index i)
              { to[i] = image.IsInside(i) && (weights == nullptr || weights[i] > 0) ? scale * from[i] : Unknown; });
    for (const int along : space)
    {
      // Along time, what stands still is no structure.
      std::array<Taps, MaximumAxes> taps{};
      for (int a = 0; a < MaximumAxes; ++a)
        taps[a] = a == along ? Slope : a == m_Noise.timeAxis ? Bend : Blur;
      addSquares(readings.structure, Filter(known, taps, work), components * std::ssize(space));
    }
    addSquares(readings.variance, Filter(known, {Bend, Bend, Bend, Bend}, work), components);
  }

  float* variance = readings.variance.GetComponent(0);
  float* structure = readings.structure.GetComponent(0);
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
