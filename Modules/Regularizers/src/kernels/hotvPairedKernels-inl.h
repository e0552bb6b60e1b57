// Included once for each instruction set, hence Highway's toggling guard.
#if defined(hotvPairedKernels_inl_h) == defined(HWY_TARGET_TOGGLE)
#ifdef hotvPairedKernels_inl_h
#undef hotvPairedKernels_inl_h
#else
#define hotvPairedKernels_inl_h
#endif

#include "hotvProjectedStep-inl.h"
#include "hotvRowTerms-inl.h"
#include "hotvShortFloat-inl.h"

HWY_BEFORE_NAMESPACE();
namespace hotv::detail::HWY_NAMESPACE
{

HWY_INLINE Vector LoadOrOne(const float* values, Index x)
{
  return values != nullptr ? hn::LoadU(Tag(), values + x) : hn::Set(Tag(), 1);
}

/** The kernels of a PairedSweep, in its notation. The components of w and of p correspond in their order. A slot holds
 * the extrapolation of w, and then that of p. */
template <typename Pattern, typename Storage>
struct PairedKernels
{
  using Terms = RowTerms<Pattern, Storage>;
  static constexpr int Images = Pattern::ImageComponents;
  static constexpr int Slopes = Pattern::Primals - Images;
  static constexpr Index StateSize = Terms::StateSize;
  static constexpr Index SlotSize = 2 * Slopes * Lanes;

  /** The step of w and p. */
  struct Inner
  {
    static constexpr int Count = Slopes;
    static constexpr int Fetches = Slopes + Terms::template Floats<Slopes>;

    HWY_INLINE Inner(const RowPass& given, const RowPlace& at, Index count)
        : terms(given), pass(given), place(at), channels(count)
    {
    }

    HWY_INLINE Vector GetScale() const { return hn::Set(Tag(), 1); }
    HWY_INLINE Vector GetSlopeStep(Index x) const
    {
      return hn::Mul(hn::Set(Tag(), pass.slopeStep), LoadShort(place.scales + x));
    }

    /** What w would move by if p stayed waits in the slot. */
    HWY_INLINE void Begin(Index n, Index x, Index /*c*/, Vector (&z)[Count]) const
    {
      const Cursor state{place.read, channels * StateSize, n * StateSize};
      const Vector slopeStep = GetSlopeStep(x);
      const Vector dualStep = hn::Div(GetScale(), hn::Add(slopeStep, hn::Set(Tag(), pass.inverseDualStep)));
      Vector pull[Pattern::Primals];
      HOTV_UNROLL
      for (int d = 0; d < Slopes; ++d)
        pull[Images + d] = Storage::Load(state.At(Terms::FirstDual), d);
      terms.template AddAdjoint<Slopes, Pattern::Duals>(state, pull);
      Clear(z);
      terms.template AddForward<0, Slopes>(state, z);
      HOTV_UNROLL
      for (int d = 0; d < Slopes; ++d)
      {
        const Vector move = hn::Mul(slopeStep, pull[Images + d]);
        hn::Store(move, Tag(), place.slot + n * SlotSize + d * Lanes);
        z[d] = hn::MulAdd(dualStep, hn::Sub(z[d], move), Storage::Load(state.At(Terms::FirstDual), d));
      }
      Terms::template ClearMissing<0, Slopes>(place.existence + x, z);
    }

    HWY_INLINE void Finish(Index n, Index x, const Vector (&z)[Count], Vector factor) const
    {
      const Vector relaxation = hn::Set(Tag(), pass.relaxation);
      const Vector two = hn::Set(Tag(), 2);
      const Vector slopeStep = GetSlopeStep(x);
      const Cursor state{place.read, 0, n * StateSize};
      float* slot = place.slot + n * SlotSize;
      HOTV_UNROLL
      for (int d = 0; d < Slopes; ++d)
      {
        const Vector p = Storage::Load(state.At(Terms::FirstDual), d);
        const Vector w = state.Here(Images + d);
        const Vector change = hn::MulSub(factor, z[d], p);
        const Vector move = hn::MulAdd(slopeStep, change, hn::Load(Tag(), slot + d * Lanes));
        Storage::Store(hn::MulAdd(relaxation, change, p), state.At(Terms::FirstDual), d);
        state.Put(hn::MulAdd(relaxation, move, w), Images + d);
        hn::Store(hn::MulAdd(two, move, w), Tag(), slot + d * Lanes);
        hn::Store(hn::MulAdd(two, change, p), Tag(), slot + (Slopes + d) * Lanes);
      }
    }

    Terms terms;
    RowPass pass;
    RowPlace place;
    Index channels;
  };

  /** The steps of u and q. */
  struct Outer
  {
    static constexpr int Count = Pattern::Duals - Slopes;
    static constexpr int Fetches = Images + Terms::template Floats<Count>;

