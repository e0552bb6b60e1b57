// Included once for each instruction set, hence Highway's toggling guard.
#if defined(hotvVectors_inl_h) == defined(HWY_TARGET_TOGGLE)
#ifdef hotvVectors_inl_h
#undef hotvVectors_inl_h
#else
#define hotvVectors_inl_h
#endif

#include "hotvGrid.h"

#include <hwy/highway.h>

// Loops of a constant length unroll fully, after which their conditions are constants.
#define HOTV_UNROLL _Pragma("GCC unroll 128")

HWY_BEFORE_NAMESPACE();
namespace hotv::detail::HWY_NAMESPACE
{

namespace hn = hwy::HWY_NAMESPACE;
using Tag = hn::ScalableTag<float>;
using BitsTag = hn::RebindToUnsigned<Tag>;
using Vector = hn::Vec<Tag>;
using Bits = hn::Vec<BitsTag>;

constexpr Index Lanes = hn::MaxLanes(Tag());

/** 1 / sqrt(value), for a positive value. */
HWY_INLINE Vector InverseRoot(Vector value)
{
  const Vector one = hn::Set(Tag(), 1);
#if HWY_ARCH_X86 && HWY_TARGET <= HWY_SSSE3
  // One Newton step takes the 12-bit estimate to single precision, several times faster than a root and a division.
  const Vector estimate = hn::ApproximateReciprocalSqrt(value);
  const Vector error = hn::NegMulAdd(hn::Mul(value, estimate), estimate, one);
  return hn::MulAdd(hn::Mul(estimate, hn::Set(Tag(), 0.5F)), error, estimate);
#else
  return hn::Div(one, hn::Sqrt(value));
#endif
}

/** The factor that brings a vector of this squared norm into the unit ball. */
HWY_INLINE Vector ProjectionFactor(Vector squaredNorm)
{
  const Vector one = hn::Set(Tag(), 1);
  return hn::IfThenElse(hn::Gt(squaredNorm, one), InverseRoot(squaredNorm), one);
}

/** Zero in the lanes that lack this bit. */
HWY_INLINE Vector KeepWhere(Bits bits, std::uint32_t bit, Vector values)
{
  return hn::IfThenElseZero(hn::RebindMask(Tag(), hn::TestBit(bits, hn::Set(BitsTag(), bit))), values);
}

} // namespace hotv::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
