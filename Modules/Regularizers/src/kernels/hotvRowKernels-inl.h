// Included once for each instruction set, hence Highway's toggling guard.
#if defined(hotvRowKernels_inl_h) == defined(HWY_TARGET_TOGGLE)
#ifdef hotvRowKernels_inl_h
#undef hotvRowKernels_inl_h
#else
#define hotvRowKernels_inl_h
#endif

#include "hotvPairedKernels-inl.h"
#include "stencil/hotvTGVStencil.h"

HWY_BEFORE_NAMESPACE();
namespace hotv::detail::HWY_NAMESPACE
{

/** The kernels of the ordinary iteration. A slot holds the extrapolation of all primal components. */
template <typename Pattern, typename Storage>
struct Kernels
{
  using Terms = RowTerms<Pattern, Storage>;
  static constexpr Index StateSize = Terms::StateSize;
  static constexpr Index SlotSize = Pattern::Primals * Lanes;
  static constexpr bool IsSecondOrder = Pattern::PrimalBlocks == 2 && Pattern::DualBlocks == 2;

  /** Relaxes an image component toward its next value, and returns the extrapolation, which it also puts in the slot.
   */
  static HWY_INLINE Vector Advance(float* state, float* slot, Vector next, Vector relaxation)
  {
    const Vector old = hn::Load(Tag(), state);
    const Vector change = hn::Sub(next, old);
    hn::Store(hn::MulAdd(relaxation, change, old), Tag(), state);
    hn::Store(hn::Add(next, change), Tag(), slot);
    return hn::Add(next, change);
  }

  /** T is float if `image` receives u - g, and const float if it is the target of a squared distance. */
  template <typename T>
  static HWY_INLINE void Descend(const RowPass& pass, const RowPointers& rows, float* slotRow, const Run<T> image,
                                 const float* upcoming)
  {
    const Terms terms(pass);
    const Vector relaxation = hn::Set(Tag(), pass.relaxation);
    const Index width = pass.width;
    const Index channels = pass.channels;
    const Index fetchStep = pass.fetchStep;
    const Index targetAhead = pass.targetAhead;
    const float share = pass.share;
    Cursor state{rows, channels * StateSize, 0};
    float* slot = slotRow;
    for (Index x = 0, c = 0; x < width; state.offset += StateSize, slot += SlotSize)
    {
      PrefetchVectors<Pattern::Primals>(upcoming, fetchStep);
      Vector g[Pattern::Primals];
      terms.GetAdjoint(state, g);
      HOTV_UNROLL
      for (int p = 0; p < Pattern::ImageComponents; ++p)
      {
        T* values = image.values + (p * channels + c) * image.stride + x;
        const Vector moved = hn::Sub(state.Here(p), g[p]);
        if constexpr (std::is_const_v<T>)
        {
          Prefetch(values + targetAhead);
          const Vector next = hn::MulAdd(hn::Sub(hn::LoadU(Tag(), values), moved), hn::Set(Tag(), share), moved);
          Advance(state.At(p), slot + p * Lanes, next, relaxation);
        }
        else
          hn::StoreU(moved, Tag(), values);
      }
      HOTV_UNROLL
      for (int p = Pattern::ImageComponents; p < Pattern::Primals; ++p)
      {
        const Vector old = state.Here(p);
        hn::Store(hn::NegMulAdd(hn::Set(Tag(), 2), g[p], old), Tag(), slot + p * Lanes);
        state.Put(hn::NegMulAdd(relaxation, g[p], old), p);
      }
      if (++c == channels)
      {
        c = 0;
        x += Lanes;
      }
    }
  }

  static void PrimalStep(const RowPass& pass, const RowPointers& state, float* slot, const Run<float>& image,
                         const float* upcoming)
  {
    Descend(pass, state, slot, image, upcoming);
  }

  static void QuadraticPrimalStep(const RowPass& pass, const RowPointers& state, float* slot,
                                  const Run<const float>& target, const float* upcoming)
  {
    Descend(pass, state, slot, target, upcoming);
  }

  static void FinishImage(const RowPass& pass, float* state, float* slot, const Run<float>& image)
  {
    const Vector relaxation = hn::Set(Tag(), pass.relaxation);
    for (Index x = 0; x < pass.width; x += Lanes)
      for (Index c = 0; c < pass.channels; ++c, state += StateSize, slot += SlotSize)
        for (Index p = 0; p < Pattern::ImageComponents; ++p)
        {
          float* values = image.values + (p * pass.channels + c) * image.stride + x;
          hn::StoreU(Advance(state + p * Lanes, slot + p * Lanes, hn::LoadU(Tag(), values), relaxation), Tag(), values);
        }
  }

  /** The dual step of one block: components [First, End). */
  template <int Block, int First = Pattern::GetFirstDual(Block), int End = Pattern::GetFirstDual(Block + 1)>
  struct Dual
  {
    static constexpr int Count = End - First;
    static constexpr int Fetches = Terms::template Floats<Count>;

    HWY_INLINE Dual(const RowPass& pass, const RowPlace& at, Index count)
        : terms(pass), place(at), channels(count), relaxation(pass.relaxation), kept(1 - pass.relaxation)
    {
    }

    HWY_INLINE Vector GetScale() const { return hn::Set(Tag(), relaxation); }

