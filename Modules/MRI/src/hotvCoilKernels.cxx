#include "hotvCoilKernels.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "hotvCoilKernels.cxx"
#include <hwy/foreach_target.h>

#include "detail/hotvVectors-inl.h"

HWY_BEFORE_NAMESPACE();
namespace hotv::detail::HWY_NAMESPACE
{

void Multiply(Source a, Source b, Target result, Index count)
{
#pragma omp simd
  for (Index i = 0; i < count; ++i)
  {
    const float real = a.real[i] * b.real[i] - a.imaginary[i] * b.imaginary[i];
    const float imaginary = a.real[i] * b.imaginary[i] + a.imaginary[i] * b.real[i];
    result.real[i] = real;
    result.imaginary[i] = imaginary;
  }
}

void AddProduct(Source a, Source b, Target result, Index count)
{
#pragma omp simd
  for (Index i = 0; i < count; ++i)
  {
    result.real[i] += a.real[i] * b.real[i] - a.imaginary[i] * b.imaginary[i];
    result.imaginary[i] += a.real[i] * b.imaginary[i] + a.imaginary[i] * b.real[i];
  }
}

void AddConjugateProduct(Source a, Source b, Target result, Index count)
{
#pragma omp simd
  for (Index i = 0; i < count; ++i)
  {
    const float real = a.real[i] * b.real[i] + a.imaginary[i] * b.imaginary[i];
    const float imaginary = a.real[i] * b.imaginary[i] - a.imaginary[i] * b.real[i];
    result.real[i] += real;
    result.imaginary[i] += imaginary;
  }
}

/** Calls `visit(offset of the row, its weight)`. */
template <typename Visit>
HWY_INLINE void ForRows(const Gridding& gridding, const Footprint& footprint, Visit visit)
{
  const auto wrap = [&](int axis, int step)
  {
    const Index index = footprint.start[axis] + step;
    return index < gridding.size[axis] ? index : index - gridding.size[axis];
  };
  const bool isStraight =
      gridding.widths[0] == Footprint::Width && footprint.start[1] + Footprint::Width <= gridding.size[1];
  for (int k = 0; k < gridding.widths[1] && isStraight; ++k)
  {
    const Index first = (wrap(2, k) * gridding.size[1] + footprint.start[1]) * gridding.size[0];
    HOTV_UNROLL
    for (int j = 0; j < Footprint::Width; ++j)
      visit(first + j * gridding.size[0], footprint.across[0][j] * footprint.across[1][k]);
  }
  for (int k = 0; k < gridding.widths[1] && !isStraight; ++k)
    for (int j = 0; j < gridding.widths[0]; ++j)
      visit((wrap(2, k) * gridding.size[1] + wrap(1, j)) * gridding.size[0],
            footprint.across[0][j] * footprint.across[1][k]);
}

/** Calls `work(tag, first grid point of a row, first weight)` on whole vectors or, where the row wraps, single lanes.
 */
template <typename Work>
HWY_INLINE void ForColumns(const Gridding& gridding, const Footprint& footprint, Work work)
{
  constexpr hn::CappedTag<float, Footprint::PaddedWidth> tag;
  constexpr Index lanes = hn::MaxLanes(tag);
  if (footprint.start[0] + Footprint::PaddedWidth <= gridding.size[0])
    for (Index i = 0; i < Footprint::PaddedWidth; i += lanes)
      work(tag, footprint.start[0] + i, i);
  else
    for (Index i = 0; i < Footprint::Width; ++i)
      work(hn::CappedTag<float, 1>(), (footprint.start[0] + i) % gridding.size[0], i);
}

HWY_FLATTEN void Interpolate(Gridding gridding, std::span<const Footprint> footprints, Source grid, Target samples)
{
  for (std::size_t n = 0; n < footprints.size(); ++n)
  {
    std::complex<float> sum;
    ForColumns(gridding, footprints[n],
               [&](auto tag, Index x, Index i) HWY_ATTR
               {
                 auto real = hn::Zero(tag);
                 auto imaginary = hn::Zero(tag);
                 ForRows(gridding, footprints[n],
                         [&](Index row, float weight) HWY_ATTR
                         {
                           real = hn::MulAdd(hn::Set(tag, weight), hn::LoadU(tag, grid.real + row + x), real);
                           imaginary =
                               hn::MulAdd(hn::Set(tag, weight), hn::LoadU(tag, grid.imaginary + row + x), imaginary);
                         });
                 const auto weights = hn::LoadU(tag, footprints[n].alongX.data() + i);
                 sum += std::complex(hn::GetLane(hn::SumOfLanes(tag, hn::Mul(weights, real))),
                                     hn::GetLane(hn::SumOfLanes(tag, hn::Mul(weights, imaginary))));
               });
    samples.Set(static_cast<Index>(n), sum);
  }
}

HWY_FLATTEN void Spread(Gridding gridding, std::span<const Footprint> footprints, Source samples, Target grid)
{
  // Neighbours overlap, and a load that straddles a recent store would have to wait for it. So they go apart.
  constexpr std::size_t apart = 11;
  constexpr std::size_t block = 64;
  for (std::size_t m = 0; m < (footprints.size() + block - 1) / block * block; ++m)
    if (const std::size_t n = m / block * block + m * apart % block; n < footprints.size())
      ForColumns(gridding, footprints[n],
                 [&](auto tag, Index x, Index i) HWY_ATTR
                 {
                   const auto weights = hn::LoadU(tag, footprints[n].alongX.data() + i);
                   const auto real = hn::Mul(weights, hn::Set(tag, samples.real[n]));
                   const auto imaginary = hn::Mul(weights, hn::Set(tag, samples.imaginary[n]));
                   ForRows(gridding, footprints[n],
                           [&](Index row, float weight) HWY_ATTR
                           {
                             const Target at = grid + (row + x);
                             hn::StoreU(hn::MulAdd(hn::Set(tag, weight), real, hn::LoadU(tag, at.real)), tag, at.real);
                             hn::StoreU(hn::MulAdd(hn::Set(tag, weight), imaginary, hn::LoadU(tag, at.imaginary)), tag,
                                        at.imaginary);
                           });
                 });
}

} // namespace hotv::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace hotv::detail
{

HWY_EXPORT(Multiply);
HWY_EXPORT(AddProduct);
HWY_EXPORT(AddConjugateProduct);
HWY_EXPORT(Interpolate);
HWY_EXPORT(Spread);

void Multiply(Source a, Source b, Target result, Index count)
{
  HWY_DYNAMIC_DISPATCH(Multiply)(a, b, result, count);
}

void AddProduct(Source a, Source b, Target result, Index count)
{
  HWY_DYNAMIC_DISPATCH(AddProduct)(a, b, result, count);
}

void AddConjugateProduct(Source a, Source b, Target result, Index count)
{
  HWY_DYNAMIC_DISPATCH(AddConjugateProduct)(a, b, result, count);
}

void Interpolate(const Gridding& gridding, std::span<const Footprint> footprints, Source grid, Target samples)
{
  HWY_DYNAMIC_DISPATCH(Interpolate)(gridding, footprints, grid, samples);
}

void Spread(const Gridding& gridding, std::span<const Footprint> footprints, Source samples, Target grid)
{
  HWY_DYNAMIC_DISPATCH(Spread)(gridding, footprints, samples, grid);
}

} // namespace hotv::detail
#endif
