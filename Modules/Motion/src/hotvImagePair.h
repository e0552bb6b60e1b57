#ifndef hotvImagePair_h
#define hotvImagePair_h

#include "hotvField.h"

namespace hotv::detail
{

/** Two images in units of their contrast, without a channel of opacity, and with unknown values filled in. */
struct ImagePair
{
  /** With `isRelative` each is scaled by itself, and else both like the first. Throws hotv::Error for images that do
   * not make a pair. */
  ImagePair(const Field& givenFirst, const Field& givenSecond, bool isRelative);

  Field first;
  Field second;
};

} // namespace hotv::detail

#endif
