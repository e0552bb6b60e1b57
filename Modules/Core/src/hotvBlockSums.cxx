#include "detail/hotvStatistics.h"
#include "detail/hotvThreads.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "hotvBlockSums.cxx"
#include <hwy/foreach_target.h>

#include "detail/hotvVectors-inl.h"

HWY_BEFORE_NAMESPACE();
namespace hotv::detail::HWY_NAMESPACE
{

/** Sums `Count` vectors at a time, and returns where it has to stop. */
template <int Count, typename D>
HWY_INLINE Index SumVectors(D tag, const float* values, Index shift, Index terms, float* sums, Index begin, Index end)
{
  constexpr Index lanes = hn::MaxLanes(D());
  for (; begin + Count * lanes <= end; begin += Count * lanes)
  {
    hn::Vec<D> totals[Count];
    HOTV_UNROLL
    for (int k = 0; k < Count; ++k)
      totals[k] = hn::Zero(tag);
    for (Index term = 0; term < terms; ++term)
    {
      HOTV_UNROLL
      for (int k = 0; k < Count; ++k)
        totals[k] = hn::Add(totals[k], hn::LoadU(tag, values + begin + term * shift + k * lanes));
    }
    HOTV_UNROLL
    for (int k = 0; k < Count; ++k)
      hn::StoreU(totals[k], tag, sums + begin + k * lanes);
  }
  return begin;
}

/** A running sum would be cheaper, but one huge value would spoil all that follow it. */
void SumShifted(const float* values, Index shift, Index terms, float* sums, Index length)
{
  Index done = SumVectors<4>(Tag(), values, shift, terms, sums, 0, length);
  done = SumVectors<1>(Tag(), values, shift, terms, sums, done, length);
  if (done < length && length >= Lanes)
    SumVectors<1>(Tag(), values, shift, terms, sums, length - Lanes, length);
  else
    SumVectors<1>(hn::CappedTag<float, 1>(), values, shift, terms, sums, done, length);
}

} // namespace hotv::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace hotv::detail
{

HWY_EXPORT(SumShifted);

void SumOverBlocks(Field& field, const Coordinates& radius, int threads)
{
  const Grid& grid = field.GetGrid();
  for (int axis = 0; axis < MaximumAxes; ++axis)
  {
    const Index stride = grid.GetStride(axis);
    const Index length = grid.size[axis];
    const Index reach = std::min(radius[axis], length - 1);
    // A bundle is a row, or the lines along another axis that start in one row.
    const Index width = axis == 0 ? 1 : grid.size[0];
    const auto sumBundles = [&](Index begin, Index end)
    {
      std::vector<float> padded((length + 2 * reach) * width);
      const Index run = stride == width ? length * width : width;
      for (Index bundle = begin; bundle < end; ++bundle)
      {
        float* first = field.GetComponent(0) + bundle * width / stride * stride * length + bundle * width % stride;
        for (Index i = 0, at = 0; i < length * width; i += run, at += stride)
          std::copy_n(first + at, run, padded.data() + reach * width + i);
        for (Index i = 0, at = 0; i < length * width; i += run, at += stride)
          HWY_DYNAMIC_DISPATCH(SumShifted)(padded.data() + i, width, 2 * reach + 1, first + at, run);
      }
    };
    if (reach > 0)
      ParallelForRanges(std::ssize(field.GetValues()) / (length * width), 65536 / (length * width) + 1, threads,
                        sumBundles);
  }
}

} // namespace hotv::detail
#endif
