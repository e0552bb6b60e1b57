#ifndef hotvJPEG2000Packets_h
#define hotvJPEG2000Packets_h

#include "hotvJPEG2000Headers.h"

// The packets of ISO/IEC 15444-1, annex B.
namespace hotv::detail::j2k
{

struct CodeBlock
{
  /** Coding passes whose bytes belong together. */
  struct Segment
  {
    int passes = 0;
    std::vector<std::uint8_t> bytes;
  };

  int component = 0;
  int orientation = 0; ///< 1 for detail along x, plus 2 for detail along y
  /** Among the component's interleaved coefficients: the place of its first, and the distance to the next. */
  Pair first{};
  Index stride = 1;
  Pair size{};
  float step = 1;
  int planes = 0; ///< of bits, from the first that is not all zero
  std::vector<Segment> segments = {};
};

/** All blocks of a tile, with what its packets bring for them. */
std::vector<CodeBlock> ReadPackets(const CodeStream& stream, const Tile& tile);

} // namespace hotv::detail::j2k

#endif
