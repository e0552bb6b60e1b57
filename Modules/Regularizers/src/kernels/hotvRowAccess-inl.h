// Included once for each instruction set, hence Highway's toggling guard.
#if defined(hotvRowAccess_inl_h) == defined(HWY_TARGET_TOGGLE)
#ifdef hotvRowAccess_inl_h
#undef hotvRowAccess_inl_h
#else
#define hotvRowAccess_inl_h
#endif

#include "detail/hotvVectors-inl.h"
#include "hotvRowKernels.h"

#include <algorithm>

// How the kernels reach the values in the rows of the state.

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

#if HWY_TARGET <= HWY_AVX3 && HWY_ARCH_X86
/** The lanes of two vectors in a row, from the lane `First` on. */
template <int First>
HWY_INLINE Vector Join(Vector left, Vector right)
{
  return Vector{_mm512_castsi512_ps(
      _mm512_maskz_alignr_epi32(0xFFFF, _mm512_castps_si512(right.raw), _mm512_castps_si512(left.raw), First))};
}
#endif

template <int Count>
HWY_INLINE void Clear(Vector (&values)[Count])
{
  HOTV_UNROLL
  for (int i = 0; i < Count; ++i)
    values[i] = hn::Zero(Tag());
}

template <int Count>
HWY_INLINE Vector SumSquares(const Vector (&values)[Count])
{
  Vector sum = hn::Mul(values[0], values[0]);
  HOTV_UNROLL
  for (int i = 1; i < Count; ++i)
    sum = hn::MulAdd(values[i], values[i], sum);
  return sum;
}

/** These two take vectors that lie `stride` floats apart. */
template <int Count>
HWY_INLINE void LoadAll(const float* first, Index stride, Vector (&values)[Count])
{
  HOTV_UNROLL
  for (int i = 0; i < Count; ++i)
    values[i] = hn::Load(Tag(), first + i * stride);
}

template <int Count>
HWY_INLINE void StoreAll(const Vector (&values)[Count], float* first, Index stride)
{
  HOTV_UNROLL
  for (int i = 0; i < Count; ++i)
    hn::Store(values[i], Tag(), first + i * stride);
}

/** One vector of one channel in a row, with access to the rows around it. */
struct Cursor
{
  HWY_INLINE float* At(int component, int neighbor = 0) const { return rows[neighbor] + offset + component * Lanes; }
  HWY_INLINE Vector Here(int component) const { return hn::Load(Tag(), At(component)); }
  HWY_INLINE void Put(Vector value, int component) const { hn::Store(value, Tag(), At(component)); }

  /** Along the row, one lane comes from the neighbouring vector. */
  HWY_INLINE Vector Before(int component, int axis) const
  {
    if (axis > 0)
      return hn::Load(Tag(), At(component, NeighborBefore(axis)));
#if HWY_TARGET <= HWY_AVX3 && HWY_ARCH_X86
    return Join<Lanes - 1>(hn::Load(Tag(), At(component) - step), Here(component));
#elif HWY_TARGET == HWY_AVX2
    return Vector{
        _mm256_blend_ps(_mm256_set1_ps(At(component)[Lanes - 1 - step]), _mm256_loadu_ps(At(component) - 1), 0xFE)};
#else
    return hn::IfThenElse(hn::FirstN(Tag(), 1), hn::Set(Tag(), At(component)[Lanes - 1 - step]),
                          hn::LoadU(Tag(), At(component) - 1));
#endif
  }

  HWY_INLINE Vector After(int component, int axis) const
  {
    if (axis > 0)
      return hn::Load(Tag(), At(component, NeighborAfter(axis)));
#if HWY_TARGET <= HWY_AVX3 && HWY_ARCH_X86
    return Join<1>(Here(component), hn::Load(Tag(), At(component) + step));
#elif HWY_TARGET == HWY_AVX2
    return Vector{_mm256_blend_ps(_mm256_set1_ps(At(component)[step]), _mm256_loadu_ps(At(component) + 1), 0x7F)};
#else
    return hn::IfThenElse(hn::FirstN(Tag(), Lanes - 1), hn::LoadU(Tag(), At(component) + 1),
                          hn::Set(Tag(), At(component)[step]));
#endif
  }

