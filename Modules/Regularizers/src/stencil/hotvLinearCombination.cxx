#include "hotvLinearCombination.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "stencil/hotvLinearCombination.cxx"
#include <hwy/foreach_target.h>

#include "detail/hotvVectors-inl.h"

HWY_BEFORE_NAMESPACE();
namespace hotv::detail::HWY_NAMESPACE
{

void CombineVectors(float* out, Index length, std::span<const Addend> addends, Index first,
                    const std::uint32_t* existence, std::uint32_t bit)
{
  constexpr int together = 4;
  for (Index x = 0; x < length; x += together * Lanes)
  {
    Vector sums[together];
    HOTV_UNROLL
    for (Vector& sum : sums)
      sum = hn::Zero(Tag());
    for (const Addend& addend : addends)
    {
      HOTV_UNROLL
      for (int k = 0; k < together; ++k)
        sums[k] =
            hn::MulAdd(hn::Set(Tag(), addend.factor), hn::LoadU(Tag(), addend.values + first + x + k * Lanes), sums[k]);
    }
    HOTV_UNROLL
    for (int k = 0; k < together; ++k)
    {
      if (existence != nullptr)
        sums[k] = KeepWhere(hn::LoadU(BitsTag(), existence + x + k * Lanes), bit, sums[k]);
      hn::StoreU(sums[k], Tag(), out + x + k * Lanes);
    }
  }
}

} // namespace hotv::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace hotv::detail
{

HWY_EXPORT(CombineVectors);

void Combine(float* out, Index length, std::span<const Addend> addends, Index first, const std::uint32_t* existence,
             std::uint32_t bit)
{
  HWY_DYNAMIC_DISPATCH(CombineVectors)(out, length, addends, first, existence, bit);
}

} // namespace hotv::detail
#endif
