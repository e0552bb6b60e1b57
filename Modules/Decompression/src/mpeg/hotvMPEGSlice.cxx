// Sections 6.2.4 to 6.2.6, 7.2 and 7.6 of ISO/IEC 13818-2.

#include "hotvMPEGSlice.h"

#include "common/hotvBlockDCT.h"
#include "hotvMPEGCodes.h"

namespace hotv::detail::mpeg
{
namespace
{

constexpr std::array<int, 64> AlternateScan{0,  8,  16, 24, 1, 9,  2,  10, 17, 25, 32, 40, 48, 56, 57, 49,
                                            41, 33, 26, 18, 3, 11, 4,  12, 19, 27, 34, 42, 50, 58, 35, 43,
                                            51, 59, 20, 28, 5, 13, 6,  14, 21, 29, 36, 44, 52, 60, 37, 45,
                                            53, 61, 22, 30, 7, 15, 23, 31, 38, 46, 54, 62, 39, 47, 55, 63};

constexpr int UnevenScales[] = {0,  1,  2,  3,  4,  5,  6,  7,  8,  10, 12, 14, 16, 18, 20,  22,
                                24, 28, 32, 36, 40, 44, 48, 52, 56, 64, 72, 80, 88, 96, 104, 112};

class SliceDecoder
{
public:
  SliceDecoder(Bytes bytes, const Coding& coding, Frame& frame)
      : m_Bits(bytes), m_Coding(coding), m_Frame(frame), m_Across(frame.planes[0].width / 16)
  {
  }

  Index Decode(int startCode, Index next)
  {
    m_Row = startCode - 1 + (m_Coding.isTall ? m_Bits.Read(3) << 7 : 0);
    ReadScale();
    while (m_Bits.ReadFlag())
      m_Bits.Skip(8);
    m_Column = ReadAddressIncrement(m_Bits) - 1;
    if (m_Row * m_Across + m_Column != next || m_Column >= m_Across || m_Row >= m_Frame.planes[0].height / 16)
      RefuseDamage("a slice is missing or out of place");
    ReadMacroblock();
    while (m_Bits.Peek(23) != 0)
    {
      const Index coded = m_Column + ReadAddressIncrement(m_Bits);
      if (coded >= m_Across)
        RefuseDamage("a slice runs past its row");
      while (++m_Column < coded)
        SkipMacroblock();
      ReadMacroblock();
    }
    return m_Row * m_Across + m_Column + 1;
  }

private:
  void ReadScale()
  {
    const int code = m_Bits.Read(5);
    if (code == 0)
      RefuseDamage("a quantiser scale is zero");
    m_Scale = m_Coding.hasUnevenScale ? UnevenScales[code] : 2 * code;
  }

  void SkipMacroblock()
  {
    if (m_Coding.type == 1 || (m_Coding.type == 3 && (m_Type & Intra) != 0))
      RefuseDamage("a macroblock is skipped that must be coded");
    m_Type &= m_Coding.type == 3 ? Forward | Backward : 0;
    m_Motion.movesFields = false;
    Finish(0, false);
  }

  void ReadMacroblock()
  {
    m_Type = ReadMacroblockType(m_Bits, m_Coding.type);
    const int motion = (m_Type & (Forward | Backward)) != 0 && !m_Coding.hasFramesOnly ? m_Bits.Read(2) : 2;
    if (motion == 3)
      RefuseFeature("dual-prime prediction");
    if (motion == 0)
      RefuseDamage("a macroblock has no kind of motion");
    m_Motion.movesFields = motion == 1;
    const bool isField = !m_Coding.hasFramesOnly && (m_Type & (Intra | Pattern)) != 0 && m_Bits.ReadFlag();
    if ((m_Type & Quantizer) != 0)
      ReadScale();
    const bool conceals = (m_Type & Intra) != 0 && m_Coding.hasConcealment;
    for (int direction = 0; direction < 2; ++direction)
      if ((m_Type & Forward << direction) != 0 || (conceals && direction == 0))
        ReadVectors(direction);
    m_Bits.Skip(conceals ? 1 : 0);
    if ((m_Type & Intra) != 0 && !conceals)
      m_Motion.vectors = {};
    int pattern = (m_Type & Intra) != 0 ? 255 : 0;
    if ((m_Type & Pattern) != 0)
    {
      pattern = ReadBlockPattern(m_Bits) << 2;
      pattern |= m_Bits.Read(m_Frame.planes[1].cell[1] == 1 ? 2 : 0);
    }
    Finish(pattern, isField);
  }

  void ReadVectors(int direction)
  {
    auto& vectors = m_Motion.vectors[direction];
    for (int field = 0; field < (m_Motion.movesFields ? 2 : 1); ++field)
    {
      m_Motion.sourceFields[direction][field] = static_cast<std::uint8_t>(m_Bits.Read(m_Motion.movesFields ? 1 : 0));
      for (int a = 0; a < 2; ++a)
      {
        const int extra = m_Coding.vectorCodes[direction][a] - 1;
        if (extra < 0 || extra > 8)
          RefuseDamage("a motion vector has no range");
        const int code = ReadMotionCode(m_Bits);
        const int change = code == 0 ? 0 : GetSign(code) * (((std::abs(code) - 1) << extra) + m_Bits.Read(extra) + 1);
        const int shift = m_Motion.movesFields ? a : 0;
        const int half = 16 << extra;
        vectors[field][a] = ((((vectors[field][a] >> shift) + change + half) & (2 * half - 1)) - half) * (1 << shift);
      }
    }
    if (!m_Motion.movesFields)
      vectors[1] = vectors[0];
  }

