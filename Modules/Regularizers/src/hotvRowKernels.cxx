#include "hotvRowKernels.h"
#include "hotvTGVStencil.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "hotvRowKernels.cxx"
#include <hwy/foreach_target.h>

#include "hotvRowKernels-inl.h"

HWY_BEFORE_NAMESPACE();
namespace hotv::detail::HWY_NAMESPACE
{

template <int Axes, int Order>
using TGV = StencilPattern<MakeTGVStencil, Axes, Order, 0>;

/** Naming a pattern here is all it takes to give a regulariser a tuned kernel. */
const RowKernels* FindTuned(const Stencil& stencil)
{
  return FindAmong<TGV<1, 1>, TGV<2, 1>, TGV<3, 1>, TGV<4, 1>, TGV<1, 2>, TGV<2, 2>, TGV<3, 2>, TGV<4, 2>>(stencil);
}

} // namespace hotv::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace hotv::detail
{

HWY_EXPORT(FindTuned);

const RowKernels* FindRowKernels(const Stencil& stencil)
{
  return HWY_DYNAMIC_DISPATCH(FindTuned)(stencil);
}

} // namespace hotv::detail
#endif
