#include "hotvWaveletTransform.h"

#include "detail/hotvThreads.h"

#include <bit>
#include <cmath>
#include <numeric>

namespace hotv::detail
{

WaveletTransform::WaveletTransform(Index width, std::array<Index, 2> origin, std::vector<Tile> tiles)
    : m_Width(width), m_Origin(origin), m_Tiles(std::move(tiles))
{
  for (const Tile& tile : m_Tiles)
    for (int level = 0; level < tile.levels; ++level)
      for (int axis = 0; axis < 2; ++axis)
        if (const Line line = GetLine(tile, axis, level); !m_Lifts.contains(line))
          m_Lifts[line] = MakeLifts(line);
}

WaveletTransform::Line WaveletTransform::GetLine(const Tile& tile, int axis, int level)
{
  const Index first = DivideUp(tile.begin[axis], Index{1} << level);
  return {tile.wavelet, static_cast<int>(DivideUp(tile.end[axis], Index{1} << level) - first),
          static_cast<int>(first % 2), axis};
}

WaveletTransform::Lifts WaveletTransform::MakeLifts(const Line& line)
{
  const int count = std::get<1>(line);
  const int smooth = std::get<2>(line);
  const int detail = 1 - smooth;
  if (count == 1)
    return smooth == 0 ? Lifts() : Lifts{{0, {}, {}, 1, 0, 0.5F}};
  Lifts lifts;
  const auto addMirrored = [&](int first, float weight, float sign, float half, float factor)
  {
    for (int k = first; k < count; k += 2)
      lifts.push_back(
          {k, {k > 0 ? k - 1 : 1, k + 1 < count ? k + 1 : k - 1, k, k}, {weight, weight}, sign, half, factor});
  };
  switch (std::get<0>(line))
  {
  case Wavelet::LeGall53:
    addMirrored(smooth, 0.25F, -1, 0.5F, 1);
    addMirrored(detail, 0.5F, 1, 0, 1);
    break;
  case Wavelet::Daubechies97:
  {
    // The scaling of both halves is part of the first two steps.
    constexpr float gain = 1.230174105F;
    addMirrored(smooth, 0.443506852F / gain, -1, 0, gain);
    addMirrored(detail, 0.882911075F, -1, 0, 1 / gain);
    addMirrored(smooth, -0.052980118F, -1, 0, 1);
    addMirrored(detail, -1.586134342F, -1, 0, 1);
    break;
  }
  case Wavelet::Dubuc44:
    for (const int first : {smooth, detail})
      for (int k = first; k < count; k += 2)
      {
        Lift lift{k, {k - 1, k + 1, k - 3, k + 3}, {9.0F / 16, 9.0F / 16, -1.0F / 16, -1.0F / 16}, 1, 0.5F};
        if (first == smooth)
          lift = {k, lift.sources, {9.0F / 32, 9.0F / 32, -1.0F / 32, -1.0F / 32}, -1, 0.5F};
        else if (k < 3 || k + 3 >= count)
          lift.weights = k + 1 < count ? std::array{0.5F, 0.5F, 0.0F, 0.0F} : std::array{1.0F, 0.0F, 0.0F, 0.0F};
        for (int n = 0; n < 4; ++n)
        {
          // Along rows, DjVuLibre repeats the last detail up to the place 7, where the reference has zeros.
          int& source = lift.sources[n];
          while (first == smooth && std::get<3>(line) == 0 && source >= count && (source == 5 || source == 7))
            source -= 2;
          if (source < 0 || source >= count)
          {
            source = k;
            lift.weights[n] = 0;
          }
        }
        lifts.push_back(lift);
      }
  }
  return lifts;
}

void WaveletTransform::Run(const Lifts& lifts, Mode mode, float* first, Index along, Index across, Index count)
{
  const Index end = count * across;
  for (std::size_t n = 0; n < lifts.size(); ++n)
  {
    const Lift lift = lifts[mode == Mode::Adjoint ? lifts.size() - 1 - n : n];
    float* const target = first + lift.target * along;
    const auto getSum = [&](Index i)
    {
      float sum = 0;
      for (int s = 0; s < 4; ++s)
        sum += lift.weights[s] * first[lift.sources[s] * along + i];
      return sum;
    };
    if (mode == Mode::Linear)
      for (Index i = 0; i < end; i += across)
        target[i] = lift.factor * target[i] + lift.sign * getSum(i);
    else if (mode == Mode::Rounded)
      for (Index i = 0; i < end; i += across)
        target[i] = std::trunc(lift.factor * target[i]) + lift.sign * std::floor(getSum(i) + lift.half);
    else
    {
      for (int s = 0; s < 4; ++s)
        if (const float weight = lift.sign * lift.weights[s]; weight != 0)
          for (Index i = 0; i < end; i += across)
            first[lift.sources[s] * along + i] += weight * target[i];
      for (Index i = 0; i < end && lift.factor != 1; i += across)
        target[i] *= lift.factor;
    }
  }
}

void WaveletTransform::Apply(std::span<float> values, Mode mode, int threads) const
{
  const auto applyTo = [&](const Tile& tile, int ownThreads)
  {
    const Mode own = mode == Mode::Rounded && tile.wavelet == Wavelet::Daubechies97 ? Mode::Linear : mode;
    for (int n = 0; n < 2 * tile.levels; ++n)
    {
      const int pass = mode == Mode::Adjoint ? n : 2 * tile.levels - 1 - n;
      const int level = pass / 2;
      const int axis = tile.wavelet == Wavelet::Dubuc44 ? pass % 2 : 1 - pass % 2;
      const Index step = Index{1} << level;
      const Lifts& lifts = m_Lifts.at(GetLine(tile, axis, level));
      const Index first = DivideUp(tile.begin[0], step) * step - m_Origin[0] +
                          (DivideUp(tile.begin[1], step) * step - m_Origin[1]) * m_Width;
      const std::array strides{step, step * m_Width};
      const Index lines = lifts.empty() ? 0 : std::get<1>(GetLine(tile, 1 - axis, level));
      ParallelForRanges(lines, axis == 0 ? 8 : 64, ownThreads,
                        [&](Index begin, Index end) {
                          Run(lifts, own, &values[first + begin * strides[1 - axis]], strides[axis], strides[1 - axis],
                              end - begin);
                        });
    }
  };
  if (m_Tiles.size() == 1)
    applyTo(m_Tiles[0], threads);
  else
    ParallelFor(std::ssize(m_Tiles), threads, [&](Index tile) { applyTo(m_Tiles[tile], 1); });
}

std::vector<std::array<float, 2>> WaveletTransform::MeasureEnergies(Wavelet wavelet)
{
  // From the sixth level on, each has twice the energy of the one before.
  constexpr int measured = 6;
  constexpr int length = 16 << measured;
  std::vector<std::array<float, 2>> energies(33);
  for (int level = 0; level < std::ssize(energies); ++level)
    for (int kind = 0; kind < 2; ++kind)
    {
      if (level >= measured)
      {
        energies[level][kind] = 2 * energies[level - 1][kind];
        continue;
      }
      std::vector<float> line(length);
      line[length / 2 + (kind << level)] = 1;
      for (int l = level; l >= 0; --l)
        Run(MakeLifts({wavelet, length >> l, 0, 0}), Mode::Linear, line.data(), Index{1} << l, 1, 1);
      energies[level][kind] = std::inner_product(line.begin(), line.end(), line.begin(), 0.0F);
    }
  return energies;
}

void WaveletTransform::GetEnergies(std::span<float> energies) const
{
  static const std::array tables{MeasureEnergies(Wavelet::LeGall53), MeasureEnergies(Wavelet::Daubechies97),
                                 MeasureEnergies(Wavelet::Dubuc44)};
  for (const Tile& tile : m_Tiles)
    for (Index y = tile.begin[1]; y < tile.end[1]; ++y)
      for (Index x = tile.begin[0]; x < tile.end[0]; ++x)
      {
        const int level = std::min(std::countr_zero(static_cast<std::uint64_t>(x | y)), tile.levels - 1);
        const auto& table = tables[static_cast<int>(tile.wavelet)];
        energies[(y - m_Origin[1]) * m_Width + x - m_Origin[0]] =
            level < 0 ? 1 : table[level][x >> level & 1] * table[level][y >> level & 1];
      }
}

} // namespace hotv::detail
