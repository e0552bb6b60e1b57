#include "detail/hotvFourierTransform.h"

#include "detail/hotvBuffer.h"
#include "detail/hotvThreads.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <span>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "hotvFourierTransform.cxx"
#include <hwy/foreach_target.h>

#include "hotvButterflies-inl.h"

#if HWY_ONCE
namespace hotv::detail
{

HWY_EXPORT(TransformLines);

namespace
{

constexpr std::array Radices{4, 2, 3, 5, 7};

std::vector<FourierTransform::Pass> Plan(Index length)
{
  std::vector<FourierTransform::Pass> passes;
  std::vector<int> radices(Radices.begin(), Radices.end());
  for (int radix = 11; radix <= length; radix += 2)
    if (length % radix == 0)
      radices.push_back(radix);
  for (const int radix : radices)
    for (; length % radix == 0; length /= radix)
    {
      std::vector<float>& twiddles = passes.emplace_back(FourierTransform::Pass{radix, {}}).twiddles;
      for (int k = 0; radix > 7 && k < radix; ++k)
        for (const double part :
             {std::cos(2 * std::numbers::pi * k / radix), std::sin(2 * std::numbers::pi * k / radix)})
          passes.back().roots.push_back(static_cast<float>(part));
      for (Index p = 0; p < length / radix; ++p)
        for (Index k = 1; k < radix; ++k)
        {
          const double angle = -2 * std::numbers::pi * static_cast<double>(p * k) / static_cast<double>(length);
          twiddles.insert(twiddles.end(), {static_cast<float>(std::cos(angle)), static_cast<float>(std::sin(angle))});
        }
    }
  return passes;
}

} // namespace

FourierTransform::FourierTransform(const Coordinates& size, int threads, const std::array<bool, MaximumAxes>& axes)
    : m_Grid{size}, m_Threads(threads)
{
  for (int a = 0; a < MaximumAxes; ++a)
    m_Passes[a] = Plan(axes[a] ? size[a] : 1);
}

Index FourierTransform::RoundUp(Index length)
{
  for (;; ++length)
  {
    Index rest = length;
    for (const int radix : Radices)
      while (rest % radix == 0)
        rest /= radix;
    if (rest == 1 && (length < 16 || length % 4 == 0))
      return length;
  }
}

void FourierTransform::Forward(float* real, float* imaginary) const
{
  const auto transformLines = HWY_DYNAMIC_DISPATCH(TransformLines);
  const Index voxels = m_Grid.GetNumberOfVoxels();
  const int threads = static_cast<int>(std::clamp<Index>(voxels / 16384, 1, ResolveThreads(m_Threads)));
  const auto makeScratch = [&] { return Buffer(4 * Buffer::Slack * std::ranges::max(m_Grid.size)); };
  // The lines [begin, end) of the block that the axis and those before it span, from the voxel `first` on.
  const auto along = [&](int axis, Index first, Index begin, Index end, Buffer& scratch)
  {
    const Index length = m_Grid.size[axis];
    const Index stride = m_Grid.GetStride(axis);
    first += begin * (stride == 1 ? length : 1);
    if (!m_Passes[axis].empty())
      transformLines(m_Passes[axis], length, {real + first, imaginary + first, stride}, end - begin, scratch.data());
  };
  const auto share = [&](Index count, Index multiple, const std::function<void(Index, Index)>& work)
  { ParallelForRanges(count, (count + threads * multiple - 1) / (threads * multiple) * multiple, threads, work); };

  // The two first axes go plane by plane, while it is in cache.
  const Index plane = m_Grid.size[0] * m_Grid.size[1];
  const bool hasPlanes = voxels > plane && m_Grid.size[0] > 1;
  if (hasPlanes)
    share(voxels / plane, 1,
          [&](Index begin, Index end)
          {
            Buffer scratch = makeScratch();
            for (Index n = begin; n < end; ++n)
            {
              along(0, n * plane, 0, m_Grid.size[1], scratch);
              along(1, n * plane, 0, m_Grid.size[0], scratch);
            }
          });
  for (int axis = hasPlanes ? 2 : 0; axis < MaximumAxes; ++axis)
  {
    const Index stride = m_Grid.GetStride(axis);
    const Index block = stride == 1 ? voxels : stride * m_Grid.size[axis];
    if (!m_Passes[axis].empty())
      share(block / m_Grid.size[axis], Buffer::Slack,
            [&](Index begin, Index end)
            {
              Buffer scratch = makeScratch();
              for (Index first = 0; first < voxels; first += block)
                along(axis, first, begin, end, scratch);
            });
  }
}

} // namespace hotv::detail
#endif
