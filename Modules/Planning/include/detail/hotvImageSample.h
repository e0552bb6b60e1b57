#ifndef hotvImageSample_h
#define hotvImageSample_h

#include "hotvField.h"

#include <functional>
#include <vector>

namespace hotv::detail
{

/** Small tiles of equal size from all over an image: all that the automatic choices see of it. They are the same
 * whether the image is in memory or streams past. */
struct ImageSample
{
  /** Returns a box of the image. Boxes are asked for in memory order. */
  using Reader = std::function<MaskedField(const Box&)>;

  /** Positions along a separate axis are images of their own, which are sampled together. */
  ImageSample(const Grid& grid, const Reader& read, const std::array<bool, MaximumAxes>& isSeparate = {},
              double tileVoxels = 4096);

  /** The same with only so many of its tiles, which are in random order. */
  ImageSample Take(Index count) const;

  Grid image; ///< of length one along separate axes
  Coordinates tileSize = {};

  /** Their values are finite. A few wild ones, such as fill values or failed fits, are outside the masks. Tiles that
   * are empty or constant say nothing about the noise, and are left out. */
  std::vector<MaskedField> tiles;

  /** The largest magnitude inside the tiles' masks. */
  double largest = 0;
  int components = 1;
  /** Whether any data weight that was seen is zero. */
  bool hasHoles = false;

private:
  ImageSample() = default;
};

} // namespace hotv::detail

#endif
