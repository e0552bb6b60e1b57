#ifndef hotvComponents_h
#define hotvComponents_h

#include "detail/hotvImageHeader.h"

#include <algorithm>
#include <limits>

namespace hotv::detail
{

std::size_t GetSizeInBytes(ComponentType type);

/** Numbers of a type known at run time, `stride` elements apart. */
template <typename TVoid>
struct BasicValues
{
  TVoid* data = nullptr;
  ComponentType type = ComponentType::Float32;
  std::size_t stride = 1;

  /** The same run, `count` of its values further on. */
  BasicValues Skip(std::size_t count) const
  {
    using Byte = std::conditional_t<std::is_const_v<TVoid>, const char, char>;
    return {static_cast<Byte*>(data) + count * stride * GetSizeInBytes(type), type, stride};
  }
};
using Values = BasicValues<void>;
using ConstValues = BasicValues<const void>;

/** Copies and scales values. Integer targets round and clamp, and take NaN as zero. The source may be the tail of the
 * target's own memory, which widens a buffer in place. */
void ConvertValues(ConstValues source, Values target, std::size_t count, const Scaling& scaling = {});

/** The extent of the finite values seen so far. */
struct ValueRange
{
  double lowest = std::numeric_limits<double>::infinity();
  double highest = -std::numeric_limits<double>::infinity();
  bool allWhole = true;
  std::size_t nonFinite = 0;

  void Include(double value)
  {
    lowest = std::min(lowest, value);
    highest = std::max(highest, value);
  }
  double GetWidth() const { return std::max(highest - lowest, 0.0); }
};

ValueRange MeasureRange(ConstValues values, std::size_t count);

} // namespace hotv::detail

#endif
