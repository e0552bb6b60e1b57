#include "hotvMetricStep.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "hotvMetricStep.cxx"
#include <hwy/foreach_target.h>

#include "detail/hotvVectors-inl.h"

HWY_BEFORE_NAMESPACE();
namespace hotv::detail::HWY_NAMESPACE
{

/** By an LDL' factorisation in each lane. */
HWY_INLINE void Solve(const float* curvature, Index stride, Vector step, Vector (&x)[6])
{
  const auto one = hn::Set(Tag(), 1);
  Vector lower[6][6];
  Vector inverse[6];
  HOTV_UNROLL
  for (int i = 0; i < 6; ++i)
  {
    Vector row[6];
    HOTV_UNROLL
    for (int j = 0; j <= i; ++j)
    {
      row[j] = hn::Mul(step, hn::LoadU(Tag(), curvature + (i * (i + 1) / 2 + j) * stride));
      HOTV_UNROLL
      for (int k = 0; k < j; ++k)
        row[j] = hn::NegMulAdd(row[k], lower[j][k], row[j]);
      if (j < i)
      {
        lower[i][j] = hn::Mul(row[j], inverse[j]);
        x[i] = hn::NegMulAdd(lower[i][j], x[j], x[i]);
      }
    }
    inverse[i] = hn::Div(one, hn::Add(one, hn::Max(row[i], hn::Zero(Tag()))));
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
HWY_INLINE hn::Mask<Tag> IsIndefinite(const Vector (&x)[6])
{
  const auto half = hn::Set(Tag(), 0.5F);
  const auto getMinor = [&](int a, int b, int off) HWY_ATTR
  { return hn::NegMulAdd(hn::Mul(half, x[off]), x[off], hn::Mul(x[a], x[b])); };
  const auto trace = hn::Add(hn::Add(x[0], x[3]), x[5]);
  const auto minors = hn::Add(hn::Add(getMinor(0, 3, 1), getMinor(0, 5, 2)), getMinor(3, 5, 4));
  const auto others = hn::MulAdd(hn::Mul(x[1], x[1]), x[5], hn::Mul(hn::Mul(x[2], x[2]), x[3]));
  const auto triple = hn::Mul(hn::Mul(x[1], x[2]), hn::Mul(x[4], hn::Set(Tag(), 0.70710678F)));
  const auto determinant = hn::MulAdd(x[0], getMinor(3, 5, 4), hn::NegMulAdd(half, others, triple));
  return hn::Lt(hn::Min(hn::Min(trace, minors), determinant), hn::Zero(Tag()));
}

HWY_INLINE void StepLanes(const Run<float>& run, const float* curvature, const float* pull, Index stride, float step,
                          float* isIndefinite, Index i)
{
  Vector x[6];
  HOTV_UNROLL
  for (int c = 0; c < 6; ++c)
    x[c] = hn::MulAdd(hn::Set(Tag(), step), hn::LoadU(Tag(), pull + c * stride + i),
                      hn::LoadU(Tag(), run.values + c * run.stride + i));
  if (curvature != nullptr)
    Solve(curvature + i, stride, hn::Set(Tag(), step), x);
  HOTV_UNROLL
  for (int c = 0; c < 6; ++c)
  {
    if (curvature == nullptr)
      x[c] = hn::Mul(x[c], hn::Set(Tag(), 1 / (1 + step)));
    hn::StoreU(x[c], Tag(), run.values + c * run.stride + i);
  }
  hn::StoreU(hn::IfThenElseZero(IsIndefinite(x), hn::Set(Tag(), 1)), Tag(), isIndefinite + i);
}

void StepRun(const Run<float>& run, const float* curvature, const float* pull, Index stride, float step,
             float* isIndefinite)
{
  Index i = 0;
  for (; i + Lanes <= run.length; i += Lanes)
    StepLanes(run, curvature, pull, stride, step, isIndefinite, i);
  if (i == run.length)
    return;
  // The fields can be read beyond the run, and its own last values are copied.
  std::array<float, 6 * Lanes> last{};
  for (Index c = 0; c < 6; ++c)
    std::copy_n(run.values + c * run.stride + i, run.length - i, last.data() + c * Lanes);
  StepLanes({last.data(), Lanes, 0, Lanes}, curvature != nullptr ? curvature + i : nullptr, pull + i, stride, step,
            isIndefinite + i, 0);
  for (Index c = 0; c < 6; ++c)
    std::copy_n(last.data() + c * Lanes, run.length - i, run.values + c * run.stride + i);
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
