#include "hotvMetricStep.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "hotvMetricStep.cxx"
#include <hwy/foreach_target.h>

#include "detail/hotvVectors-inl.h"

HWY_BEFORE_NAMESPACE();
namespace hotv::detail::HWY_NAMESPACE
{

/** By an LDL' factorisation in each lane. */
template <typename D>
HWY_INLINE void Solve(D tag, const float* curvature, Index stride, hn::Vec<D> step, hn::Vec<D> (&x)[6])
{
  const auto one = hn::Set(tag, 1);
  hn::Vec<D> lower[6][6];
  hn::Vec<D> inverse[6];
  HOTV_UNROLL
  for (int i = 0; i < 6; ++i)
  {
    hn::Vec<D> row[6];
    HOTV_UNROLL
    for (int j = 0; j <= i; ++j)
    {
      row[j] = hn::Mul(step, hn::LoadU(tag, curvature + (i * (i + 1) / 2 + j) * stride));
      HOTV_UNROLL
      for (int k = 0; k < j; ++k)
        row[j] = hn::NegMulAdd(row[k], lower[j][k], row[j]);
      if (j < i)
      {
        lower[i][j] = hn::Mul(row[j], inverse[j]);
        x[i] = hn::NegMulAdd(lower[i][j], x[j], x[i]);
      }
    }
    inverse[i] = hn::Div(one, hn::Add(one, hn::Max(row[i], hn::Zero(tag))));
  }
  HOTV_UNROLL
  for (int i = 5; i >= 0; --i)
  {
    x[i] = hn::Mul(x[i], inverse[i]);
    HOTV_UNROLL
    for (int j = i + 1; j < 6; ++j)
      x[i] = hn::NegMulAdd(lower[j][i], x[j], x[i]);
  }
}

/** The eigenvalues are all at least zero just if the coefficients of the characteristic polynomial are. */
template <typename D>
HWY_INLINE hn::Mask<D> IsIndefinite(D tag, const hn::Vec<D> (&x)[6])
{
  const auto half = hn::Set(tag, 0.5F);
  const auto getMinor = [&](int a, int b, int off) HWY_ATTR
  { return hn::NegMulAdd(hn::Mul(half, x[off]), x[off], hn::Mul(x[a], x[b])); };
  const auto trace = hn::Add(hn::Add(x[0], x[3]), x[5]);
  const auto minors = hn::Add(hn::Add(getMinor(0, 3, 1), getMinor(0, 5, 2)), getMinor(3, 5, 4));
  const auto others = hn::MulAdd(hn::Mul(x[1], x[1]), x[5], hn::Mul(hn::Mul(x[2], x[2]), x[3]));
  const auto triple = hn::Mul(hn::Mul(x[1], x[2]), hn::Mul(x[4], hn::Set(tag, 0.70710678F)));
  const auto determinant = hn::MulAdd(x[0], getMinor(3, 5, 4), hn::NegMulAdd(half, others, triple));
  return hn::Lt(hn::Min(hn::Min(trace, minors), determinant), hn::Zero(tag));
}

template <typename D>
HWY_INLINE void StepLanes(D tag, const Run<float>& run, const float* curvature, const float* pull, Index stride,
                          float step, float* isIndefinite, Index i)
{
  hn::Vec<D> x[6];
  HOTV_UNROLL
  for (int c = 0; c < 6; ++c)
    x[c] = hn::MulAdd(hn::Set(tag, step), hn::LoadU(tag, pull + c * stride + i),
                      hn::LoadU(tag, run.values + c * run.stride + i));
  if (curvature != nullptr)
    Solve(tag, curvature + i, stride, hn::Set(tag, step), x);
  HOTV_UNROLL
  for (int c = 0; c < 6; ++c)
  {
    if (curvature == nullptr)
      x[c] = hn::Mul(x[c], hn::Set(tag, 1 / (1 + step)));
    hn::StoreU(x[c], tag, run.values + c * run.stride + i);
  }
  hn::StoreU(hn::IfThenElseZero(IsIndefinite(tag, x), hn::Set(tag, 1)), tag, isIndefinite + i);
}

void StepRun(const Run<float>& run, const float* curvature, const float* pull, Index stride, float step,
             float* isIndefinite)
{
  constexpr hn::CappedTag<float, 4> four;
  Index i = 0;
  for (; i + Lanes <= run.length; i += Lanes)
    StepLanes(Tag(), run, curvature, pull, stride, step, isIndefinite, i);
  for (constexpr Index count = hn::MaxLanes(four); i + count <= run.length; i += count)
    StepLanes(four, run, curvature, pull, stride, step, isIndefinite, i);
  for (; i < run.length; ++i)
    StepLanes(hn::CappedTag<float, 1>(), run, curvature, pull, stride, step, isIndefinite, i);
}

} // namespace hotv::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace hotv::detail
{

HWY_EXPORT(StepRun);

void StepInMetric(const Run<float>& run, const Field& curvature, const Field& pull, float step, float* isIndefinite)
{
  const float* entries = curvature.GetNumberOfComponents() > 0 ? curvature.GetComponent(0) + run.first : nullptr;
  HWY_DYNAMIC_DISPATCH(StepRun)
  (run, entries, pull.GetComponent(0) + run.first, pull.GetGrid().GetNumberOfVoxels(), step, isIndefinite);
}

} // namespace hotv::detail
#endif
