#ifndef hotvJPEG2000Blocks_h
#define hotvJPEG2000Blocks_h

#include "hotvJPEG2000Packets.h"

namespace hotv::detail::j2k
{

/** A quantised coefficient, as far as its block was coded. */
struct Coefficient
{
  std::int32_t magnitude = 0; ///< with its unknown bits as zeros
  std::int8_t sign = 0;
  std::uint8_t unknownBits = 0;
};

/** The coding passes of ISO/IEC 15444-1, annex D. The result is in rows. */
std::vector<Coefficient> DecodeBlock(const CodeBlock& block, int flags);

} // namespace hotv::detail::j2k

#endif