    HWY_INLINE void Begin(Index n, Index x, Index /*c*/, Vector (&z)[Count]) const
    {
      HOTV_UNROLL
      for (int d = First; d < End; ++d)
        z[d - First] = Storage::Load(place.state + n * StateSize + Terms::FirstDual * Lanes, d);
      terms.template AddForward<First, End>({place.read, channels * SlotSize, n * SlotSize}, z);
      Terms::template ClearMissing<First, End>(place.existence + x, z);
    }

    HWY_INLINE void Finish(Index n, Index /*x*/, const Vector (&z)[Count], Vector factor) const
    {
      Terms::template Relax<First>(place.state + n * StateSize, z, factor, hn::Set(Tag(), kept));
    }

    Terms terms;
    RowPlace place;
    Index channels;
    float relaxation;
    float kept;
  };

  template <int Block, int First = Pattern::GetFirstDual(Block), int End = Pattern::GetFirstDual(Block + 1)>
  static void Differentiate(const RowPass& pass, const RowPlace& place, float* out)
  {
    const Terms terms(pass);
    Cursor state{place.read, pass.channels * StateSize, 0};
    for (Index x = 0; x < pass.width; x += Lanes)
      for (Index c = 0; c < pass.channels; ++c, state.offset += StateSize)
      {
        Vector z[End - First];
        terms.template GetForward<First, End>(state, place.existence + x, z);
        StoreAll(z, out + c * pass.width + x, pass.channels * pass.width);
      }
  }

  static constexpr RowKernels::Pairs GetPairs()
  {
    if constexpr (IsSecondOrder)
      return PairedKernels<Pattern, Storage>::table;
    else
      return {};
  }

  /** Only the components below `End` are computed. */
  template <int End>
  static HWY_INLINE void StoreAdjoint(const RowPass& pass, const RowPointers& rows, const Run<float>& out)
  {
    const Terms terms(pass);
    Cursor state{rows, pass.channels * StateSize, 0};
    for (Index x = 0; x < pass.width; x += Lanes)
      for (Index c = 0; c < pass.channels; ++c, state.offset += StateSize)
      {
        Vector g[End];
        terms.GetAdjoint(state, g);
        HOTV_UNROLL
        for (int p = 0; p < End; ++p)
          hn::StoreU(g[p], Tag(), out.values + (Index{p} * pass.channels + c) * out.stride + x);
      }
  }

  static void Adjoint(const RowPass& pass, const RowPointers& rows, const Run<float>& out)
  {
    StoreAdjoint<Pattern::Primals>(pass, rows, out);
  }

  static void ImageAdjoint(const RowPass& pass, const RowPointers& rows, const Run<float>& out)
  {
    StoreAdjoint<Pattern::ImageComponents>(pass, rows, out);
  }

  static constexpr auto blocks = []<int... Blocks>(std::integer_sequence<int, Blocks...>)
  {
    return std::array<RowKernels::Block, Pattern::DualBlocks>{
        {{ProjectedStep<Dual<Blocks>>::table, &Differentiate<Blocks>}...}};
  }
  (std::make_integer_sequence<int, Pattern::DualBlocks>());

  static constexpr RowKernels table{
      Lanes,         Storage::PerFloat, &PrimalStep,   &FinishImage,       &QuadraticPrimalStep,
      blocks.data(), &Adjoint,          &ImageAdjoint, &Gather<FullDuals>, &Gather<Storage>,
      &Scatter,      GetPairs()};
};

template <int Axes, int Order, int Rank = 0>
using TGV = StencilPattern<MakeTGVStencil, Axes, Order, Rank>;

/** The kernels of the first pattern that matches, if the instruction set has this storage of the duals. */
template <typename Storage, typename... Patterns>
const RowKernels* FindAmong(const Stencil& stencil)
{
  const RowKernels* found = nullptr;
  if constexpr (!std::is_void_v<Storage>)
    ((found = found == nullptr && Patterns::Matches(stencil) ? &Kernels<Patterns, Storage>::table : found), ...);
  return found;
}

} // namespace hotv::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

// Naming a pattern in such a list is all it takes to give a regulariser a tuned kernel. The lists are in several files,
// so that they compile side by side.
#undef HOTV_DEFINE_DISPATCH
#if HWY_ONCE
#define HOTV_DEFINE_DISPATCH(Name)                                                                                     \
  HWY_EXPORT(Name##Here);                                                                                              \
  const RowKernels* Name(const Stencil& stencil)                                                                       \
  {                                                                                                                    \
    return HWY_DYNAMIC_DISPATCH(Name##Here)(stencil);                                                                  \
  }
#else
#define HOTV_DEFINE_DISPATCH(Name)
#endif
#define HOTV_DEFINE_KERNELS(Name, ...)                                                                                 \
  namespace hotv::detail                                                                                               \
  {                                                                                                                    \
  namespace HWY_NAMESPACE                                                                                              \
  {                                                                                                                    \
  const RowKernels* Name##Here(const Stencil& stencil)                                                                 \
  {                                                                                                                    \
    return FindAmong<__VA_ARGS__>(stencil);                                                                            \
  }                                                                                                                    \
  }                                                                                                                    \
  HOTV_DEFINE_DISPATCH(Name)                                                                                           \
  }

#endif
