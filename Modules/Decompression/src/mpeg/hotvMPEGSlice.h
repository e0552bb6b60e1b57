#ifndef hotvMPEGSlice_h
#define hotvMPEGSlice_h

#include "hotvMPEGFrame.h"

namespace hotv::detail::mpeg
{

/** What the headers say of a picture's slices. */
struct Coding
{
  int type = 0;                                    ///< 1 for I, 2 for P, 3 for B
  std::array<std::array<int, 2>, 2> vectorCodes{}; ///< f_code, forward and backward, along x and y
  int meanPrecision = 0;
  bool hasFramesOnly = true;
  bool hasConcealment = false;
  bool hasUnevenScale = false;
  bool hasSecondTable = false;
  bool hasAlternateScan = false;
  bool isTall = false; ///< over 2800 rows
  /** In rows: intra and other blocks of luma, then of chroma. */
  std::array<std::array<std::uint8_t, 64>, 4> matrices{};
  std::array<FramePointer, 2> references;
};

/** Fills in the predictions and levels of a slice of a frame picture. It must begin at the macroblock `next`, and the
 * one after its last is returned. */
Index DecodeSlice(int startCode, Bytes bytes, const Coding& coding, Index next, Frame& frame);

} // namespace hotv::detail::mpeg

#endif
