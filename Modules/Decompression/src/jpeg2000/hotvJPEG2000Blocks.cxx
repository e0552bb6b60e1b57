#include "hotvJPEG2000Blocks.h"

#include "hotvMQDecoder.h"

#include <bit>

namespace hotv::detail::j2k
{
namespace
{

/** Bit n of a coefficient's neighbours tells whether the one at this offset is significant. */
constexpr int Offsets[8][2] = {{-1, 0}, {1, 0}, {0, -1}, {0, 1}, {-1, -1}, {1, -1}, {-1, 1}, {1, 1}};

enum Contexts
{
  FirstOfSigns = 9,
  FirstOfRefinement = 14,
  Run = 17,
  Uniform = 18
};

/** Table D.1, by orientation and neighbours. */
constexpr auto SignificanceContexts = []
{
  std::array<std::array<std::uint8_t, 256>, 4> table{};
  for (int orientation = 0; orientation < 4; ++orientation)
    for (unsigned around = 0; around < 256; ++around)
    {
      const int along = std::popcount(around & (orientation == 1 ? 12 : 3));
      const int across = std::popcount(around & (orientation == 1 ? 3 : 12));
      const int diagonal = std::popcount(around >> 4);
      int context = across > 0 ? 2 + across : std::min(diagonal, 2);
      if (along > 0)
        context = along == 2 ? 8 : across > 0 ? 7 : 5 + std::min(diagonal, 1);
      if (orientation == 3)
        context = diagonal > 2 ? 8 : 3 * diagonal + std::min(along + across, diagonal == 2 ? 1 : 2);
      table[orientation][around] = static_cast<std::uint8_t>(context);
    }
  return table;
}();

class BlockDecoder
{
public:
  BlockDecoder(const CodeBlock& block, int flags)
      : m_Block(block), m_Flags(flags), m_Width(block.size[0]),
        m_Values(m_Width * block.size[1], {0, 0, static_cast<std::uint8_t>(block.planes)}),
        m_Around((m_Width + 2) * (block.size[1] + 2)), m_Plane(block.planes - 1)
  {
  }

  std::vector<Coefficient> Decode()
  {
    // The first pass is a clean-up, which is the third of its plane.
    int pass = 2;
    for (const CodeBlock::Segment& segment : m_Block.segments)
    {
      m_Decoder = MQDecoder(segment.bytes, (m_Flags & Style::Bypass) != 0 && pass >= 12 && pass % 3 != 2);
      for (const int end = pass + segment.passes; pass < end; ++pass)
      {
        if (pass == 2 || (m_Flags & Style::Reset) != 0)
        {
          m_Contexts = {};
          m_Contexts[0].state = 4;
          m_Contexts[Run].state = 3;
          m_Contexts[Uniform].state = 46;
        }
        RunPass(pass % 3);
      }
    }
    return std::move(m_Values);
  }

private:
  void RunPass(int kind)
  {
    for (Index top = 0; top < m_Block.size[1]; top += 4)
      for (Index x = 0, end = std::min(top + 4, m_Block.size[1]); x < m_Width; ++x)
        for (Index y = kind == 2 && end - top == 4 ? SkipRun(x, top) : top; y < end; ++y)
        {
          Coefficient& value = m_Values[y * m_Width + x];
          const int around = GetAround(x, y);
          if (value.unknownBits == m_Plane || (value.sign != 0) != (kind == 1) || (kind == 0 && around == 0))
            continue;
          value.unknownBits = static_cast<std::uint8_t>(m_Plane);
          if (kind == 1)
            value.magnitude |= Read(FirstOfRefinement + (value.magnitude >> m_Plane > 2 ? 2 : std::min(around, 1)))
                               << m_Plane;
          else if (Read(SignificanceContexts[m_Block.orientation][around]) == 1)
            MakeSignificant(x, y);
        }
    if (kind < 2)
      return;
    --m_Plane;
    if ((m_Flags & Style::SegmentMarks) != 0 && ReadUniform(4) != 10)
      RefuseDamage("a code block fails its check");
  }

  /** Four coefficients with nothing around them are coded together. Returns the first row that is left to code. */
  Index SkipRun(Index x, Index top)
  {
    for (Index y = top; y < top + 4; ++y)
      if (GetAround(x, y) != 0 || m_Values[y * m_Width + x].sign != 0)
        return top;
    const bool isBroken = Read(Run) == 1;
    const Index last = top + (isBroken ? ReadUniform(2) : 3);
    for (Index y = top; y <= last; ++y)
      m_Values[y * m_Width + x].unknownBits = static_cast<std::uint8_t>(m_Plane);
    if (isBroken)
      MakeSignificant(x, last);
    return last + 1;
  }

  void MakeSignificant(Index x, Index y)
  {
    std::array<int, 2> sums{};
    for (int n = 0; n < 4; ++n)
      if ((GetAround(x, y) >> n & 1) != 0)
        sums[n / 2] += m_Values[(y + Offsets[n][1]) * m_Width + x + Offsets[n][0]].sign;
    const int lean = 3 * GetSign(sums[0]) + GetSign(sums[1]);
    const bool isNegative = (Read(FirstOfSigns + std::abs(lean)) == 1) != (lean < 0 && !m_Decoder.IsRaw());
    m_Values[y * m_Width + x].sign = isNegative ? -1 : 1;
    m_Values[y * m_Width + x].magnitude = 1 << m_Plane;
    const bool hidesFromAbove = (m_Flags & Style::Causal) != 0 && y % 4 == 0;
    for (int n = 0; n < 8; ++n)
      if (!hidesFromAbove || Offsets[n][1] != 1)
        GetAround(x - Offsets[n][0], y - Offsets[n][1]) |= 1 << n;
  }

  std::uint8_t& GetAround(Index x, Index y) { return m_Around[(y + 1) * (m_Width + 2) + x + 1]; }
  int Read(int context) { return m_Decoder.Decode(m_Contexts[context]); }

  int ReadUniform(int count)
  {
    int number = 0;
    for (; count > 0; --count)
      number = 2 * number + Read(Uniform);
    return number;
  }

  const CodeBlock& m_Block;
  int m_Flags;
  Index m_Width;
  std::vector<Coefficient> m_Values;
  std::vector<std::uint8_t> m_Around;
  int m_Plane;
  MQDecoder m_Decoder{{}, true};
  std::array<MQDecoder::Context, 19> m_Contexts{};
};

} // namespace

std::vector<Coefficient> DecodeBlock(const CodeBlock& block, int flags)
{
  return BlockDecoder(block, flags).Decode();
}

} // namespace hotv::detail::j2k
