#include "detail/hotvGaussianDataTerm.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "hotvGaussianDataTerm.cxx"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace hotv::detail::HWY_NAMESPACE
{
namespace hn = hwy::HWY_NAMESPACE;

void MoveToward(float* HWY_RESTRICT values, const float* HWY_RESTRICT data, Index length, float share)
{
  const hn::ScalableTag<float> tag;
  const auto lanes = static_cast<Index>(hn::Lanes(tag));
  Index i = 0;
  for (; i + lanes <= length; i += lanes)
  {
    const auto value = hn::LoadU(tag, values + i);
    hn::StoreU(hn::MulAdd(hn::Sub(hn::LoadU(tag, data + i), value), hn::Set(tag, share), value), tag, values + i);
  }
  for (; i < length; ++i)
    values[i] += (data[i] - values[i]) * share;
}

} // namespace hotv::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace hotv::detail
{

HWY_EXPORT(MoveToward);

void GaussianDataTerm::Prox(const Run<float>& run, float step) const
{
  const auto moveToward = HWY_DYNAMIC_DISPATCH(MoveToward);
  for (int c = 0; c < m_Data.GetNumberOfComponents(); ++c)
    moveToward(run.values + c * run.stride, m_Data.GetComponent(c) + run.first, run.length, step / (1 + step));
}

double GaussianDataTerm::Gap(const Run<const float>& x, const Run<const float>& slope) const
{
  double sum = 0;
  for (int c = 0; c < m_Data.GetNumberOfComponents(); ++c)
  {
    const float* data = m_Data.GetComponent(c) + x.first;
#pragma omp simd reduction(+ : sum)
    for (Index i = 0; i < x.length; ++i)
    {
      const double excess = (x.values[c * x.stride + i] - data[i]) - slope.values[c * slope.stride + i];
      sum += excess * excess;
    }
  }
  return sum / 2;
}

} // namespace hotv::detail
#endif
