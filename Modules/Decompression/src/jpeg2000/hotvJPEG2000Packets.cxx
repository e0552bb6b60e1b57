#include "hotvJPEG2000Packets.h"

#include <bit>
#include <cmath>
#include <limits>

namespace hotv::detail::j2k
{
namespace
{

/** The bits of a packet's header. A byte of all ones is followed by one of seven bits. */
class HeaderBits
{
public:
  explicit HeaderBits(Cursor& bytes) : m_Bytes(bytes) {}

  Index Read(int count = 1)
  {
    Index number = 0;
    for (; count > 0; --count)
    {
      if (m_Left == 0)
      {
        m_Left = m_Byte == 0xFF ? 7 : 8;
        m_Byte = m_Bytes.ReadByte();
      }
      number = 2 * number + (m_Byte >> --m_Left & 1);
    }
    return number;
  }

  void Finish() { m_Bytes.Take(m_Byte == 0xFF ? 1 : 0); }

private:
  Cursor& m_Bytes;
  int m_Byte = 0;
  int m_Left = 0;
};

/** Numbers on a grid, of which each node of a quadtree knows the least. */
class TagTree
{
public:
  explicit TagTree(const Pair& size)
      : m_Width(size[0]), m_Levels(std::bit_width<std::uint64_t>(std::ranges::max(size) - 1) + 1)
  {
    for (int level = 0; level < std::ssize(m_Levels); ++level)
      m_Levels[level].resize(DivideUp(size[0], Index{1} << level) * DivideUp(size[1], Index{1} << level));
  }

  /** The number, or `limit` if it is no less. */
  int Read(Index leaf, int limit, HeaderBits& bits)
  {
    int least = 0;
    for (Index level = std::ssize(m_Levels) - 1; level >= 0; --level)
    {
      Node& node =
          m_Levels[level][(leaf / m_Width >> level) * DivideUp(m_Width, Index{1} << level) + (leaf % m_Width >> level)];
      node.least = std::max(node.least, least);
      while (!node.isKnown && node.least < limit)
      {
        node.isKnown = bits.Read() == 1;
        node.least += node.isKnown ? 0 : 1;
      }
      least = node.least;
    }
    return std::min(least, limit);
  }

private:
  struct Node
  {
    int least = 0;
    bool isKnown = false;
  };

  Index m_Width;
  std::vector<std::vector<Node>> m_Levels;
};

struct Precinct
{
  struct Band
  {
    Index firstBlock;
    TagTree inclusion;
    TagTree zeroPlanes;
    std::vector<int> lengthBits; ///< for each block
  };

  /** What the progression sorts by, layers apart. */
  std::array<Index, 4> keys;
  const Style* style;
  std::vector<Band> bands = {};
};

int ReadNumberOfPasses(HeaderBits& bits)
{
  int passes = 1;
  for (const int count : {1, 1, 2, 5, 7})
  {
    const auto more = static_cast<int>(bits.Read(count));
    passes += more;
    if (more + 1 < 1 << count)
      break;
  }
  return passes;
}

/** How many passes the segment of this number can hold. */
int GetCapacity(const Style& style, std::size_t segment)
{
  if ((style.flags & Style::TerminateAll) != 0)
    return 1;
  if ((style.flags & Style::Bypass) != 0)
    return segment == 0 ? 10 : segment % 2 == 1 ? 2 : 1;
  return std::numeric_limits<int>::max();
}

class TileReader
{
public:
  TileReader(const CodeStream& stream, const Tile& tile) : m_Stream(stream), m_Tile(tile)
  {
    for (int c = 0; c < std::ssize(tile.styles); ++c)
      for (int resolution = 0; resolution <= tile.styles[c].levels; ++resolution)
        AddPrecincts(c, resolution);
    std::ranges::sort(m_Precincts, {}, &Precinct::keys);
  }

