#ifndef hotvRandom_h
#define hotvRandom_h

#include <cmath>
#include <cstdint>
#include <numbers>

namespace hotv::detail
{

/** Pseudo-random numbers (SplitMix64) that, unlike the standard library's distributions, are the same everywhere. */
class Random
{
public:
  explicit Random(std::uint64_t seed) : m_State(seed) {}

  std::uint64_t NextBits()
  {
    std::uint64_t bits = m_State += 0x9E3779B97F4A7C15U;
    bits = (bits ^ (bits >> 30U)) * 0xBF58476D1CE4E5B9U;
    bits = (bits ^ (bits >> 27U)) * 0x94D049BB133111EBU;
    return bits ^ (bits >> 31U);
  }

  /** In (0, 1). */
  double NextUniform() { return (static_cast<double>(NextBits() >> 12U) + 0.5) * 0x1p-52; }

  double NextNormal()
  {
    const double radius = std::sqrt(-2 * std::log(NextUniform()));
    return radius * std::cos(2 * std::numbers::pi * NextUniform());
  }

  /** Exact for small means, and by the normal law with its skew beyond. */
  double NextPoisson(double mean)
  {
    if (mean > 100)
    {
      const double normal = NextNormal();
      return std::round(mean + std::sqrt(mean) * normal + (normal * normal - 1) / 6);
    }
    int count = 0;
    for (mean += std::log(NextUniform()); mean > 0; ++count)
      mean += std::log(NextUniform());
    return count;
  }

private:
  std::uint64_t m_State;
};

} // namespace hotv::detail

#endif
