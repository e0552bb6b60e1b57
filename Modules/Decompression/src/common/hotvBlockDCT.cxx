#include "hotvBlockDCT.h"

#include "detail/hotvThreads.h"

#include <cmath>
#include <numbers>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "common/hotvBlockDCT.cxx"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace hotv::detail::HWY_NAMESPACE
{

/** Of 8 x 8 matrices, whose rows lie so far apart. */
HWY_INLINE void MultiplyBlocks(const float* left, Index leftStride, const float* right, float* product, Index stride)
{
  namespace hn = hwy::HWY_NAMESPACE;
  const hn::CappedTag<float, 8> tag;
  for (std::size_t x = 0; x < 8; x += hn::Lanes(tag))
    for (Index y = 0; y < 8; ++y)
    {
      auto sum = hn::Zero(tag);
      for (Index k = 0; k < 8; ++k)
        sum = hn::MulAdd(hn::Set(tag, left[y * leftStride + k]), hn::LoadU(tag, right + 8 * k + x), sum);
      hn::StoreU(sum, tag, product + y * stride + x);
    }
}

void TransformBlockRow(float* row, Index width, const float* matrix, const float* transposed)
{
  std::array<float, 64> half{};
  for (Index x = 0; x < width; x += 8)
  {
    MultiplyBlocks(row + x, width, transposed, half.data(), 8);
    MultiplyBlocks(matrix, 8, half.data(), row + x, width);
  }
}

} // namespace hotv::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace hotv::detail
{

HWY_EXPORT(TransformBlockRow);

namespace
{

/** From samples to coefficients, and back. */
std::array<std::array<float, 64>, 2> MakeCosines()
{
  std::array<std::array<float, 64>, 2> matrices{};
  for (int k = 0; k < 8; ++k)
    for (int x = 0; x < 8; ++x)
      matrices[0][8 * k + x] = matrices[1][8 * x + k] =
          static_cast<float>(std::cos((2 * x + 1) * k * std::numbers::pi / 16) / std::sqrt(k == 0 ? 8 : 4));
  return matrices;
}

void Weave(float* pair, Index width, bool toFrame)
{
  std::array<float, 128> old{};
  for (Index y = 0; y < 16; ++y)
    std::copy_n(pair + y * width, 8, &old[8 * y]);
  for (Index y = 0; y < 16; ++y)
    std::copy_n(&old[8 * (toFrame ? y % 2 * 8 + y / 2 : y % 8 * 2 + y / 8)], 8, pair + y * width);
}

} // namespace

void BlockDCT::Apply(std::span<float> values, bool isInverse, int threads) const
{
  static const auto cosines = MakeCosines();
  const auto weave = [&]
  {
    for (Index pair = 0, across = m_Width / 8; pair < std::ssize(m_Fields); ++pair)
      if (m_Fields[pair] != 0)
        Weave(&values[pair / across * 16 * m_Width + pair % across * 8], m_Width, isInverse);
  };
  if (!isInverse)
    weave();
  ParallelFor(std::ssize(values) / (8 * m_Width), threads,
              [&](Index row)
              {
                HWY_DYNAMIC_DISPATCH(TransformBlockRow)
                (&values[8 * row * m_Width], m_Width, cosines[isInverse ? 1 : 0].data(),
                 cosines[isInverse ? 0 : 1].data());
              });
  if (isInverse)
    weave();
}

} // namespace hotv::detail
#endif
