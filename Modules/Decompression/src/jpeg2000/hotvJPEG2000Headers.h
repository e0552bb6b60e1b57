#ifndef hotvJPEG2000Headers_h
#define hotvJPEG2000Headers_h

#include "common/hotvCursor.h"

// The syntax of ISO/IEC 15444-1, annexes A and I.
namespace hotv::detail::j2k
{

using Pair = std::array<Index, 2>;

/** How one component of one tile is coded. */
struct Style
{
  enum Flag
  {
    Bypass = 1,
    Reset = 2,
    TerminateAll = 4,
    Causal = 8,
    SegmentMarks = 32
  };

  int levels = -1;
  std::array<int, 2> blockBits{};
  int flags = 0;
  bool isReversible = false;
  std::vector<std::array<int, 2>> precinctBits; ///< of each resolution, from the coarsest

  int guardBits = 0;
  bool isDerived = false;
  /** For each band, 5 bits of exponent and 11 of mantissa. */
  std::vector<int> steps;
};

struct Tile
{
  Pair begin{};
  Pair end{};
  int progression = 0;
  int layers = 0;
  bool mixesColors = false;
  std::vector<Style> styles;
  std::vector<Bytes> parts;
};

struct CodeStream
{
  Pair begin{};
  Pair end{};
  int bits = 0;
  bool isSigned = false;
  std::vector<Pair> cells; ///< of each component
  std::vector<Tile> tiles;
  bool isYCbCr = false;
  std::string profile;
};

CodeStream ReadHeaders(Bytes bytes);

} // namespace hotv::detail::j2k

#endif
