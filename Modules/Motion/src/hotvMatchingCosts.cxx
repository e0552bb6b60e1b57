#include "hotvMatchingCosts.h"

#include "detail/hotvThreads.h"

#include <bit>
#include <cmath>

namespace hotv::detail
{
namespace
{

constexpr Index Radius = 2;

/** For each neighbour within 5 x 5, a bit if it is plainly darker and one if it is plainly brighter. */
std::vector<std::uint64_t> Transform(const Field& image, int threads)
{
  const Coordinates& size = image.GetGrid().size;
  std::vector<float> grey(size[0] * size[1]);
  for (int c = 0; c < image.GetNumberOfComponents(); ++c)
    std::transform(grey.begin(), grey.end(), image.GetComponent(c), grey.begin(), std::plus<>());
  const float margin = 0.015F * static_cast<float>(image.GetNumberOfComponents());
  std::vector<std::uint64_t> codes(grey.size());
  ParallelFor(
      size[1], threads,
      [&](Index y)
      {
        for (Index j = -Radius; j <= Radius; ++j)
          for (Index i = -Radius; i <= Radius; ++i)
            for (Index x = 0, row = std::clamp<Index>(y + j, 0, size[1] - 1) * size[0]; x < size[0]; ++x)
            {
              const float step = grey[row + std::clamp<Index>(x + i, 0, size[0] - 1)] - grey[y * size[0] + x];
              codes[y * size[0] + x] = 4 * codes[y * size[0] + x] + (step > margin ? 1 : step < -margin ? 2 : 0);
            }
      });
  return codes;
}

} // namespace

CostVolume CostVolume::Halve() const
{
  CostVolume half((width + 1) / 2, (height + 1) / 2, labels);
  for (Index y = 0; y < half.height; ++y)
    for (Index label = 0; label < labels; ++label)
    {
      const std::uint8_t* upper = GetRow(2 * y, label);
      const std::uint8_t* lower = GetRow(std::min(2 * y + 1, height - 1), label);
      std::uint8_t* row = half.GetRow(y, label);
      for (Index x = 0; x < half.width; ++x)
        row[x] = static_cast<std::uint8_t>((upper[2 * x] + upper[2 * x + 1] + lower[2 * x] + lower[2 * x + 1] + 2) / 4);
    }
  return half;
}

CostVolume MatchByCensus(const Field& own, const Field& other, int sign, int lowest, Index labels, int threads)
{
  const Coordinates& size = own.GetGrid().size;
  const std::vector<std::uint64_t> ownCodes = Transform(own, threads);
  const std::vector<std::uint64_t> otherCodes = Transform(other, threads);
  // Costs level off, since one wrong match is as wrong as another. One outside the image is neither good nor bad.
  std::array<std::uint8_t, 65> costs{};
  for (std::size_t distance = 0; distance < costs.size(); ++distance)
    costs[distance] = static_cast<std::uint8_t>(std::lround(255 * -std::expm1(-static_cast<double>(distance) / 20)));
  const std::uint8_t unknown = costs[12];
  CostVolume volume(size[0], size[1], labels);
  ParallelFor(size[1], threads,
              [&](Index y)
              {
                for (Index label = 0; label < labels; ++label)
                {
                  std::uint8_t* row = volume.GetRow(y, label);
                  for (Index x = 0, match = sign * (lowest + label); x < size[0]; ++x, ++match)
                    row[x] = match < 0 || match >= size[0]
                                 ? unknown
                                 : costs[std::popcount(ownCodes[y * size[0] + x] ^ otherCodes[y * size[0] + match])];
                }
              });
  return volume;
}

} // namespace hotv::detail
