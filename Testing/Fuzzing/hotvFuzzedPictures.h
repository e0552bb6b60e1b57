#ifndef hotvFuzzedPictures_h
#define hotvFuzzedPictures_h

#include "common/hotvCodedPicture.h"

#include <cmath>
#include <cstdlib>

namespace hotv::detail
{

/** Larger pictures take too long to try. */
inline constexpr Index MostFuzzedPixels = 1 << 15;

/** Whatever opens gives finite samples, and intervals that hold the standard's coefficients. */
inline void CheckPicture(const CodedPicture& picture)
{
  Box box{{}, picture.size};
  for (int a = 0; a < 2 && picture.block > 0; ++a)
    box.size[a] = DivideUp(box.size[a], picture.block) * picture.block;
  if (box.size[0] * box.size[1] > MostFuzzedPixels)
    return;
  for (const CodedPlane& plane : picture.GetPlanes(box, 1))
    for (std::size_t i = 0; i < plane.samples.size(); ++i)
      if (!std::isfinite(plane.samples[i]) || !(plane.lower[i] <= 0 && plane.upper[i] >= 0))
        std::abort();
}

} // namespace hotv::detail

#endif
