#include "hotvCodedPicture.h"

#include "hotvError.h"

namespace hotv::detail
{

void RequireSize(Index width, Index height)
{
  if (width < 1 || height < 1)
    RefuseDamage("it has no pixels");
  if (std::max(width, height) > LongestSide || width * height > MostPixels)
    throw Error("has " + std::to_string(width) + " x " + std::to_string(height) + " pixels; the limits are " +
                std::to_string(LongestSide) + " a side and " + std::to_string(MostPixels) + " in all");
}

void RequireRoom(Index needed, Index allowed)
{
  if (needed > allowed)
    throw Error("needs at least " + std::to_string(DivideUp(needed, 1 << 20)) + " MiB to decompress, and " +
                std::to_string(std::max<Index>(0, allowed) >> 20) + " MiB are left");
}

void RefuseDamage(const std::string& what)
{
  throw Error("is truncated or damaged: " + what);
}

void RefuseFeature(const std::string& feature)
{
  throw Error("uses " + feature + ", which cannot be decompressed");
}

} // namespace hotv::detail
