#ifndef hotvDjVuPages_h
#define hotvDjVuPages_h

#include "common/hotvCodedPicture.h"

namespace hotv::detail
{

/** The chunks of a page that make its picture. */
struct DjVuPage
{
  Index width = 0;
  Index height = 0;
  int orientation = 1; ///< as in Exif, of the page from its top row down
  double gamma = 2.2;
  std::vector<Bytes> background;
  std::vector<Bytes> foreground;
  bool hasMask = false;
  bool hasPalette = false; ///< of colours for the mask's shapes, in place of a foreground
  std::string unreadFeature;
};

/** Of a bundled document, a single page, or a bare wavelet picture. Failures are hotv::Error. */
std::vector<DjVuPage> ReadDjVuPages(Bytes bytes);

} // namespace hotv::detail

#endif
