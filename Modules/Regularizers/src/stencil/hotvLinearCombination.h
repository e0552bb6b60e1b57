#ifndef hotvLinearCombination_h
#define hotvLinearCombination_h

#include "hotvGrid.h"

#include <span>

namespace hotv::detail
{

struct Addend
{
  const float* values;
  float factor;
};

/** Lengths are multiples of this. */
inline constexpr Index CombinationWidth = 64;

/** Sets out[i] to the sum of factor * values[first + i] over the addends; `out` may be one of them. If `existence` is
 * given, the result is zero where existence[i] lacks the bit. */
void Combine(float* out, Index length, std::span<const Addend> addends, Index first = 0,
             const std::uint32_t* existence = nullptr, std::uint32_t bit = 0);

} // namespace hotv::detail

#endif
