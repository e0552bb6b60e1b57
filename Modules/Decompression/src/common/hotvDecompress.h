#ifndef hotvDecompress_h
#define hotvDecompress_h

#include "detail/hotvDecompressingSource.h"
#include "hotvCodedPicture.h"

namespace hotv::detail
{

/** The planes of a part of the picture. */
struct DecompressedTile
{
  Field planes;
  Coordinates start; ///< of those in the picture
  Box core;          ///< what is to be taken of them, in the picture
  bool isExact;      ///< whether the file is lossless

  /** Into the planes of the whole picture. */
  void CopyCore(Field& whole) const
  {
    CopyBox(planes, {{core.start[0] - start[0], core.start[1] - start[1]}, core.size}, whole, core.start);
  }
};

/** Minimises in tiles, beside `held` bytes, and adds to the run's summary. `take` may be called from several threads at
 * once. The result does not depend on their number. */
void Decompress(const CodedPicture& picture, Decompression& run, Index held,
                const std::function<void(const DecompressedTile&)>& take);

/** Throws hotv::Error unless the picture can be decompressed beside `held` bytes. */
void RequireRoomFor(const CodedPicture& picture, const Decompression& run, Index held);

} // namespace hotv::detail

#endif
