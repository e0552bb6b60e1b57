// Included once for each instruction set, hence Highway's toggling guard.
#if defined(hotvRowKernels_inl_h) == defined(HWY_TARGET_TOGGLE)
#ifdef hotvRowKernels_inl_h
#undef hotvRowKernels_inl_h
#else
#define hotvRowKernels_inl_h
#endif

#include "detail/hotvVectors-inl.h"
#include "hotvRowAccess-inl.h"
#include "hotvRowKernels.h"
#include "hotvShortFloat-inl.h"
#include "hotvStencilPattern.h"
#include "stencil/hotvTGVStencil.h"

HWY_BEFORE_NAMESPACE();
namespace hotv::detail::HWY_NAMESPACE
{
constexpr int VectorsPerCacheLine = 16 / Lanes;

/** Into the second-level cache: the first is too small to hold rows ahead of their use. */
HWY_INLINE void Prefetch(const float* address)
{
  __builtin_prefetch(address, 0, 2);
}

/** Fetches a stream in `Count` steps, each at most a vector long. */
template <int Count>
HWY_INLINE void PrefetchVectors(const float*& upcoming, Index step)
{
  HOTV_UNROLL
  for (int i = 0; i < Count; i += VectorsPerCacheLine)
    Prefetch(upcoming + i * step);
  upcoming += Count * step;
}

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

/** What the local scales multiply a dual block's step by. The margin covers the error of the quick reciprocal. */
HWY_INLINE Vector GetLocalStep(const ShortFloat* scales, float imageShare)
{
  constexpr float margin = 1.004F;
  return hn::ApproximateReciprocal(
      hn::MulAdd(LoadShort(scales), hn::Set(Tag(), margin * (1 - imageShare)), hn::Set(Tag(), margin)));
}

HWY_INLINE Vector LoadOrOne(const float* values, Index x)
{
  return values != nullptr ? hn::LoadU(Tag(), values + x) : hn::Set(Tag(), 1);
}

template <typename Pattern, typename Storage>
struct Kernels
{
  using Difference = SimpleTerm::Difference;
  using Coefficients = std::array<float, Pattern::Terms>;

  static constexpr int FirstDual = Pattern::Primals;
  /** The floats that hold so many dual values. */
  template <int Count>
  static constexpr int Floats = (Count + Storage::PerFloat - 1) / Storage::PerFloat;
  static constexpr Index StateSize = (Pattern::Primals + Floats<Pattern::Duals>)*Lanes;
  static constexpr Index SlotSize = Pattern::Primals * Lanes;
  /** Then the auxiliary components balance those of the first dual block, in their order. */
  static constexpr bool IsSecondOrder = Pattern::PrimalBlocks == 2 && Pattern::DualBlocks == 2;

  static HWY_INLINE Coefficients GetCoefficients(const RowPass& pass)
  {
    Coefficients coefficients;
    HOTV_UNROLL
    for (int t = 0; t < Pattern::Terms; ++t)
      coefficients[t] = pass.coefficients[t];
    return coefficients;
  }

  template <int Count>
  static HWY_INLINE void Clear(Vector (&values)[Count])
  {
    HOTV_UNROLL
    for (int i = 0; i < Count; ++i)
      values[i] = hn::Zero(Tag());
  }

  /** Adds D(primal) to `z`. */
  template <int First, int End>
  static HWY_INLINE void AddForward(const Coefficients& coefficients, const Cursor& primal, Vector* z)
  {
    HOTV_UNROLL
    for (int t = 0; t < Pattern::Terms; ++t)
    {
      const SimpleTerm term = Pattern::terms[t];
      if (term.dual < First || term.dual >= End)
        continue;
      Vector value = primal.Here(term.primal);
      if (term.difference == Difference::Forward)
        value = hn::Sub(primal.After(term.primal, term.axis), value);
      else if (term.difference == Difference::Backward)
        value = hn::Sub(value, primal.Before(term.primal, term.axis));
      z[term.dual] = hn::MulAdd(hn::Set(Tag(), coefficients[t]), value, z[term.dual]);
    }
  }

