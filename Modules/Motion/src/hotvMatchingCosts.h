#ifndef hotvMatchingCosts_h
#define hotvMatchingCosts_h

#include "hotvField.h"

namespace hotv::detail
{

/** What each label costs at each pixel, from 0 to 255 for 0 to 1, in the order (x, label, y). */
struct CostVolume
{
  CostVolume(Index ownWidth, Index ownHeight, Index ownLabels)
      : width(ownWidth), height(ownHeight), labels(ownLabels), stride(GetStride(width)),
        values(stride * labels * height)
  {
  }

  /** Whole vectors, and one of zeros between rows. */
  static Index GetStride(Index width) { return (width + 15) / 16 * 16 + 16; }
  std::uint8_t* GetRow(Index y, Index label) { return &values[(y * labels + label) * stride]; }
  const std::uint8_t* GetRow(Index y, Index label) const { return &values[(y * labels + label) * stride]; }

  /** The mean over blocks of 2 x 2 pixels. */
  CostVolume Halve() const;

  Index width;
  Index height;
  Index labels;
  Index stride;
  std::vector<std::uint8_t> values;
};

/** The census distance of own(x) from other(x + sign (lowest + label)). */
CostVolume MatchByCensus(const Field& own, const Field& other, int sign, int lowest, Index labels, int threads);

} // namespace hotv::detail

#endif
