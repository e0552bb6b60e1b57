#ifndef hotvMPEGFrame_h
#define hotvMPEGFrame_h

#include "hotvMPEGMotion.h"

namespace hotv::detail::mpeg
{

/** One component of a frame. A block's coefficients lie where its samples do. */
struct FramePlane
{
  enum BlockFlag
  {
    IsIntra = 1,
    IsField = 2
  };

  FramePlane(Index planeWidth, Index planeHeight, CodedPlane::Cell planeCell)
      : width(planeWidth), height(planeHeight), cell(planeCell), pixels(width * height), prediction(pixels.size()),
        levels(pixels.size()), steps(pixels.size()), blocks(pixels.size() / 64)
  {
  }

  /** The prediction plus the coefficients, with the intervals that they stand for. The frames have one size, and the
   * box is in their samples. */
  static CodedPlane Gather(std::span<const FramePlane* const> frames, const Box& box);

  /** Sets the pixels. */
  void Decode();

  Index width;
  Index height;
  CodedPlane::Cell cell;
  std::vector<std::uint8_t> pixels;
  std::vector<std::uint8_t> prediction;
  std::vector<std::int16_t> levels;
  std::vector<std::uint16_t> steps; ///< in sixteenths
  std::vector<std::uint8_t> blocks; ///< their flags
};

struct Macroblock
{
  Motion motion;
  float scale = 0; ///< the quantiser's
  /** The scale that its errors are those of. What a coarse quantiser adds to fine references leaves them fine. */
  float inheritedScale = 0;
};

struct Frame
{
  bool IsBidirectional() const { return references[1] != 0; }

  /** Sets the inherited scales. */
  void Inherit(const std::array<std::shared_ptr<const Frame>, 2>& referenceFrames);

  bool isIntra = false;
  Index number = 0;                  ///< in the order of decoding, from 1
  std::array<Index, 2> references{}; ///< their numbers, or 0
  std::vector<FramePlane> planes;
  std::vector<Macroblock> macroblocks;
};

using FramePointer = std::shared_ptr<const Frame>;

} // namespace hotv::detail::mpeg

#endif