  template <int First, int End>
  static HWY_INLINE void ClearMissing(const std::uint32_t* existence, Vector* z)
  {
    const Bits exists = hn::LoadU(BitsTag(), existence);
    const Bits all = hn::Set(BitsTag(), ((1U << (End - First)) - 1) << First);
    if (HWY_LIKELY(hn::AllTrue(BitsTag(), hn::Eq(hn::And(exists, all), all))))
      return;
    HOTV_UNROLL
    for (int d = First; d < End; ++d)
      z[d] = KeepWhere(exists, 1U << d, z[d]);
  }

  /** Sets `z` to D(primal), with zeros where components do not exist. */
  template <int First, int End>
  static HWY_INLINE void GetForward(const Coefficients& coefficients, const Cursor& primal,
                                    const std::uint32_t* existence, Vector (&z)[Pattern::Duals])
  {
    Clear(z);
    AddForward<First, End>(coefficients, primal, z);
    ClearMissing<First, End>(existence, z);
  }

  /** The same for the duals plus D(slots), times the local step if there are `scales`. */
  template <int First, int End>
  static HWY_INLINE void Ascend(const Coefficients& coefficients, const Cursor& slots, const float* duals,
                                const std::uint32_t* existence, const ShortFloat* scales, float imageShare, Index x,
                                Vector (&z)[Pattern::Duals])
  {
    if (IsSecondOrder && scales != nullptr)
    {
      Clear(z);
      AddForward<First, End>(coefficients, slots, z);
      const Vector step = GetLocalStep(scales + x, imageShare);
      HOTV_UNROLL
      for (int d = First; d < End; ++d)
        z[d] = hn::MulAdd(step, z[d], Storage::Load(duals, d));
    }
    else
    {
      LoadDuals<First, End>(duals, z);
      AddForward<First, End>(coefficients, slots, z);
    }
    ClearMissing<First, End>(existence + x, z);
  }

  template <int First, int End>
  static HWY_INLINE Vector SumSquares(const Vector* z)
  {
    Vector sum = hn::Mul(z[First], z[First]);
    HOTV_UNROLL
    for (int d = First + 1; d < End; ++d)
      sum = hn::MulAdd(z[d], z[d], sum);
    return sum;
  }

  /** Sets `g` to D* v. Components are zero where they do not exist, so borders need no care. */
  static HWY_INLINE void GetAdjoint(const Coefficients& coefficients, const Cursor& state,
                                    Vector (&g)[Pattern::Primals])
  {
    Clear(g);
    HOTV_UNROLL
    for (int t = 0; t < Pattern::Terms; ++t)
    {
      const SimpleTerm term = Pattern::terms[t];
      Vector value = Storage::Load(state.At(FirstDual), term.dual);
      if (term.difference == Difference::Forward)
        value = hn::Sub(Storage::Before(state, FirstDual, term.dual, term.axis), value);
      else if (term.difference == Difference::Backward)
        value = hn::Sub(value, Storage::After(state, FirstDual, term.dual, term.axis));
      g[term.primal] = hn::MulAdd(hn::Set(Tag(), coefficients[t]), value, g[term.primal]);
    }
  }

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
  template <bool IsSingle, typename T>
  static HWY_INLINE void Descend(const RowPass& pass, const RowPointers& rows, float* slotRow, const Run<T> image,
                                 Index targetAhead, float share, const float* upcoming)
  {
    const Coefficients coefficients = GetCoefficients(pass);
    const Vector relaxation = hn::Set(Tag(), pass.relaxation);
    const Index width = pass.width;
    const Index channels = IsSingle ? 1 : pass.channels;
    const Index fetchStep = pass.fetchStep;
    const ShortFloat* scales = IsSecondOrder ? pass.scales : nullptr;
    Cursor state{rows, channels * StateSize, 0};
    float* slot = slotRow;
    for (Index x = 0, c = 0; x < width; state.offset += StateSize, slot += SlotSize)
    {
      PrefetchVectors<Pattern::Primals>(upcoming, fetchStep);
      Vector g[Pattern::Primals];
      GetAdjoint(coefficients, state, g);
      if (scales != nullptr)
      {
        HOTV_UNROLL
        for (int p = Pattern::ImageComponents; p < Pattern::Primals; ++p)
          g[p] = hn::Mul(g[p], LoadShort(scales + x));
      }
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
      if (IsSingle || ++c == channels)
      {
        c = 0;
        x += Lanes;
      }
    }
  }

