#include "common/hotvPictureFormats.h"
#include "common/hotvWaveletTransform.h"
#include "detail/hotvThreads.h"
#include "hotvJPEG2000Blocks.h"

#include <atomic>
#include <cmath>

namespace hotv::detail
{
namespace
{

using namespace j2k;

class JPEG2000Picture final : public CodedPicture
{
public:
  JPEG2000Picture(Bytes bytes, bool isYCbCr) : m_Stream(ReadHeaders(bytes))
  {
    size = {m_Stream.end[0] - m_Stream.begin[0], m_Stream.end[1] - m_Stream.begin[1], 1, 1};
    heldBytes = 2 * std::ssize(bytes);
    const std::vector<Pair>& cells = m_Stream.cells;
    colors = Colors(static_cast<int>(cells.size()), m_Stream.bits, m_Stream.isSigned);
    colors.profile = m_Stream.profile;
    const Tile& tile = m_Stream.tiles[0];
    if (tile.mixesColors && tile.styles[0].isReversible)
    {
      // The reversible transform rounds its luma down, by 3/8 on average and by less than 1/2 more or less.
      colors.SetDifferences({{{1, -0.25F, 0.75F}, {1, -0.25F, -0.25F}, {1, 0.75F, -0.25F}}});
      for (int c = 0; c < 3; ++c)
        colors.offsets[c] += 0.375F;
    }
    else if (tile.mixesColors || (cells.size() >= 3 && (isYCbCr || m_Stream.isYCbCr || cells[1] != cells[0])))
      colors.SetYCbCr();
  }

  std::vector<CodedPlane> GetPlanes(const Box& /*box*/, int threads) const override
  {
    std::vector<CodedPlane> planes;
    planes.reserve(m_Stream.cells.size());
    for (const Pair& cell : m_Stream.cells)
      planes.emplace_back(DivideUp(size[0], cell[0]), DivideUp(size[1], cell[1]), 1, cell);
    std::atomic<bool> isLossless = true;
    for (const Tile& tile : m_Stream.tiles)
    {
      const std::vector<CodeBlock> blocks = ReadPackets(m_Stream, tile);
      ParallelFor(std::ssize(blocks), threads,
                  [&](Index n)
                  {
                    if (!SetBlock(blocks[n], tile.styles[blocks[n].component], planes[blocks[n].component]))
                      isLossless = false;
                  });
    }
    for (int c = 0; c < std::ssize(planes); ++c)
    {
      // A block that was left out looks like one of zeros. Where all else is complete, it is.
      if (isLossless)
        for (std::vector<float>* bounds : {&planes[c].lower, &planes[c].upper})
          std::ranges::fill(*bounds, 0.0F);
      const auto transform = MakeTransform(c, planes[c]);
      transform->Decode(planes[c].samples, threads);
      planes[c].transform = transform;
    }
    return planes;
  }

private:
  static Pair ToSamples(const Pair& place, const Pair& cell)
  {
    return {DivideUp(place[0], cell[0]), DivideUp(place[1], cell[1])};
  }

  std::shared_ptr<WaveletTransform> MakeTransform(int component, const CodedPlane& plane) const
  {
    std::vector<WaveletTransform::Tile> tiles;
    tiles.reserve(m_Stream.tiles.size());
    for (const Tile& tile : m_Stream.tiles)
      tiles.push_back({ToSamples(tile.begin, plane.cell), ToSamples(tile.end, plane.cell),
                       tile.styles[component].levels,
                       tile.styles[component].isReversible ? Wavelet::LeGall53 : Wavelet::Daubechies97});
    return std::make_shared<WaveletTransform>(plane.width, ToSamples(m_Stream.begin, plane.cell), std::move(tiles));
  }

  /** Returns whether all that is not zero is exact. */
  bool SetBlock(const CodeBlock& code, const Style& style, CodedPlane& plane) const
  {
    const std::vector<Coefficient> values = DecodeBlock(code, style.flags);
    const Pair origin = ToSamples(m_Stream.begin, plane.cell);
    bool isExact = style.isReversible;
    for (Index n = 0; n < std::ssize(values); ++n)
    {
      const auto [magnitude, sign, unknownBits] = values[n];
      const auto unknown = static_cast<float>(Index{1} << unknownBits);
      const float least = static_cast<float>(magnitude) * code.step;
      const float most = least + (style.isReversible ? unknown - 1 : unknown * code.step);
      const float middle = least + (style.isReversible ? std::floor(unknown / 2) : unknown * code.step / 2);
      plane.Set((code.first[1] + n / code.size[0] * code.stride - origin[1]) * plane.width + code.first[0] +
                    n % code.size[0] * code.stride - origin[0],
                static_cast<float>(sign) * middle, sign > 0 ? least : -most, sign < 0 ? -least : most,
                code.orientation != 0 && sign != 0);
      isExact = isExact && (sign == 0 || unknownBits == 0);
    }
    return isExact;
  }

  CodeStream m_Stream;
};

} // namespace

std::unique_ptr<CodedPicture> OpenJPEG2000(Bytes bytes, bool isYCbCr)
{
  return std::make_unique<JPEG2000Picture>(bytes, isYCbCr);
}

} // namespace hotv::detail
