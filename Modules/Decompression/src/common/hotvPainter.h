#ifndef hotvPainter_h
#define hotvPainter_h

#include "detail/hotvComponents.h"
#include "hotvDecompress.h"
#include "hotvInkTransform.h"

namespace hotv::detail
{

/** Puts pixels into a buffer the right way up. Calls may come from several threads at once. */
class Painter
{
public:
  /** `size` is the picture's as it is stored, and `orientation` is that of Exif. */
  Painter(Values target, const Coordinates& size, int orientation, Colors colors);

  /** Turns planes that begin at `start` into the pixels of a box. Those of a lossless file are rounded. */
  void Paint(const Field& planes, const Coordinates& start, const Box& box, bool isExact) const;
  /** Takes interleaved components, from this pixel on to the right. It may reorder them. */
  void PutRow(const Coordinates& first, std::span<float> pixels) const;

  /** The size as it is shown. */
  static Coordinates Orient(Coordinates size, int orientation);

private:
  void RemoveInk(std::vector<float>& pixels) const;

  Values m_Target;
  Colors m_Colors;
  Index m_First = 0;
  Coordinates m_Strides{};
  InkTransform m_InkTransform; ///< to sRGB, if the inks have a profile
};

/** Decompresses all of a picture into a buffer. */
void DecompressInto(Values target, const CodedPicture& picture, Decompression& run, Index held);

} // namespace hotv::detail

#endif