  RowPointers rows; ///< a copy, which no store to a row can alias
  Index step;       ///< from one vector of the row to the next
  Index offset;
};

/** Dual components in single precision. `duals` points at the first of a vector, which is the component `first`. */
struct FullDuals
{
  static constexpr int PerFloat = 1;

  static HWY_INLINE Vector Load(const float* duals, int d) { return hn::Load(Tag(), duals + d * Lanes); }
  static HWY_INLINE void Store(Vector value, float* duals, int d) { hn::Store(value, Tag(), duals + d * Lanes); }
  static HWY_INLINE Vector Before(const Cursor& at, int first, int d, int axis) { return at.Before(first + d, axis); }
  static HWY_INLINE Vector After(const Cursor& at, int first, int d, int axis) { return at.After(first + d, axis); }
};

#if HWY_TARGET <= HWY_AVX2 && HWY_ARCH_X86
/** The same in half precision, which these instruction sets convert quickly. */
struct HalfDuals
{
  static constexpr int PerFloat = 2;
  using HalfTag = hn::Rebind<hwy::float16_t, Tag>;
  using WordTag = hn::Rebind<std::uint16_t, Tag>;

  static HWY_INLINE hn::Vec<WordTag> LoadWords(const float* duals, int d)
  {
    return hn::BitCast(WordTag(), hn::Load(hn::Half<Tag>(), duals + d * (Lanes / 2)));
  }
  static HWY_INLINE Vector Widen(hn::Vec<WordTag> words) { return hn::PromoteTo(Tag(), hn::BitCast(HalfTag(), words)); }

  static HWY_INLINE Vector Load(const float* duals, int d) { return Widen(LoadWords(duals, d)); }
  static HWY_INLINE void Store(Vector value, float* duals, int d)
  {
    hn::Store(hn::BitCast(hn::Half<Tag>(), hn::DemoteTo(HalfTag(), value)), hn::Half<Tag>(), duals + d * (Lanes / 2));
  }

  template <int First>
  static HWY_INLINE Vector LoadAcross(const float* left, const float* right, int d)
  {
#if HWY_TARGET == HWY_AVX2
    return Widen(hn::CombineShiftRightBytes<2 * First>(WordTag(), LoadWords(right, d), LoadWords(left, d)));
#else
    return Join<First>(Load(left, d), Load(right, d));
#endif
  }

  static HWY_INLINE Vector Before(const Cursor& at, int first, int d, int axis)
  {
    return axis > 0 ? Load(at.At(first, NeighborBefore(axis)), d)
                    : LoadAcross<Lanes - 1>(at.At(first) - at.step, at.At(first), d);
  }

  static HWY_INLINE Vector After(const Cursor& at, int first, int d, int axis)
  {
    return axis > 0 ? Load(at.At(first, NeighborAfter(axis)), d)
                    : LoadAcross<1>(at.At(first), at.At(first) + at.step, d);
  }
};
#else
using HalfDuals = void;
#endif

template <typename Storage>
void Gather(const float* component, Index step, float* values, Index length)
{
  Index x = 0;
  for (; x + Lanes <= length; x += Lanes, component += step)
    hn::StoreU(Storage::Load(component, 0), Tag(), values + x);
  if (x == length)
    return;
  std::array<float, Lanes> last{};
  hn::StoreU(Storage::Load(component, 0), Tag(), last.data());
  std::copy_n(last.data(), length - x, values + x);
}

inline void Scatter(const float* values, Index length, float* component, Index step)
{
  Index x = 0;
  for (; x + Lanes <= length; x += Lanes, component += step)
    hn::Store(hn::LoadU(Tag(), values + x), Tag(), component);
  std::copy_n(values + x, length - x, component);
}

} // namespace hotv::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
