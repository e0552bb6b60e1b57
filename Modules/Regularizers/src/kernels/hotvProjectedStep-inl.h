// Included once for each instruction set, hence Highway's toggling guard.
#if defined(hotvProjectedStep_inl_h) == defined(HWY_TARGET_TOGGLE)
#ifdef hotvProjectedStep_inl_h
#undef hotvProjectedStep_inl_h
#else
#define hotvProjectedStep_inl_h
#endif

#include "hotvRowAccess-inl.h"

HWY_BEFORE_NAMESPACE();
namespace hotv::detail::HWY_NAMESPACE
{

/** `scale` times the factor that brings a vector of this squared norm into its ball. */
HWY_INLINE Vector GetProjection(Vector squaredNorm, const float* inverseRadii, Index x, Vector scale)
{
  if (inverseRadii != nullptr)
    squaredNorm = hn::Mul(squaredNorm, hn::Mul(hn::LoadU(Tag(), inverseRadii + x), hn::LoadU(Tag(), inverseRadii + x)));
#if HWY_TARGET <= HWY_AVX3 && HWY_ARCH_X86
  return hn::Mul(ProjectionFactor(squaredNorm), scale);
#else
  // At these widths the divider keeps up, and it has nothing else to do.
  return hn::Div(scale, hn::Sqrt(hn::Max(squaredNorm, hn::Set(Tag(), 1))));
#endif
}

/** Takes a step with a projection in its middle along a row. A `Step` is made from the pass, the place and the number
 * of channels, and treats the vector number n of the row, which is at the voxel x and in the channel c.
 * - `Begin(n, x, c, z)` gives the `Count` values that are to be projected.
 * - `Finish(n, x, z, factor)` takes them, and what projects them times `GetScale()`.
 * - `Fetches` is the number of vectors of the state that it updates. */
template <typename Step>
struct ProjectedStep
{
  static constexpr int Count = Step::Count;

  /** From loads to norm to projection is a chain too long for the processor to overlap with the next by itself. So each
   * round takes a vector as far as its squared norm, while the one before is being projected. */
  static HWY_INLINE void RunOneChannel(const RowPass& pass, const RowPlace& place, const float* upcoming)
  {
    const Step step(pass, place, 1);
    const Index vectors = pass.width / Lanes;
    const Index fetchStep = pass.fetchStep;
    const float* inverseRadii = place.inverseRadii;
    Vector z[Count];
    PrefetchVectors<Step::Fetches>(upcoming, fetchStep);
    step.Begin(0, 0, 0, z);
    Vector squares = SumSquares(z);
    Index n = 0;
    for (; n + 1 < vectors; ++n)
    {
      const Vector factor = GetProjection(squares, inverseRadii, n * Lanes, step.GetScale());
      Vector waiting[Count];
      HOTV_UNROLL
      for (int d = 0; d < Count; ++d)
        waiting[d] = z[d];
      PrefetchVectors<Step::Fetches>(upcoming, fetchStep);
      step.Begin(n + 1, (n + 1) * Lanes, 0, z);
      squares = SumSquares(z);
      step.Finish(n, n * Lanes, waiting, factor);
    }
    step.Finish(n, n * Lanes, z, GetProjection(squares, inverseRadii, n * Lanes, step.GetScale()));
  }

  /** The norm spans the channels, so each channel's values wait in the scratch space until all are known. There too the
   * vector before is finished meanwhile. */
  static HWY_INLINE void RunChannels(const RowPass& pass, const RowPlace& place, float* scratch, const float* upcoming)
  {
    const Index width = pass.width;
    const Index channels = pass.channels;
    const Index fetchStep = pass.fetchStep;
    const Step step(pass, place, channels);
    Vector factor = step.GetScale();
    Vector waiting[Count];
    Index n = 0;
    for (Index x = 0; x < width; x += Lanes)
    {
      Vector squares = hn::Zero(Tag());
      for (Index c = 0; c < channels; ++c, ++n)
      {
        PrefetchVectors<Step::Fetches>(upcoming, fetchStep);
        Vector z[Count];
        step.Begin(n, x, c, z);
        squares = hn::Add(squares, SumSquares(z));
        if (x > 0)
        {
          LoadAll(scratch + c * Count * Lanes, Lanes, waiting);
          step.Finish(n - channels, x - Lanes, waiting, factor);
        }
        StoreAll(z, scratch + c * Count * Lanes, Lanes);
      }
      factor = GetProjection(squares, place.inverseRadii, x, step.GetScale());
    }
    for (Index c = 0; c < channels; ++c)
    {
      LoadAll(scratch + c * Count * Lanes, Lanes, waiting);
      step.Finish(n - channels + c, width - Lanes, waiting, factor);
    }
  }

  static void Whole(const RowPass& pass, const RowPlace& place, float* scratch, const float* upcoming)
  {
    if (pass.channels == 1)
      RunOneChannel(pass, place, upcoming);
    else
      RunChannels(pass, place, scratch, upcoming);
  }

  static void Begin(const RowPass& pass, const RowPlace& place, float* values, const float* upcoming)
  {
    const Index width = pass.width;
    const Index channels = pass.channels;
    const Index fetchStep = pass.fetchStep;
    const Step step(pass, place, channels);
    for (Index x = 0, n = 0; x < width; x += Lanes)
      for (Index c = 0; c < channels; ++c, ++n)
      {
        PrefetchVectors<Step::Fetches>(upcoming, fetchStep);
        Vector z[Count];
        step.Begin(n, x, c, z);
        StoreAll(z, values + c * width + x, channels * width);
      }
  }

  static void Finish(const RowPass& pass, const RowPlace& place, const float* values)
  {
    const Index width = pass.width;
    const Index channels = pass.channels;
    const Step step(pass, place, channels);
    for (Index x = 0, n = 0; x < width; x += Lanes)
      for (Index c = 0; c < channels; ++c, ++n)
      {
        Vector z[Count];
        LoadAll(values + c * width + x, channels * width, z);
        step.Finish(n, x, z, step.GetScale());
      }
  }

  static constexpr RowKernels::Step table{&Whole, &Begin, &Finish, Step::Fetches};
};

} // namespace hotv::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
