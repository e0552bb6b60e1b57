#include "hotvDipoleKernels.h"

#include <cstring>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "hotvDipoleKernels.cxx"
#include <hwy/foreach_target.h>

#include "detail/hotvVectors-inl.h"

HWY_BEFORE_NAMESPACE();
namespace hotv::detail::HWY_NAMESPACE
{

/** Calls `work(tag, first voxel)` with whole vectors, and then with single lanes. */
template <typename Work>
HWY_INLINE void ForVectors(Index begin, Index end, Work work)
{
  for (; begin + Lanes <= end; begin += Lanes)
    work(Tag(), begin);
  for (; begin < end; ++begin)
    work(hn::CappedTag<float, 1>(), begin);
}

/** Differences come first, so that a constant gives exactly zero. */
template <typename D>
HWY_INLINE hn::Vec<D> Apply(D tag, const CompactStencil& stencil, const float* here)
{
  const auto twice = hn::Add(hn::LoadU(tag, here), hn::LoadU(tag, here));
  auto sum = hn::Zero(tag);
  HOTV_UNROLL
  for (int p = 0; p < CompactStencil::Pairs; ++p)
  {
    const auto pair = hn::Add(hn::LoadU(tag, here + stencil.strides[p]), hn::LoadU(tag, here - stencil.strides[p]));
    sum = hn::MulAdd(hn::Set(tag, stencil.factors[p]), hn::Sub(pair, twice), sum);
  }
  return sum;
}

void AddStencilInside(CompactStencil stencil, const float* values, const float* weights, float* result, Index begin,
                      Index end)
{
  ForVectors(begin, end,
             [&](auto tag, Index i) HWY_ATTR
             {
               const auto isInside = hn::Ge(hn::LoadU(tag, weights + i), hn::Zero(tag));
               if (hn::AllFalse(tag, isInside))
                 return;
               const auto sum = hn::IfThenElseZero(isInside, Apply(tag, stencil, values + i));
               hn::StoreU(hn::Add(hn::LoadU(tag, result + i), sum), tag, result + i);
             });
}

void StepMisfit(MisfitStep pass, Index begin, Index end)
{
  const CompactStencil laplacian = pass.laplacian;
  ForVectors(begin, end,
             [&](auto tag, Index i) HWY_ATTR
             {
               const auto weight = hn::LoadU(tag, pass.weights + i);
               const auto isInside = hn::Ge(weight, hn::Zero(tag));
               hn::StoreU(hn::IfThenElseZero(isInside, hn::LoadU(tag, pass.image + i)), tag, pass.image + i);
               if (hn::AllFalse(tag, isInside))
                 return;
               const auto step = hn::Set(tag, pass.step);
               const auto old = hn::LoadU(tag, pass.misfit + i);
               const auto moved = hn::Div(hn::MulAdd(step, Apply(tag, laplacian, pass.multiplier + i), old),
                                          hn::MulAdd(step, hn::Abs(weight), hn::Set(tag, 1)));
               const auto change = hn::IfThenElseZero(isInside, hn::Sub(moved, old));
               hn::StoreU(hn::MulAdd(hn::Set(tag, 2), change, old), tag, pass.extrapolated + i);
               hn::StoreU(hn::MulAdd(hn::Set(tag, pass.relaxation), change, old), tag, pass.misfit + i);
             });
}

void AddImbalance(CompactStencil wave, const float* image, CompactStencil laplacian, const float* misfit,
                  const std::uint8_t* isReached, float* result, Index begin, Index end)
{
  ForVectors(begin, end,
             [&](auto tag, Index i) HWY_ATTR
             {
               std::array<std::uint64_t, (Lanes + 7) / 8> flags{};
               std::memcpy(flags.data(), isReached + i, hn::Lanes(tag));
               if (flags == decltype(flags){})
                 return;
               const auto sum = hn::Sub(Apply(tag, wave, image + i), Apply(tag, laplacian, misfit + i));
               hn::StoreU(hn::Add(hn::LoadU(tag, result + i - begin), sum), tag, result + i - begin);
             });
}

void DivideRow(RowFilter filter, float* real, float* imaginary, Index length)
{
  const auto divide = [&](auto tag, Index i) HWY_ATTR
  {
    auto sum = hn::Set(tag, filter.ridge);
    for (const RowSymbol& symbol : {filter.wave, filter.laplacian})
    {
      const auto value = hn::MulAdd(
          hn::Set(tag, symbol.cosine), hn::LoadU(tag, filter.cosines + i),
          hn::MulAdd(hn::Set(tag, symbol.sine), hn::LoadU(tag, filter.sines + i), hn::Set(tag, symbol.constant)));
      sum = hn::MulAdd(value, value, sum);
    }
    const auto inverse = hn::Div(hn::Set(tag, 1), sum);
    hn::StoreU(hn::Mul(hn::LoadU(tag, real + i), inverse), tag, real + i);
    hn::StoreU(hn::Mul(hn::LoadU(tag, imaginary + i), inverse), tag, imaginary + i);
  };
  // Rows are short, and mostly a multiple of four.
  Index i = 0;
  for (; i + Lanes <= length; i += Lanes)
    divide(Tag(), i);
  const hn::CappedTag<float, 4> four;
  for (constexpr Index lanes = hn::MaxLanes(four); i + lanes <= length; i += lanes)
    divide(four, i);
  ForVectors(i, length, divide);
}

} // namespace hotv::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace hotv::detail
{

HWY_EXPORT(AddStencilInside);
HWY_EXPORT(StepMisfit);
HWY_EXPORT(AddImbalance);
HWY_EXPORT(DivideRow);

void AddStencilInside(const CompactStencil& stencil, const float* values, const float* weights, float* result,
                      Index begin, Index end)
{
  HWY_DYNAMIC_DISPATCH(AddStencilInside)(stencil, values, weights, result, begin, end);
}

void StepMisfit(const MisfitStep& pass, Index begin, Index end)
{
  HWY_DYNAMIC_DISPATCH(StepMisfit)(pass, begin, end);
}

void AddImbalance(const CompactStencil& wave, const float* image, const CompactStencil& laplacian, const float* misfit,
                  const std::uint8_t* isReached, float* result, Index begin, Index end)
{
  HWY_DYNAMIC_DISPATCH(AddImbalance)(wave, image, laplacian, misfit, isReached, result, begin, end);
}

void DivideRow(const RowFilter& filter, float* real, float* imaginary, Index length)
{
  HWY_DYNAMIC_DISPATCH(DivideRow)(filter, real, imaginary, length);
}

} // namespace hotv::detail
#endif
