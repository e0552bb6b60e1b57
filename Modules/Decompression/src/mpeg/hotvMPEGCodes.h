#ifndef hotvMPEGCodes_h
#define hotvMPEGCodes_h

#include "common/hotvCodedPicture.h"

// The variable-length codes of ISO/IEC 13818-2, annex B.
namespace hotv::detail::mpeg
{

/** Bits from the highest of each byte on. Zeros follow the end, as they do in a stream. */
class Bits
{
public:
  explicit Bits(Bytes bytes) : m_Bytes(bytes) {}

  /** Up to 24. */
  int Peek(int count) const
  {
    std::uint64_t word = 0;
    for (std::size_t at = m_Place / 8; at < m_Place / 8 + 4; ++at)
      word = word << 8 | (at < m_Bytes.size() ? m_Bytes[at] : 0);
    return static_cast<int>((word << m_Place % 8 & 0xFFFFFFFF) >> (32 - count));
  }

  void Skip(int count)
  {
    m_Place += count;
    if (m_Place > 8 * m_Bytes.size())
      RefuseDamage("its video data end too soon");
  }

  int Read(int count)
  {
    const int number = Peek(count);
    Skip(count);
    return number;
  }

  bool ReadFlag() { return Read(1) == 1; }

private:
  Bytes m_Bytes;
  std::size_t m_Place = 0;
};

enum MacroblockFlag
{
  Forward = 1,
  Backward = 2,
  Pattern = 4,
  Intra = 8,
  Quantizer = 16
};

/** With its escapes. */
int ReadAddressIncrement(Bits& bits);
/** The flags, in a picture of type 1 (I), 2 (P) or 3 (B). */
int ReadMacroblockType(Bits& bits, int pictureType);
int ReadBlockPattern(Bits& bits);
int ReadMotionCode(Bits& bits);
int ReadMeanDifference(Bits& bits, bool isChroma);

/** The zeros before a level, and the level; that is 0 at the end of the block. */
std::pair<int, int> ReadRunAndLevel(Bits& bits, bool isSecondTable, bool isFirstOfBlock);

} // namespace hotv::detail::mpeg

#endif
