#ifndef hotvShortFloat_h
#define hotvShortFloat_h

#include <bit>
#include <cstdint>

namespace hotv::detail
{

/** The upper half of a float: all its range, and three digits. */
using ShortFloat = std::uint16_t;

inline float ToFloat(ShortFloat value)
{
  return std::bit_cast<float>(std::uint32_t{value} << 16U);
}

} // namespace hotv::detail

#endif
