// Included once for each instruction set, hence Highway's toggling guard.
#if defined(hotvShortFloat_inl_h) == defined(HWY_TARGET_TOGGLE)
#ifdef hotvShortFloat_inl_h
#undef hotvShortFloat_inl_h
#else
#define hotvShortFloat_inl_h
#endif

#include "detail/hotvVectors-inl.h"
#include "hotvShortFloat.h"

HWY_BEFORE_NAMESPACE();
namespace hotv::detail::HWY_NAMESPACE
{

using ShortTag = hn::Rebind<ShortFloat, Tag>;

HWY_INLINE Vector LoadShort(const ShortFloat* values)
{
  return hn::BitCast(Tag(), hn::ShiftLeft<16>(hn::PromoteTo(BitsTag(), hn::LoadU(ShortTag(), values))));
}

/** Rounds down. No value may be negative. */
HWY_INLINE void StoreShort(Vector vector, ShortFloat* values)
{
  const auto bits = hn::ShiftRight<16>(hn::BitCast(hn::RebindToSigned<Tag>(), vector));
  hn::StoreU(hn::DemoteTo(ShortTag(), bits), ShortTag(), values);
}

} // namespace hotv::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
