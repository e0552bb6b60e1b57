#ifndef hotvBlockDCT_h
#define hotvBlockDCT_h

#include "hotvCodedPicture.h"

namespace hotv::detail
{

/** The places in a block in the order of JPEG and MPEG: to and fro along the diagonals. */
inline constexpr std::array<int, 64> Zigzag = []
{
  std::array<int, 64> places{};
  for (int sum = 0, rank = 0; sum < 15; ++sum)
    for (int n = std::max(0, sum - 7); n <= std::min(7, sum); ++n)
      places[rank++] = sum % 2 == 0 ? 8 * (sum - n) + n : 8 * n + sum - n;
  return places;
}();

/** The orthonormal cosine transform of 8 x 8 blocks. A block's coefficients lie where its samples do. */
class BlockDCT final : public Transform
{
public:
  /** `fields`, if given, has an entry for each pair of blocks one above the other: whether the upper one holds the
   * even rows of both, and the lower one the odd. */
  explicit BlockDCT(Index width, std::vector<std::uint8_t> fields = {}) : m_Width(width), m_Fields(std::move(fields)) {}

  void Synthesize(std::span<float> values, int threads) const override { Apply(values, true, threads); }
  void ApplyAdjoint(std::span<float> values, int threads) const override { Apply(values, false, threads); }

private:
  void Apply(std::span<float> values, bool isInverse, int threads) const;

  Index m_Width;
  std::vector<std::uint8_t> m_Fields;
};

} // namespace hotv::detail

#endif