    HWY_INLINE Outer(const RowPass& given, const RowPlace& at, Index count)
        : terms(given), pass(given), place(at), channels(count), kept(1 - given.relaxation)
    {
    }

    HWY_INLINE Vector GetScale() const { return hn::Set(Tag(), pass.relaxation); }

    HWY_INLINE void Begin(Index n, Index x, Index c, Vector (&z)[Count]) const
    {
      const Cursor slots{place.read, channels * SlotSize, n * SlotSize};
      float* state = place.state + n * StateSize;
      Vector image[Images];
      HOTV_UNROLL
      for (int k = 0; k < Images; ++k)
      {
        const float* target = place.target + (k * channels + c) * pass.targetStride + x;
        Prefetch(target + pass.targetAhead);
        const Vector u = hn::Load(Tag(), state + k * Lanes);
        image[k] = hn::MulAdd(hn::Set(Tag(), pass.share), hn::Sub(hn::LoadU(Tag(), target), u), u);
      }
      terms.template AddAdjoint<0, Slopes, Slopes, FullDuals>(slots, image);
      StoreAll(image, state, Lanes);

      Clear(z);
      terms.template AddForward<Slopes, Pattern::Duals, -Images>(slots, z);
      const Vector gain = LoadShort(place.scales + x);
      HOTV_UNROLL
      for (int d = 0; d < Count; ++d)
        z[d] = hn::MulAdd(gain, z[d], Storage::Load(state + Terms::FirstDual * Lanes, Slopes + d));
      Terms::template ClearMissing<Slopes, Pattern::Duals>(place.existence + x, z);
    }

    HWY_INLINE void Finish(Index n, Index /*x*/, const Vector (&z)[Count], Vector factor) const
    {
      Terms::template Relax<Slopes>(place.state + n * StateSize, z, factor, hn::Set(Tag(), kept));
    }

    Terms terms;
    RowPass pass;
    RowPlace place;
    Index channels;
    float kept;
  };

  /** The two passes below go through the rows in their order. They read a few components of each, and of a slice beside
   * it. */
  static HWY_INLINE void FetchAhead(const Cursor& state, int first, int end, int neighbor)
  {
    constexpr Index ahead = 16 * StateSize;
    for (int component = first; component < end + VectorsPerCacheLine - 1; component += VectorsPerCacheLine)
      Prefetch(state.At(std::min(component, end - 1), neighbor) + ahead);
  }

  static void StartAtEdges(const RowPass& pass, const RowPlace& place)
  {
    const Terms terms(pass);
    const Vector share = hn::Set(Tag(), pass.share);
    Cursor state{place.read, pass.channels * StateSize, 0};
    for (Index x = 0; x < pass.width; x += Lanes)
    {
      Vector squares = hn::Zero(Tag());
      Vector z[Slopes];
      for (Index c = 0; c < pass.channels; ++c, state.offset += StateSize)
      {
        FetchAhead(state, 0, Pattern::Primals, 0);
        if (place.read[NeighborAfter(2)] != nullptr)
          FetchAhead(state, 0, Images, NeighborAfter(2));
        terms.template GetForward<0, Slopes>(state, place.existence + x, z);
        squares = hn::Add(squares, SumSquares(z));
        StoreAll(z, state.At(Images), Lanes);
      }
      const Vector factor = hn::Sub(share, GetProjection(squares, place.inverseRadii, x, share));
      state.offset -= state.step;
      for (Index c = 0; c < pass.channels; ++c, state.offset += StateSize)
        for (int p = Images; p < Pattern::Primals; ++p)
          state.Put(hn::Mul(factor, state.Here(p)), p);
    }
  }

  static void MeasureBends(const RowPass& pass, const RowPlace& place, ShortFloat* lengths)
  {
    const Terms terms(pass);
    Cursor state{place.read, pass.channels * StateSize, 0};
    for (Index x = 0; x < pass.width; x += Lanes)
    {
      Vector squares = hn::Zero(Tag());
      for (Index c = 0; c < pass.channels; ++c, state.offset += StateSize)
      {
        FetchAhead(state, Images, Pattern::Primals, 0);
        if (place.read[NeighborBefore(2)] != nullptr)
          FetchAhead(state, Images, Pattern::Primals, NeighborBefore(2));
        Vector z[Outer::Count];
        terms.template GetForward<Slopes, Pattern::Duals>(state, place.existence + x, z);
        squares = hn::Add(squares, SumSquares(z));
      }
      StoreShort(hn::Mul(hn::Sqrt(squares), LoadOrOne(place.inverseRadii, x)), lengths + x);
    }
  }

  static constexpr RowKernels::Pairs table{ProjectedStep<Inner>::table, ProjectedStep<Outer>::table, &StartAtEdges,
                                           &MeasureBends};
};

} // namespace hotv::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
