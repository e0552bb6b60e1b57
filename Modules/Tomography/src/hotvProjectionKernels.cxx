// Both directions integrate a line of values over consecutive intervals of nearly one value each. The lanes of a vector
// so stay within a few values of consecutive ones, and a few shifted loads, each with its overlaps, replace a gather.

#include "detail/hotvProjectionKernels.h"

#include <cmath>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "hotvProjectionKernels.cxx"
#include <hwy/foreach_target.h>

#include "detail/hotvVectors-inl.h"

HWY_BEFORE_NAMESPACE();
namespace hotv::detail::HWY_NAMESPACE
{

/** Positions advance in fixed point, whose whole and fractional parts cost a shift each. */
HWY_INLINE std::int64_t ToFixed(double position)
{
  return static_cast<std::int64_t>(position * 0x1p32);
}

struct Intervals
{
  HWY_INLINE explicit Intervals(double ownWidth)
      : lead(std::min(0.0, (Lanes - 1) * (ownWidth - 1))),
        shifts(static_cast<int>(std::ceil(1 + (Lanes - 1) * std::abs(ownWidth - 1) + ownWidth - 1e-6))),
        width(hn::Set(Tag(), static_cast<float>(ownWidth))),
        reach(hn::NegMulAdd(hn::Iota(Tag(), 0), hn::Set(Tag(), static_cast<float>(ownWidth - 1)),
                            hn::Set(Tag(), static_cast<float>(1 + lead))))
  {
  }

  /** Adds the integrals of each plane's line. `position` is where the first interval begins, plus the lead. */
  template <int Planes>
  HWY_INLINE void Integrate(const float* line, Index stride, Index length, std::int64_t position, Vector* sums) const
  {
    const Index first = position >> 32;
    if (first <= -2 * Lanes - 2 || first >= length)
      return;
    Vector ahead = hn::Sub(reach, hn::Set(Tag(), static_cast<float>(position & 0xFFFFFFFF) * 0x1p-32F));
    Vector covered = hn::Zero(Tag());
    for (const float *values = line + first, *const end = values + shifts; values != end; ++values)
    {
      const Vector next = hn::Min(hn::Max(ahead, hn::Zero(Tag())), width);
      const Vector overlap = hn::Sub(next, covered);
      HOTV_UNROLL
      for (int p = 0; p < Planes; ++p)
        sums[p] = hn::MulAdd(overlap, hn::LoadU(Tag(), values + p * stride), sums[p]);
      covered = next;
      ahead = hn::Add(ahead, hn::Set(Tag(), 1));
    }
  }

  double lead; ///< how far narrow intervals fall behind their lanes
  int shifts;
  Vector width;
  Vector reach; ///< from the beginning of each interval to the end of its lane's first value
};

template <int Planes>
HWY_INLINE void ProjectView(const View& view, const PaddedLines& lines, Index firstLine, float* bins, Index binStride,
                            Index binCount)
{
  const Intervals intervals(1 / view.along);
  const std::int64_t lineStep = ToFixed(-view.across / view.along);
  const std::int64_t binStep = ToFixed(Lanes / view.along);
  // In voxels from the beginning of the line.
  std::int64_t start =
      ToFixed(0.5 - (0.5 + view.offset + static_cast<double>(firstLine) * view.across) / view.along + intervals.lead);
  for (Index bin = 0; bin < binCount; bin += Lanes, start += binStep)
  {
    // Two sums, so that no line waits for the one before.
    Vector sums[2][Planes];
    for (int p = 0; p < Planes; ++p)
    {
      sums[0][p] = hn::LoadU(Tag(), bins + p * binStride + bin);
      sums[1][p] = hn::Zero(Tag());
    }
    for (Index line = 0; line < lines.count; line += 2)
    {
      intervals.Integrate<Planes>(lines.Get(line, 0), lines.stride, lines.length, start + line * lineStep, sums[0]);
      if (line + 1 < lines.count)
        intervals.Integrate<Planes>(lines.Get(line + 1, 0), lines.stride, lines.length, start + (line + 1) * lineStep,
                                    sums[1]);
    }
    for (int p = 0; p < Planes; ++p)
      hn::StoreU(hn::Add(sums[0][p], sums[1][p]), Tag(), bins + p * binStride + bin);
  }
}

template <int Planes>
HWY_INLINE void BackProjectView(const View& view, const PaddedLines& lines, Index firstLine, const float* bins,
                                Index binStride, Index binCount)
{
  const Intervals intervals(view.along);
  const Vector scale = hn::Set(Tag(), static_cast<float>(1 / view.along));
  const std::int64_t step = ToFixed(Lanes * view.along);
  const Index length = lines.length;
  const Index stride = lines.stride;
  for (Index line = 0; line < lines.count; ++line)
  {
    float* values = lines.Get(line, 0);
    // In bins from the beginning of the detector.
    std::int64_t position = ToFixed(view.offset + static_cast<double>(firstLine + line) * view.across +
                                    (1 - view.along) / 2 + intervals.lead);
    for (Index x = 0; x < length; x += Lanes, position += step)
    {
      Vector sums[Planes];
      for (Vector& sum : sums)
        sum = hn::Zero(Tag());
      intervals.Integrate<Planes>(bins, binStride, binCount, position, sums);
      for (int p = 0; p < Planes; ++p)
        hn::StoreU(hn::MulAdd(scale, sums[p], hn::LoadU(Tag(), values + p * stride + x)), Tag(),
                   values + p * stride + x);
    }
  }
}

template <int Planes = PaddedLines::MostPlanes>
HWY_INLINE void Visit(bool isForward, std::span<const View> views, const PaddedLines& lines, Index firstLine,
                      const PaddedLines& bins)
{
  if constexpr (Planes > 1)
    if (lines.planes < Planes)
      return Visit<Planes - 1>(isForward, views, lines, firstLine, bins);
  for (Index n = 0; n < std::ssize(views); ++n)
    if (isForward)
      ProjectView<Planes>(views[n], lines, firstLine, bins.Get(n, 0), bins.stride, bins.length);
    else
      BackProjectView<Planes>(views[n], lines, firstLine, bins.Get(n, 0), bins.stride, bins.length);
}

void VisitViews(bool isForward, std::span<const View> views, PaddedLines lines, Index firstLine, PaddedLines bins)
{
  Visit(isForward, views, lines, firstLine, bins);
}

} // namespace hotv::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace hotv::detail
{

HWY_EXPORT(VisitViews);

void ProjectLines(std::span<const View> views, const PaddedLines& lines, Index firstLine, const PaddedLines& bins)
{
  HWY_DYNAMIC_DISPATCH(VisitViews)(true, views, lines, firstLine, bins);
}

void BackProjectLines(std::span<const View> views, const PaddedLines& lines, Index firstLine, const PaddedLines& bins)
{
  HWY_DYNAMIC_DISPATCH(VisitViews)(false, views, lines, firstLine, bins);
}

} // namespace hotv::detail
#endif
