// Included once for each instruction set, hence Highway's toggling guard.
#if defined(hotvRowTerms_inl_h) == defined(HWY_TARGET_TOGGLE)
#ifdef hotvRowTerms_inl_h
#undef hotvRowTerms_inl_h
#else
#define hotvRowTerms_inl_h
#endif

#include "hotvRowAccess-inl.h"
#include "hotvStencilPattern.h"
#include "stencil/hotvExistence.h"

HWY_BEFORE_NAMESPACE();
namespace hotv::detail::HWY_NAMESPACE
{

/** A stencil's terms, unrolled for one vector of a row. */
template <typename Pattern, typename Storage>
struct RowTerms
{
  using Difference = SimpleTerm::Difference;

  static constexpr int FirstDual = Pattern::Primals;
  /** The floats that hold so many dual values. */
  template <int Count>
  static constexpr int Floats = (Count + Storage::PerFloat - 1) / Storage::PerFloat;
  static constexpr Index StateSize = (Pattern::Primals + Floats<Pattern::Duals>)*Lanes;

  HWY_INLINE explicit RowTerms(const RowPass& pass)
  {
    HOTV_UNROLL
    for (int t = 0; t < Pattern::Terms; ++t)
      coefficients[t] = pass.coefficients[t];
  }

  /** Adds to `z` the dual components [First, End) of D(primal). The primal component p is the cursor's p + `Shift`. */
  template <int First, int End, int Shift = 0>
  HWY_INLINE void AddForward(const Cursor& primal, Vector (&z)[End - First]) const
  {
    HOTV_UNROLL
    for (int t = 0; t < Pattern::Terms; ++t)
    {
      const SimpleTerm term = Pattern::terms[t];
      if (term.dual < First || term.dual >= End)
        continue;
      Vector value = primal.Here(term.primal + Shift);
      if (term.difference == Difference::Forward)
        value = hn::Sub(primal.After(term.primal + Shift, term.axis), value);
      else if (term.difference == Difference::Backward)
        value = hn::Sub(value, primal.Before(term.primal + Shift, term.axis));
      z[term.dual - First] = hn::MulAdd(hn::Set(Tag(), coefficients[t]), value, z[term.dual - First]);
    }
  }

  template <int First, int End>
  static HWY_INLINE void ClearMissing(const std::uint32_t* existence, Vector (&z)[End - First])
  {
    static_assert(Pattern::Duals < Existence::MaximumComponents);
    if (HWY_LIKELY((*existence & Existence::Complete) != 0))
      return;
    const Bits exists = hn::LoadU(BitsTag(), existence);
    HOTV_UNROLL
    for (int d = First; d < End; ++d)
      z[d - First] = KeepWhere(exists, 1U << d, z[d - First]);
  }

  /** Sets `z` to those components of D(primal), with zeros where they do not exist. */
  template <int First, int End>
  HWY_INLINE void GetForward(const Cursor& primal, const std::uint32_t* existence, Vector (&z)[End - First]) const
  {
    Clear(z);
    AddForward<First, End>(primal, z);
    ClearMissing<First, End>(existence, z);
  }

  /** Adds to `g` what the dual components [First, End) give to the primal ones below `Primals` in D* v. The duals
   * begin at the cursor's component `Start`, and are zero where they do not exist, so borders need no care. */
  template <int First, int End, int Start = FirstDual, typename Duals = Storage, int Primals>
  HWY_INLINE void AddAdjoint(const Cursor& at, Vector (&g)[Primals]) const
  {
    HOTV_UNROLL
    for (int t = 0; t < Pattern::Terms; ++t)
    {
      const SimpleTerm term = Pattern::terms[t];
      if (term.dual < First || term.dual >= End || term.primal >= Primals)
        continue;
      Vector value = Duals::Load(at.At(Start), term.dual);
      if (term.difference == Difference::Forward)
        value = hn::Sub(Duals::Before(at, Start, term.dual, term.axis), value);
      else if (term.difference == Difference::Backward)
        value = hn::Sub(value, Duals::After(at, Start, term.dual, term.axis));
      g[term.primal] = hn::MulAdd(hn::Set(Tag(), coefficients[t]), value, g[term.primal]);
    }
  }

  /** Sets `g` to the first components of D* v. */
  template <int Primals>
  HWY_INLINE void GetAdjoint(const Cursor& state, Vector (&g)[Primals]) const
  {
    Clear(g);
    AddAdjoint<0, Pattern::Duals>(state, g);
  }

  /** Sets the duals from the component `First` on to `kept` times themselves plus `factor` times `z`. */
  template <int First, int Count>
  static HWY_INLINE void Relax(float* state, const Vector (&z)[Count], Vector factor, Vector kept)
  {
    float* duals = state + FirstDual * Lanes;
    HOTV_UNROLL
    for (int d = 0; d < Count; ++d)
      Storage::Store(hn::MulAdd(z[d], factor, hn::Mul(kept, Storage::Load(duals, First + d))), duals, First + d);
  }

  std::array<float, Pattern::Terms> coefficients;
};

} // namespace hotv::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