  /** The pattern has a bit for each of up to eight blocks, the first as the highest. */
  void Finish(int pattern, bool isField)
  {
    Macroblock& macroblock = m_Frame.macroblocks[m_Row * m_Across + m_Column];
    macroblock.scale = static_cast<float>(m_Scale);
    if ((m_Type & Intra) == 0)
    {
      m_Means = {};
      if (m_Coding.type == 2 && (m_Type & Forward) == 0)
      {
        m_Motion.vectors = {};
        m_Type |= Forward;
      }
      m_Motion.directions = {(m_Type & Forward) != 0, (m_Type & Backward) != 0};
      macroblock.motion = m_Motion;
      for (int direction = 0; direction < 2; ++direction)
        for (int c = 0; c < 3 && m_Motion.directions[direction]; ++c)
          Predict(direction, c);
    }
    for (int n = 0; n < (m_Frame.planes[1].cell[1] == 1 ? 8 : 6); ++n)
    {
      const int c = n < 4 ? 0 : 1 + n % 2;
      FramePlane& plane = m_Frame.planes[c];
      const Index x = 2 * m_Column / plane.cell[0] + (c == 0 ? n % 2 : 0);
      const Index y = 2 * m_Row / plane.cell[1] + n % 4 / 2;
      plane.blocks[y * (plane.width / 8) + x] =
          ((m_Type & Intra) != 0 ? FramePlane::IsIntra : 0) | (isField ? FramePlane::IsField : 0);
      ReadBlock(c, 8 * (y * plane.width + x), (pattern & 128 >> n) != 0);
    }
  }

  void Predict(int direction, int component)
  {
    if (!m_Coding.references[direction])
      RefuseDamage("a picture refers to one that is missing");
    FramePlane& plane = m_Frame.planes[component];
    const std::vector<std::uint8_t>& source = m_Coding.references[direction]->planes[component].pixels;
    const bool isSecond = direction == 1 && (m_Type & Forward) != 0;
    const Index width = 16 / plane.cell[0];
    const Index height = 16 / plane.cell[1];
    for (Index y = m_Row * height; y < (m_Row + 1) * height; ++y)
    {
      const Motion::Source from = m_Motion.Locate(direction, y, plane.cell);
      std::array<const std::uint8_t*, 2> rows{};
      for (int n = 0; n < 2; ++n)
        rows[n] = &source[std::clamp<Index>(from.rows[n], 0, plane.height - 1) * plane.width];
      for (Index x = m_Column * width; x < (m_Column + 1) * width; ++x)
      {
        const Index left = std::clamp<Index>(x + from.shifts[0], 0, plane.width - 1);
        const Index right = std::clamp<Index>(x + from.shifts[1], 0, plane.width - 1);
        const int mean = (rows[0][left] + rows[0][right] + rows[1][left] + rows[1][right] + 2) / 4;
        std::uint8_t& target = plane.prediction[y * plane.width + x];
        target = static_cast<std::uint8_t>(isSecond ? (target + mean + 1) / 2 : mean);
      }
    }
  }

  void ReadBlock(int component, Index first, bool isCoded)
  {
    FramePlane& plane = m_Frame.planes[component];
    const bool isIntra = (m_Type & Intra) != 0;
    const auto& matrix = m_Coding.matrices[(plane.cell == CodedPlane::Cell{2, 1} ? 2 : 0) + (isIntra ? 0 : 1)];
    const auto locate = [&](int place) { return first + place / 8 * plane.width + place % 8; };
    for (int place = 0; place < 64; ++place)
      plane.steps[locate(place)] = static_cast<std::uint16_t>(matrix[place] * m_Scale);
    if (isIntra)
    {
      const int middle = 128 << m_Coding.meanPrecision;
      m_Means[component] += ReadMeanDifference(m_Bits, component > 0);
      if (std::abs(m_Means[component]) > middle)
        RefuseDamage("the mean of a block is out of range");
      plane.levels[first] = static_cast<std::int16_t>(middle + m_Means[component]);
      plane.steps[first] = 128 >> m_Coding.meanPrecision;
    }
    for (int rank = isIntra ? 1 : 0; isCoded; ++rank)
    {
      const auto [run, level] = ReadRunAndLevel(m_Bits, isIntra && m_Coding.hasSecondTable, rank == 0);
      if (level == 0)
        return;
      rank += run;
      if (rank > 63)
        RefuseDamage("a block has too many coefficients");
      plane.levels[locate((m_Coding.hasAlternateScan ? AlternateScan : Zigzag)[rank])] =
          static_cast<std::int16_t>(level);
    }
  }

  Bits m_Bits;
  const Coding& m_Coding;
  Frame& m_Frame;
  Index m_Across;
  Index m_Row = 0;
  Index m_Column = 0;
  int m_Scale = 0;
  int m_Type = 0;
  std::array<int, 3> m_Means{}; ///< the last of each component, from grey
  Motion m_Motion;
};

} // namespace

Index DecodeSlice(int startCode, Bytes bytes, const Coding& coding, Index next, Frame& frame)
{
  return SliceDecoder(bytes, coding, frame).Decode(startCode, next);
}

} // namespace hotv::detail::mpeg
