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

namespace
{

/** About so many values are summed at a time. With the sums, they stay in the first-level cache. */
constexpr Index BundleValues = 2048;
constexpr Index Grain = 65536;

/** Short rows are summed as one line, with zeros between them. */
void SumAlongRows(Field& field, Index reach, int times, int threads)
{
  const Index length = field.GetGrid().size[0];
  const Index pitch = length + reach;
  const Index together = BundleValues / pitch + 1;
  const auto sumRows = [&](Index begin, Index end)
  {
    std::vector<float> padded(together * pitch + 2 * reach);
    std::vector<float> sums(together * pitch);
    for (Index row = begin; row < end; row += together)
    {
      float* first = field.GetComponent(0) + row * length;
      const Index count = std::min(together, end - row);
      for (int time = 0; time < times; ++time)
      {
        for (Index n = 0; n < count; ++n)
          std::copy_n(time == 0 ? first + n * length : sums.data() + n * pitch, length,
                      padded.data() + reach + n * pitch);
        HWY_DYNAMIC_DISPATCH(SumShifted)(padded.data(), 1, 2 * reach + 1, sums.data(), count * pitch);
      }
      for (Index n = 0; n < count; ++n)
        std::copy_n(sums.data() + n * pitch, length, first + n * length);
    }
  };
  ParallelForRanges(std::ssize(field.GetValues()) / length, Grain / length + 1, threads, sumRows);
}

void SumAcrossRows(Field& field, int axis, Index reach, int times, int threads)
{
  const Grid& grid = field.GetGrid();
  const Index stride = grid.GetStride(axis);
  const Index length = grid.size[axis];
  // A bundle is the lines along the axis that start in one row, or in one cross-section if that is small.
  const Index width = stride <= BundleValues ? stride : grid.size[0];
  const auto sumBundles = [&](Index begin, Index end)
  {
    std::vector<float> padded((length + 2 * reach) * width);
    std::vector<float> summed(times > 1 ? padded.size() : 0);
    const Index run = stride == width ? length * width : width;
    for (Index bundle = begin; bundle < end; ++bundle)
    {
      float* first = field.GetComponent(0) + bundle * width / stride * stride * length + bundle * width % stride;
      for (Index i = 0, at = 0; i < length * width; i += run, at += stride)
        std::copy_n(first + at, run, padded.data() + reach * width + i);
      for (int time = 1; time < times; ++time)
      {
        HWY_DYNAMIC_DISPATCH(SumShifted)
        (padded.data(), width, 2 * reach + 1, summed.data() + reach * width, length * width);
        padded.swap(summed);
      }
      for (Index i = 0, at = 0; i < length * width; i += run, at += stride)
        HWY_DYNAMIC_DISPATCH(SumShifted)(padded.data() + i, width, 2 * reach + 1, first + at, run);
    }
  };
  ParallelForRanges(std::ssize(field.GetValues()) / (length * width), Grain / (length * width) + 1, threads,
                    sumBundles);
}

void SumRepeatedly(Field& field, const Coordinates& radius, int times, int threads)
{
  for (int axis = 0; axis < MaximumAxes; ++axis)
    if (const Index reach = std::min(radius[axis], field.GetGrid().size[axis] - 1); reach > 0 && axis == 0)
      SumAlongRows(field, reach, times, threads);
    else if (reach > 0)
      SumAcrossRows(field, axis, reach, times, threads);
}

} // namespace

void SumOverBlocks(Field& field, const Coordinates& radius, int threads)
{
  SumRepeatedly(field, radius, 1, threads);
}

void SumUnderTents(Field& field, const Coordinates& radius, int threads)
{
  SumRepeatedly(field, radius, 2, threads);
}

} // namespace hotv::detail
#endif
