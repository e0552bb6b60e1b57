#include "hotvDipoleKernels.h"

#include <algorithm>
#include <numeric>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "hotvDipoleKernels.cxx"
#include <hwy/foreach_target.h>

#include "detail/hotvVectors-inl.h"

HWY_BEFORE_NAMESPACE();
namespace hotv::detail::HWY_NAMESPACE
{

/** Calls `work(tag, first voxel)` with whole vectors, and then with shorter ones. Rows are mostly a multiple of four.
 */
template <typename Work>
HWY_INLINE void ForVectors(Index length, Work work)
{
  Index i = 0;
  for (; i + Lanes <= length; i += Lanes)
    work(Tag(), i);
  const hn::CappedTag<float, 4> four;
  for (constexpr Index lanes = hn::MaxLanes(four); i + lanes <= length; i += lanes)
    work(four, i);
  for (; i < length; ++i)
    work(hn::CappedTag<float, 1>(), i);
}

/** Calls `work(first voxel, lanes within the run)` with whole vectors. */
template <typename Work>
HWY_INLINE void ForRuns(std::span<const VoxelRun> runs, Work work)
{
  for (const VoxelRun run : runs)
    for (Index i = run.begin; i < run.end; i += Lanes)
      work(i, hn::FirstN(Tag(), static_cast<std::size_t>(std::min(run.end - i, Lanes))));
}

/** Differences come first, so that a constant gives exactly zero. */
HWY_INLINE Vector Apply(const CompactStencil& stencil, const float* here)
{
  const Vector twice = hn::Add(hn::LoadU(Tag(), here), hn::LoadU(Tag(), here));
  Vector sum = hn::Zero(Tag());
  HOTV_UNROLL
  for (int p = 0; p < CompactStencil::Pairs; ++p)
  {
    const Vector pair =
        hn::Add(hn::LoadU(Tag(), here + stencil.strides[p]), hn::LoadU(Tag(), here - stencil.strides[p]));
    sum = hn::MulAdd(hn::Set(Tag(), stencil.factors[p]), hn::Sub(pair, twice), sum);
  }
  return sum;
}

/** The processor does not foresee the runs of the next rows. */
HWY_INLINE void FetchAhead(const float* here, Index row)
{
  __builtin_prefetch(here + 4 * row, 0, 2);
}

template <typename D>
HWY_INLINE hn::Vec<D> LoadFlags(D tag, const std::uint8_t* flags)
{
  return hn::ConvertTo(tag, hn::PromoteTo(hn::RebindToSigned<D>(), hn::LoadU(hn::Rebind<std::uint8_t, D>(), flags)));
}

void AddStencil(CompactStencil stencil, const float* values, std::span<const VoxelRun> runs, float* result)
{
  ForRuns(runs,
          [&](Index i, auto isInside) HWY_ATTR
          {
            const Vector sum = hn::IfThenElseZero(isInside, Apply(stencil, values + i));
            hn::StoreU(hn::Add(hn::LoadU(Tag(), result + i), sum), Tag(), result + i);
          });
}

void AddImbalance(CompactStencil wave, const float* image, CompactStencil laplacian, const float* misfit,
                  std::span<const VoxelRun> runs, float* result, Index first)
{
  ForRuns(runs,
          [&](Index i, auto isInside) HWY_ATTR
          {
            FetchAhead(misfit + i + wave.strides[2], wave.strides[1]);
            Vector sum = hn::Neg(Apply(laplacian, misfit + i));
            if (image != nullptr)
            {
              FetchAhead(image + i + wave.strides[2], wave.strides[1]);
              sum = hn::Add(sum, Apply(wave, image + i));
            }
            float* target = result + (i - first);
            hn::StoreU(hn::Add(hn::LoadU(Tag(), target), hn::IfThenElseZero(isInside, sum)), Tag(), target);
          });
}

void StepMisfit(MisfitStep pass, std::span<const VoxelRun> runs)
{
  const Vector step = hn::Set(Tag(), pass.step);
  const Vector share = hn::Set(Tag(), pass.relaxation / 2);
  const Index row = pass.laplacian.strides[1];
  ForRuns(runs,
          [&](Index i, auto isInside) HWY_ATTR
          {
            FetchAhead(pass.multiplier + i + pass.laplacian.strides[2], row);
            FetchAhead(pass.weights + i, row);
            FetchAhead(pass.misfit + i, row);
            FetchAhead(pass.extrapolated + i, row);
            const Vector old = hn::LoadU(Tag(), pass.misfit + i);
            const Vector ahead = hn::LoadU(Tag(), pass.extrapolated + i);
            const Vector misfit = hn::MulAdd(share, hn::Sub(ahead, old), old);
            const Vector moved =
                hn::Div(hn::MulAdd(step, Apply(pass.laplacian, pass.multiplier + i), misfit),
                        hn::MulAdd(step, hn::Abs(hn::LoadU(Tag(), pass.weights + i)), hn::Set(Tag(), 1)));
            hn::StoreU(hn::IfThenElse(isInside, misfit, old), Tag(), pass.misfit + i);
            hn::StoreU(hn::IfThenElse(isInside, hn::Sub(hn::Add(moved, moved), misfit), ahead), Tag(),
                       pass.extrapolated + i);
          });
}

void StepSlack(SlackStep pass, float* violation, Index count)
{
  ForVectors(count,
             [&](auto tag, Index i) HWY_ATTR
             {
               const auto own = hn::LoadU(tag, pass.multiplier + i);
               const auto pull =
                   hn::MulAdd(LoadFlags(tag, pass.isKnown + i), hn::Sub(hn::Set(tag, pass.shared), own), own);
               const auto target = hn::LoadU(tag, pass.target + i);
               hn::StoreU(hn::MulSub(hn::Set(tag, -2 * pass.step), pull, target), tag, violation + i);
               hn::StoreU(hn::MulAdd(hn::Set(tag, pass.relaxation * pass.step), pull, target), tag, pass.target + i);
             });
}

float MoveMultiplier(float* multiplier, float factor, const float* change, const std::uint8_t* isKnown, Index count)
{
  std::array<float, Lanes> sums{};
  ForVectors(
      count,
      [&](auto tag, Index i) HWY_ATTR
      {
        const auto moved = hn::MulAdd(hn::Set(tag, factor), hn::LoadU(tag, change + i), hn::LoadU(tag, multiplier + i));
        hn::StoreU(moved, tag, multiplier + i);
        hn::StoreU(hn::MulAdd(LoadFlags(tag, isKnown + i), moved, hn::LoadU(tag, sums.data())), tag, sums.data());
      });
  return std::accumulate(sums.begin(), sums.end(), 0.0F);
}

void TurnRow(std::complex<float> factor, ComplexRow from, ComplexRow to, ComplexRow upcoming, Index length)
{
  ForVectors(length,
             [&](auto tag, Index i) HWY_ATTR
             {
               __builtin_prefetch(upcoming.real + i, 0, 2);
               __builtin_prefetch(upcoming.imaginary + i, 0, 2);
               const auto cosine = hn::Set(tag, factor.real());
               const auto sine = hn::Set(tag, factor.imag());
               const auto real = hn::LoadU(tag, from.real + i);
               const auto imaginary = hn::LoadU(tag, from.imaginary + i);
               hn::StoreU(hn::NegMulAdd(sine, imaginary, hn::Mul(cosine, real)), tag, to.real + i);
               hn::StoreU(hn::MulAdd(sine, real, hn::Mul(cosine, imaginary)), tag, to.imaginary + i);
             });
}

template <typename D>
HWY_INLINE hn::Vec<D> LoadSymbol(D tag, const RowSymbol& symbol, Index i)
{
  return hn::MulAdd(
      hn::Set(tag, symbol.cosine), hn::LoadU(tag, symbol.cosines + i),
      hn::MulAdd(hn::Set(tag, symbol.sine), hn::LoadU(tag, symbol.sines + i), hn::Set(tag, symbol.constant)));
}

template <typename D>
HWY_INLINE hn::Vec<D> GetMultiplierStep(D tag, const RowMetric& metric, hn::Vec<D> wave, hn::Vec<D> share, Index i)
{
  const auto laplacian = LoadSymbol(tag, metric.laplacian, i);
  const auto rest =
      hn::MulAdd(hn::Mul(hn::Set(tag, metric.misfitStep), laplacian), laplacian, hn::Set(tag, metric.slackStep));
  return hn::Div(share, hn::MulAdd(wave, wave, hn::Mul(share, rest)));
}

void DivideRow(RowMetric metric, float share, ComplexRow violation, Index length)
{
  ForVectors(length,
             [&](auto tag, Index i) HWY_ATTR
             {
               const auto step =
                   GetMultiplierStep(tag, metric, LoadSymbol(tag, metric.wave, i), hn::Set(tag, share), i);
               hn::StoreU(hn::Mul(hn::LoadU(tag, violation.real + i), step), tag, violation.real + i);
               hn::StoreU(hn::Mul(hn::LoadU(tag, violation.imaginary + i), step), tag, violation.imaginary + i);
             });
}

void StepJointly(JointStep pass, ComplexRow force, ComplexRow violation, Index length)
{
  ForVectors(length,
             [&](auto tag, Index i) HWY_ATTR
             {
               const auto relaxation = hn::Set(tag, pass.relaxation);
               const auto wave = LoadSymbol(tag, pass.metric.wave, i);
               const auto stiffness = hn::LoadU(tag, pass.stiffness + i);
               const auto share = hn::MulAdd(hn::Set(tag, pass.factor), stiffness, hn::Set(tag, pass.leastShare));
               const auto imageStep = hn::Div(hn::Set(tag, 1), hn::Add(stiffness, share));
               const auto step = GetMultiplierStep(tag, pass.metric, wave, share, i);
               HOTV_UNROLL
               for (const auto part : {&ComplexRow::real, &ComplexRow::imaginary})
               {
                 const auto image = hn::LoadU(tag, pass.image.*part + i);
                 const auto multiplier = hn::LoadU(tag, pass.multiplier.*part + i);
                 const auto descent = hn::Mul(imageStep, hn::MulAdd(wave, multiplier, hn::LoadU(tag, force.*part + i)));
                 const auto extrapolated = hn::NegMulAdd(hn::Set(tag, 2), descent, image);
                 const auto change = hn::Mul(step, hn::MulAdd(wave, extrapolated, hn::LoadU(tag, violation.*part + i)));
                 hn::StoreU(hn::NegMulAdd(relaxation, descent, image), tag, pass.image.*part + i);
                 hn::StoreU(hn::MulAdd(relaxation, change, multiplier), tag, pass.multiplier.*part + i);
                 hn::StoreU(descent, tag, force.*part + i);
                 hn::StoreU(change, tag, violation.*part + i);
               }
             });
}

} // namespace hotv::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace hotv::detail
{

HWY_EXPORT(AddStencil);
HWY_EXPORT(AddImbalance);
HWY_EXPORT(StepMisfit);
HWY_EXPORT(StepSlack);
HWY_EXPORT(MoveMultiplier);
HWY_EXPORT(TurnRow);
HWY_EXPORT(DivideRow);
HWY_EXPORT(StepJointly);

void AddStencil(const CompactStencil& stencil, const float* values, std::span<const VoxelRun> runs, float* result)
{
  HWY_DYNAMIC_DISPATCH(AddStencil)(stencil, values, runs, result);
}

void AddImbalance(const CompactStencil& wave, const float* image, const CompactStencil& laplacian, const float* misfit,
                  std::span<const VoxelRun> runs, float* result, Index first)
{
  HWY_DYNAMIC_DISPATCH(AddImbalance)(wave, image, laplacian, misfit, runs, result, first);
}

void StepMisfit(const MisfitStep& pass, std::span<const VoxelRun> runs)
{
  HWY_DYNAMIC_DISPATCH(StepMisfit)(pass, runs);
}

void StepSlack(const SlackStep& pass, float* violation, Index count)
{
  HWY_DYNAMIC_DISPATCH(StepSlack)(pass, violation, count);
}

float MoveMultiplier(float* multiplier, float factor, const float* change, const std::uint8_t* isKnown, Index count)
{
  return HWY_DYNAMIC_DISPATCH(MoveMultiplier)(multiplier, factor, change, isKnown, count);
}

void TurnRow(std::complex<float> factor, ComplexRow from, ComplexRow to, ComplexRow upcoming, Index length)
{
  HWY_DYNAMIC_DISPATCH(TurnRow)(factor, from, to, upcoming, length);
}

void DivideRow(const RowMetric& metric, float share, ComplexRow violation, Index length)
{
  HWY_DYNAMIC_DISPATCH(DivideRow)(metric, share, violation, length);
}

void StepJointly(const JointStep& pass, ComplexRow force, ComplexRow violation, Index length)
{
  HWY_DYNAMIC_DISPATCH(StepJointly)(pass, force, violation, length);
}

} // namespace hotv::detail
#endif
