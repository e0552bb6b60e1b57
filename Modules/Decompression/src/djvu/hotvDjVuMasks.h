#ifndef hotvDjVuMasks_h
#define hotvDjVuMasks_h

#include "hotvDjVuPages.h"

namespace hotv::detail
{

/** The bitonal layer of a page. */
struct DjVuMask
{
  std::vector<std::uint8_t> shapes; ///< from the top row down; 0 under a shape, and 255 elsewhere
  std::vector<std::uint8_t> colors; ///< RGB, if the page has a palette
};

/** Decodes it through DjVuLibre, and refuses one that would take that library more than `memory` bytes. */
DjVuMask ReadDjVuMask(Bytes bytes, int number, const DjVuPage& page, Index memory);

} // namespace hotv::detail

#endif