  std::vector<CodeBlock> Read()
  {
    // Layers are the outermost loop, the one within the resolutions, or the innermost.
    auto part = m_Tile.parts.begin();
    Cursor rest;
    for (auto begin = m_Precincts.begin(), end = begin; begin != m_Precincts.end(); begin = end)
    {
      end = std::find_if(begin + 1, m_Precincts.end(),
                         [&](const Precinct& next) {
                           return m_Tile.progression > 1 || (m_Tile.progression == 1 && next.keys[0] != begin->keys[0]);
                         });
      for (int layer = 0; layer < m_Tile.layers; ++layer)
        for (auto precinct = begin; precinct != end; ++precinct)
        {
          while (rest.IsEmpty() && part != m_Tile.parts.end())
            rest = Cursor(*part++);
          if (rest.IsEmpty())
            return std::move(m_Blocks);
          ReadPacket(*precinct, layer, rest);
        }
    }
    return std::move(m_Blocks);
  }

private:
  /** The tile's extent along an axis in the component's samples, or in the coefficients of a band `depth` levels down.
   */
  Pair GetExtent(int component, int axis, int depth, bool isDetail) const
  {
    const Index unit = Index{1} << depth;
    const auto convert = [&](Index at)
    { return DivideUp(DivideUp(at, m_Stream.cells[component][axis]) - (isDetail ? unit / 2 : 0), unit); };
    return {convert(m_Tile.begin[axis]), convert(m_Tile.end[axis])};
  }

  void AddPrecincts(int component, int resolution)
  {
    const Style& style = m_Tile.styles[component];
    const int depth = style.levels - resolution;
    const std::array<int, 2>& bits = style.precinctBits[resolution];
    const std::array extents{GetExtent(component, 0, depth, false), GetExtent(component, 1, depth, false)};
    if (extents[0][0] == extents[0][1] || extents[1][0] == extents[1][1])
      return;
    const auto getPlace = [&](int a, Index number)
    { return std::max(m_Tile.begin[a], (number << bits[a] << depth) * m_Stream.cells[component][a]); };
    for (Index y = extents[1][0] >> bits[1]; y << bits[1] < extents[1][1]; ++y)
      for (Index x = extents[0][0] >> bits[0]; x << bits[0] < extents[0][1]; ++x)
      {
        const Index row = getPlace(1, y);
        const Index column = getPlace(0, x);
        const std::array<Index, 4> orders[] = {{resolution, component, row, column},
                                               {resolution, row, column, component},
                                               {row, column, component, resolution},
                                               {component, row, column, resolution}};
        m_Precincts.push_back({orders[std::max(0, m_Tile.progression - 1)], &style});
        for (int orientation = resolution == 0 ? 0 : 1; orientation <= (resolution == 0 ? 0 : 3); ++orientation)
          AddBand(component, resolution, orientation, {x, y});
        if (m_Precincts.size() + m_Blocks.size() > MostBlocks)
          RefuseFeature("more than " + std::to_string(MostBlocks) + " code blocks and precincts in a tile");
      }
  }