  static void PrimalStep(const RowPass& pass, const RowPointers& state, float* slot, const Run<float>& image,
                         const float* upcoming)
  {
    Descend<false>(pass, state, slot, image, 0, 0, upcoming);
  }

  static void QuadraticPrimalStep(const RowPass& pass, const RowPointers& state, float* slot,
                                  const Run<const float>& target, Index targetAhead, float share, const float* upcoming)
  {
    if (IsSecondOrder && pass.channels == 1)
      Descend<true>(pass, state, slot, target, targetAhead, share, upcoming);
    else
      Descend<false>(pass, state, slot, target, targetAhead, share, upcoming);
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
  static void DualStep(const RowPass& pass, const RowPointers& slotRows, float* state, const std::uint32_t* existence,
                       const float* inverseRadii, float* scratch, const float* upcoming)
  {
    const Coefficients coefficients = GetCoefficients(pass);
    const Vector relaxation = hn::Set(Tag(), pass.relaxation);
    const Vector kept = hn::Set(Tag(), 1 - pass.relaxation);
    const Index width = pass.width;
    const Index channels = pass.channels;
    const Index fetchStep = pass.fetchStep;
    const ShortFloat* scales = pass.scales;
    const float imageShare = pass.imageShare;
    float* duals = state + FirstDual * Lanes;
    Vector z[Pattern::Duals];
    Cursor slots{slotRows, channels * SlotSize, 0};
    if (channels == 1)
    {
      // From loads to norm to projection is a chain too long for the processor to overlap with the next by itself. So
      // each round takes a vector as far as its squared norm, while the one before is being projected.
      slots.step = SlotSize;
      PrefetchVectors<Floats<End - First>>(upcoming, fetchStep);
      Ascend<First, End>(coefficients, slots, duals, existence, scales, imageShare, 0, z);
      Vector squares = SumSquares<First, End>(z);
      for (Index x = Lanes; x < width; x += Lanes, duals += StateSize)
      {
        const Vector factor = GetProjection(squares, inverseRadii, x - Lanes, relaxation);
        Vector waiting[Pattern::Duals];
        HOTV_UNROLL
        for (int d = First; d < End; ++d)
          waiting[d] = z[d];
        PrefetchVectors<Floats<End - First>>(upcoming, fetchStep);
        slots.offset += SlotSize;
        Ascend<First, End>(coefficients, slots, duals + StateSize, existence, scales, imageShare, x, z);
        squares = SumSquares<First, End>(z);
        Relax<First, End>(duals, waiting, factor, kept);
      }
      Relax<First, End>(duals, z, GetProjection(squares, inverseRadii, width - Lanes, relaxation), kept);
      return;
    }

    // The norm spans the channels, so each channel's values wait in the scratch space until all are known. There too
    // the vector before is finished meanwhile.
    Vector factor = relaxation;
    for (Index x = 0; x < width; x += Lanes)
    {
      Vector squares = hn::Zero(Tag());
      for (Index c = 0; c < channels; ++c, slots.offset += SlotSize, duals += StateSize)
      {
        PrefetchVectors<Floats<End - First>>(upcoming, fetchStep);
        Ascend<First, End>(coefficients, slots, duals, existence, scales, imageShare, x, z);
        squares = hn::Add(squares, SumSquares<First, End>(z));
        float* waiting = scratch + c * Pattern::Duals * Lanes;
        if (x > 0)
          RelaxFrom<First, End>(duals - channels * StateSize, waiting, factor, kept);
        HOTV_UNROLL
        for (int d = First; d < End; ++d)
          hn::Store(z[d], Tag(), waiting + d * Lanes);
      }
      factor = GetProjection(squares, inverseRadii, x, relaxation);
    }
    for (Index c = 0; c < channels; ++c)
      RelaxFrom<First, End>(duals + (c - channels) * StateSize, scratch + c * Pattern::Duals * Lanes, factor, kept);
  }

  template <int Block, int First = Pattern::GetFirstDual(Block), int End = Pattern::GetFirstDual(Block + 1)>
  static void Differentiate(const RowPass& pass, const RowPointers& rows, const float* state,
                            const std::uint32_t* existence, float* out, const float* upcoming)
  {
    const Coefficients coefficients = GetCoefficients(pass);
    const Index width = pass.width;
    const Index channels = pass.channels;
    const Index fetchStep = pass.fetchStep;
    const ShortFloat* scales = pass.scales;
    const float imageShare = pass.imageShare;
    const Index channelSize = state != nullptr ? SlotSize : StateSize;
    Cursor primal{rows, channels * channelSize, 0};
    for (Index x = 0, duals = FirstDual * Lanes; x < width; x += Lanes)
      for (Index c = 0; c < channels; ++c, primal.offset += channelSize, duals += StateSize)
      {
        PrefetchVectors<Floats<End - First>>(upcoming, fetchStep);
        Vector z[Pattern::Duals];
        if (state != nullptr)
          Ascend<First, End>(coefficients, primal, state + duals, existence, scales, imageShare, x, z);
        else
          GetForward<First, End>(coefficients, primal, existence + x, z);
        HOTV_UNROLL
        for (int d = First; d < End; ++d)
          hn::Store(z[d], Tag(), out + ((d - First) * channels + c) * width + x);
      }
  }

  template <int Block, int First = Pattern::GetFirstDual(Block), int End = Pattern::GetFirstDual(Block + 1)>
  static void RelaxBlock(const RowPass& pass, const float* values, float* state)
  {
    const Vector relaxation = hn::Set(Tag(), pass.relaxation);
    const Vector kept = hn::Set(Tag(), 1 - pass.relaxation);
    const Index width = pass.width;
    const Index channels = pass.channels;
    for (Index x = 0; x < width; x += Lanes)
      for (Index c = 0; c < channels; ++c, state += StateSize)
      {
        Vector z[Pattern::Duals];
        HOTV_UNROLL
        for (int d = First; d < End; ++d)
          z[d] = hn::Load(Tag(), values + ((d - First) * channels + c) * width + x);
        Relax<First, End>(state + FirstDual * Lanes, z, relaxation, kept);
      }
  }

  static void StartAtEdges(const RowPass& pass, const RowPointers& rows, const std::uint32_t* existence,
                           const float* inverseRadii, float scale)
  {
    constexpr int End = Pattern::GetFirstDual(1);
    const Coefficients coefficients = GetCoefficients(pass);
    Cursor state{rows, pass.channels * StateSize, 0};
    for (Index x = 0; x < pass.width; x += Lanes)
    {
      Vector squares = hn::Zero(Tag());
      for (Index c = 0; c < pass.channels; ++c, state.offset += StateSize)
      {
        Vector z[Pattern::Duals];
        GetForward<0, End>(coefficients, state, existence + x, z);
        squares = hn::Add(squares, SumSquares<0, End>(z));
        HOTV_UNROLL
        for (int d = 0; d < End; ++d)
          state.Put(z[d], Pattern::ImageComponents + d);
      }
      const Vector length = hn::Max(hn::Mul(hn::Sqrt(squares), LoadOrOne(inverseRadii, x)), hn::Set(Tag(), 1));
      const Vector factor = hn::Sub(hn::Set(Tag(), scale), hn::Div(hn::Set(Tag(), scale), length));
      state.offset -= state.step;
      for (Index c = 0; c < pass.channels; ++c, state.offset += StateSize)
        for (int p = Pattern::ImageComponents; p < Pattern::Primals; ++p)
          state.Put(hn::Mul(factor, state.Here(p)), p);
    }
  }

  static void MeasureEdges(const RowPass& pass, const RowPointers& rows, const std::uint32_t* existence,
                           const float* inverseRadii, ShortFloat* lengths)
  {
    constexpr int Middle = Pattern::GetFirstDual(1);
    const Coefficients coefficients = GetCoefficients(pass);
    Cursor state{rows, pass.channels * StateSize, 0};
    for (Index x = 0; x < pass.width; x += Lanes)
    {
      Vector first = hn::Zero(Tag());
      Vector second = first;
      for (Index c = 0; c < pass.channels; ++c, state.offset += StateSize)
      {
        Vector z[Pattern::Duals];
        GetForward<0, Pattern::Duals>(coefficients, state, existence + x, z);
        first = hn::Add(first, SumSquares<0, Middle>(z));
        second = hn::Add(second, SumSquares<Middle, Pattern::Duals>(z));
      }
      StoreShort(hn::Mul(hn::Add(hn::Sqrt(first), hn::Sqrt(second)), LoadOrOne(inverseRadii, x)), lengths + x);
    }
  }

  static constexpr RowKernels::Edges GetEdges()
  {
    if constexpr (IsSecondOrder)
      return {&StartAtEdges, &MeasureEdges};
    else
      return {};
  }

  template <int First, int End>
  static HWY_INLINE void LoadDuals(const float* duals, Vector* z)
  {
    HOTV_UNROLL
    for (int d = First; d < End; ++d)
      z[d] = Storage::Load(duals, d);
  }

  template <int First, int End>
  static HWY_INLINE void Relax(float* duals, const Vector* z, Vector factor, Vector kept)
  {
    HOTV_UNROLL
    for (int d = First; d < End; ++d)
      Storage::Store(hn::MulAdd(z[d], factor, hn::Mul(kept, Storage::Load(duals, d))), duals, d);
  }

  template <int First, int End>
  static HWY_INLINE void RelaxFrom(float* duals, const float* values, Vector factor, Vector kept)
  {
    HOTV_UNROLL
    for (int d = First; d < End; ++d)
      Storage::Store(hn::MulAdd(hn::Load(Tag(), values + d * Lanes), factor, hn::Mul(kept, Storage::Load(duals, d))),
                     duals, d);
  }

  /** Only the components below `End` are computed. */
  template <int End>
  static HWY_INLINE void StoreAdjoint(const RowPass& pass, const RowPointers& rows, const Run<float>& out)
  {
    const Coefficients coefficients = GetCoefficients(pass);
    Cursor state{rows, pass.channels * StateSize, 0};
    for (Index x = 0; x < pass.width; x += Lanes)
      for (Index c = 0; c < pass.channels; ++c, state.offset += StateSize)
      {
        Vector g[Pattern::Primals];
        GetAdjoint(coefficients, state, g);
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
        {{&DualStep<Blocks>, &Differentiate<Blocks>, &RelaxBlock<Blocks>}...}};
  }
  (std::make_integer_sequence<int, Pattern::DualBlocks>());

  static constexpr RowKernels table{
      Lanes,         Storage::PerFloat, &PrimalStep,   &FinishImage,       &QuadraticPrimalStep,
      blocks.data(), &Adjoint,          &ImageAdjoint, &Gather<FullDuals>, &Gather<Storage>,
      &Scatter,      GetEdges()};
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
