#ifndef hotvMPEGDecoder_h
#define hotvMPEGDecoder_h

#include "hotvMPEGCodes.h"
#include "hotvMPEGSlice.h"
#include "hotvMPEGStream.h"

namespace hotv::detail::mpeg
{

struct Sequence
{
  Index width = 0;
  Index height = 0;
  Index chromaRows = 2; ///< the rows of pixels that a chroma sample stands for
  std::array<Index, 2> frameRate{};
  std::array<Index, 2> pixelShape{1, 1}; ///< width to height
  bool isProgressive = true;
  char firstField = 'p'; ///< of the first frame: 't' for top, 'b' for bottom, 'p' if it is progressive
  int colorMatrix = 0;

  Colors GetColors() const;
  /** In whole macroblocks. */
  std::array<Index, 2> GetCodedSize() const;
  Index GetBytesPerFrame() const { return (chromaRows == 2 ? 10 : 13) * GetCodedSize()[0] * GetCodedSize()[1]; }
};

/** The frames of a video in the order of display. Those at the start that lack their references are left out. */
class Decoder
{
public:
  /** Without `readsSlices`, the frames are empty, and only good for counting. */
  Decoder(std::istream& file, bool readsSlices);

  /** Null at the end. */
  FramePointer ReadFrame();
  /** It is known after the first frame. */
  const Sequence& GetSequence() const { return m_Sequence; }

private:
  /** In the order of the stream. Null at the end. */
  FramePointer ReadPicture();
  FramePointer ReadSlices();
  void ReadSequenceHeader(Bits bits);
  void ReadExtension(Bits bits);
  void ReadPictureExtension(Bits& bits);
  void ReadMatrices(Bits& bits, int count);

  Stream m_Stream;
  bool m_ReadsSlices;
  int m_Code;
  Index m_Count = 0;
  Sequence m_Sequence;
  Sequence m_Latest;
  bool m_HasExtension = false;
  bool m_IsClosed = false;
  Coding m_Coding;
  std::array<FramePointer, 2> m_Anchors; ///< the last two that are I or P
  FramePointer m_Waiting;
};

} // namespace hotv::detail::mpeg

#endif