  void AddBand(int component, int resolution, int orientation, const Pair& precinct)
  {
    const Style& style = m_Tile.styles[component];
    const int halving = resolution == 0 ? 0 : 1;
    const int depth = style.levels - resolution + halving;
    std::array<Pair, 2> extents{};
    Pair side{};
    Pair counts{};
    for (int a = 0; a < 2; ++a)
    {
      const int bits = style.precinctBits[resolution][a] - halving;
      const Pair band = GetExtent(component, a, depth, (orientation >> a & 1) != 0);
      extents[a] = {std::max(band[0], precinct[a] << bits), std::min(band[1], (precinct[a] + 1) << bits)};
      if (extents[a][0] >= extents[a][1])
        return;
      side[a] = Index{1} << std::min(bits, style.blockBits[a]);
      counts[a] = DivideUp(extents[a][1], side[a]) - extents[a][0] / side[a];
    }
    const int code = style.isDerived ? std::max(style.steps[0] % 2048, style.steps[0] - 2048 * (resolution - halving))
                                     : style.steps[3 * (resolution - halving) + orientation];
    CodeBlock block{component, orientation, {}, Index{1} << depth};
    block.planes = std::max(0, style.guardBits + code / 2048 - 1);
    if (!style.isReversible)
      block.step =
          std::ldexp(1 + static_cast<float>(code % 2048) / 2048, m_Stream.bits + (orientation + 1) / 2 - code / 2048);
    m_Precincts.back().bands.push_back(
        {std::ssize(m_Blocks), TagTree(counts), TagTree(counts), std::vector(counts[0] * counts[1], 3)});
    for (Index n = 0; n < counts[0] * counts[1]; ++n)
    {
      for (int a = 0; a < 2; ++a)
      {
        const Index corner = (extents[a][0] / side[a] + (a == 0 ? n % counts[0] : n / counts[0])) * side[a];
        const Index begin = std::max(corner, extents[a][0]);
        block.size[a] = std::min(corner + side[a], extents[a][1]) - begin;
        block.first[a] = begin * block.stride + (orientation >> a & 1) * block.stride / 2;
      }
      m_Blocks.push_back(block);
    }
  }

  void ReadPacket(Precinct& precinct, int layer, Cursor& rest)
  {
    if (rest.Skip("\xFF\x91"))
      rest.Take(4);
    HeaderBits bits(rest);
    m_Bodies.clear();
    if (bits.Read() == 1)
      for (Precinct::Band& band : precinct.bands)
        for (Index n = 0; n < std::ssize(band.lengthBits); ++n)
          ReadBlockHeader(*precinct.style, band, n, layer, bits);
    bits.Finish();
    rest.Skip("\xFF\x92");
    for (const auto& [block, segment, length] : m_Bodies)
    {
      const Bytes body = rest.Take(length).GetRest();
      std::vector<std::uint8_t>& bytes = m_Blocks[block].segments[segment].bytes;
      bytes.insert(bytes.end(), body.begin(), body.end());
    }
  }

  void ReadBlockHeader(const Style& style, Precinct::Band& band, Index n, int layer, HeaderBits& bits)
  {
    CodeBlock& block = m_Blocks[band.firstBlock + n];
    auto& segments = block.segments;
    if (segments.empty() ? band.inclusion.Read(n, layer + 1, bits) > layer : bits.Read() == 0)
      return;
    if (segments.empty())
      block.planes -= band.zeroPlanes.Read(n, 64, bits);
    int passes = ReadNumberOfPasses(bits);
    int total = passes;
    for (const CodeBlock::Segment& segment : segments)
      total += segment.passes;
    while (bits.Read() == 1 && band.lengthBits[n] < 32)
      ++band.lengthBits[n];
    if (total > 3 * block.planes - 2 || block.planes > 30)
      RefuseDamage("a code block has more passes than bits");
    while (passes > 0)
    {
      if (segments.empty() || segments.back().passes == GetCapacity(style, segments.size() - 1))
        segments.emplace_back();
      const int added = std::min(passes, GetCapacity(style, segments.size() - 1) - segments.back().passes);
      segments.back().passes += added;
      passes -= added;
      m_Bodies.push_back({band.firstBlock + n, std::ssize(segments) - 1,
                          bits.Read(band.lengthBits[n] + static_cast<int>(std::bit_width<unsigned>(added)) - 1)});
    }
  }

  static constexpr std::size_t MostBlocks = 1 << 20;

  const CodeStream& m_Stream;
  const Tile& m_Tile;
  std::vector<Precinct> m_Precincts;
  std::vector<CodeBlock> m_Blocks;
  std::vector<std::array<Index, 3>> m_Bodies; ///< block, segment and length of what follows the packet's header
};

} // namespace

std::vector<CodeBlock> ReadPackets(const CodeStream& stream, const Tile& tile)
{
  return TileReader(stream, tile).Read();
}

} // namespace hotv::detail::j2k
