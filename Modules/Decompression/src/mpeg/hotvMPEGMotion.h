#ifndef hotvMPEGMotion_h
#define hotvMPEGMotion_h

#include "common/hotvCodedPicture.h"

namespace hotv::detail::mpeg
{

/** How a macroblock is predicted; see section 7.6 of ISO/IEC 13818-2. Directions are forward, then backward. */
struct Motion
{
  /** A sample is the mean of four in the reference: in these two rows, this far to its right. They may be the same, and
   * lie outside the frame. */
  struct Source
  {
    std::array<Index, 2> rows;
    std::array<Index, 2> shifts;
  };

  /** For a row of a plane whose samples stand for so many pixels. */
  Source Locate(int direction, Index row, const CodedPlane::Cell& cell) const
  {
    const Index fields = movesFields ? 2 : 1;
    const std::array<int, 2>& vector = vectors[direction][row % fields];
    const Index across = vector[0] / cell[0];
    const Index down = vector[1] / fields / cell[1];
    const Index field = movesFields ? sourceFields[direction][row % 2] : 0;
    return {{(row / fields + (down >> 1)) * fields + field, (row / fields + ((down + 1) >> 1)) * fields + field},
            {across >> 1, (across + 1) >> 1}};
  }

  std::array<bool, 2> directions{};
  bool movesFields = false;
  /** By direction and field, in half pixels. The vertical part counts the rows of a frame. */
  std::array<std::array<std::array<int, 2>, 2>, 2> vectors{};
  std::array<std::array<std::uint8_t, 2>, 2> sourceFields{};
};

} // namespace hotv::detail::mpeg

#endif
