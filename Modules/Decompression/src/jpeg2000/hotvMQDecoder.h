#ifndef hotvMQDecoder_h
#define hotvMQDecoder_h

#include "common/hotvCodedPicture.h"

namespace hotv::detail::j2k
{

/** The arithmetic decoder of ISO/IEC 15444-1, annex C, and the raw bits that may bypass it. */
class MQDecoder
{
public:
  struct Context
  {
    std::uint8_t state = 0;
    std::uint8_t likelier = 0;
  };

  MQDecoder(Bytes bytes, bool isRaw) : m_Bytes(bytes), m_IsRaw(isRaw)
  {
    if (isRaw)
      return;
    m_Code = GetByte(0) << 16;
    Feed();
    m_Code <<= 7;
    m_Left -= 7;
  }

  bool IsRaw() const { return m_IsRaw; }

  int Decode(Context& context)
  {
    if (m_IsRaw)
      return ReadRawBit();
    const std::uint32_t chance = Chances[context.state];
    m_Range -= chance;
    const bool isLower = m_Code >> 16 < chance;
    if (!isLower)
      m_Code -= chance << 16;
    if (!isLower && m_Range >= 0x8000)
      return context.likelier;
    // The larger part stands for the likelier symbol.
    const bool isLikelier = isLower == (m_Range < chance);
    const int bit = isLikelier ? context.likelier : 1 - context.likelier;
    if (isLower)
      m_Range = chance;
    if (!isLikelier && (context.state == 0 || context.state == 6 || context.state == 14))
      context.likelier ^= 1;
    context.state = (isLikelier ? AfterLikelier : AfterOther)[context.state];
    for (; m_Range < 0x8000; m_Range <<= 1, m_Code <<= 1, --m_Left)
      if (m_Left == 0)
        Feed();
    return bit;
  }

private:
  std::uint32_t GetByte(std::size_t at) const { return at < m_Bytes.size() ? m_Bytes[at] : 0xFF; }

  void Feed()
  {
    const bool isStuffed = GetByte(m_Place) == 0xFF;
    const bool isEnd = isStuffed && GetByte(m_Place + 1) > 0x8F;
    m_Left = isStuffed && !isEnd ? 7 : 8;
    m_Code += isEnd ? 0xFF00 : GetByte(++m_Place) << (16 - m_Left);
  }

  int ReadRawBit()
  {
    if (m_Left == 0)
    {
      m_Left = m_Code == 0xFF ? 7 : 8;
      m_Code = GetByte(m_Place++);
    }
    return static_cast<int>(m_Code >> --m_Left & 1);
  }

  static constexpr std::uint16_t Chances[] = {
      0x5601, 0x3401, 0x1801, 0x0AC1, 0x0521, 0x0221, 0x5601, 0x5401, 0x4801, 0x3801, 0x3001, 0x2401,
      0x1C01, 0x1601, 0x5601, 0x5401, 0x5101, 0x4801, 0x3801, 0x3401, 0x3001, 0x2801, 0x2401, 0x2201,
      0x1C01, 0x1801, 0x1601, 0x1401, 0x1201, 0x1101, 0x0AC1, 0x09C1, 0x08A1, 0x0521, 0x0441, 0x02A1,
      0x0221, 0x0141, 0x0111, 0x0085, 0x0049, 0x0025, 0x0015, 0x0009, 0x0005, 0x0001, 0x5601};
  static constexpr std::uint8_t AfterLikelier[] = {1,  2,  3,  4,  5,  38, 7,  8,  9,  10, 11, 12, 13, 29, 15, 16,
                                                   17, 18, 19, 20, 21, 22, 23, 24, 25, 26, 27, 28, 29, 30, 31, 32,
                                                   33, 34, 35, 36, 37, 38, 39, 40, 41, 42, 43, 44, 45, 45, 46};
  static constexpr std::uint8_t AfterOther[] = {1,  6,  9,  12, 29, 33, 6,  14, 14, 14, 17, 18, 20, 21, 14, 14,
                                                15, 16, 17, 18, 19, 19, 20, 21, 22, 23, 24, 25, 26, 27, 28, 29,
                                                30, 31, 32, 33, 34, 35, 36, 37, 38, 39, 40, 41, 42, 43, 46};

  Bytes m_Bytes;
  bool m_IsRaw;
  std::size_t m_Place = 0;
  std::uint32_t m_Range = 0x8000;
  std::uint32_t m_Code = 0;
  int m_Left = 0;
};

} // namespace hotv::detail::j2k

#endif
