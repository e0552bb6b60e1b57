// Included once for each instruction set, hence Highway's toggling guard.
#if defined(hotvButterflies_inl_h) == defined(HWY_TARGET_TOGGLE)
#ifdef hotvButterflies_inl_h
#undef hotvButterflies_inl_h
#else
#define hotvButterflies_inl_h
#endif

#include "detail/hotvFourierTransform.h"
#include "detail/hotvVectors-inl.h"

#include <algorithm>
#include <cmath>
#include <numbers>

#ifndef hotvButterflies_Lines
#define hotvButterflies_Lines
namespace hotv::detail
{

/** Complex lines whose elements are `stride` apart. With a stride of 1 they follow each other, and otherwise they lie
 * side by side. */
struct ComplexLines
{
  float* real;
  float* imaginary;
  Index stride;
};

} // namespace hotv::detail
#endif

HWY_BEFORE_NAMESPACE();
namespace hotv::detail::HWY_NAMESPACE
{

/** The transform of length R, in place. `roots` has the cosine and the sine of 2 pi k / R, for an odd R. */
template <int R>
HWY_INLINE void Butterfly(Vector (&re)[R], Vector (&im)[R], const float (&roots)[R][2])
{
  const auto split = [&](int a, int b) HWY_ATTR
  {
    const Vector real = hn::Sub(re[a], re[b]);
    const Vector imaginary = hn::Sub(im[a], im[b]);
    re[a] = hn::Add(re[a], re[b]);
    im[a] = hn::Add(im[a], im[b]);
    re[b] = real;
    im[b] = imaginary;
  };
  // Sets outputs k and R - k to even -/+ i odd.
  const auto join = [&](int k, Vector evenRe, Vector evenIm, Vector oddRe, Vector oddIm) HWY_ATTR
  {
    re[k] = hn::Add(evenRe, oddIm);
    im[k] = hn::Sub(evenIm, oddRe);
    re[R - k] = hn::Sub(evenRe, oddIm);
    im[R - k] = hn::Add(evenIm, oddRe);
  };
  if constexpr (R == 2)
    split(0, 1);
  else if constexpr (R == 4)
  {
    split(0, 2);
    split(1, 3);
    split(0, 1);
    const Vector middleRe = re[1];
    const Vector middleIm = im[1];
    join(1, re[2], im[2], re[3], im[3]);
    re[2] = middleRe;
    im[2] = middleIm;
  }
  else
  {
    Vector sums[R / 2 + 1][4];
    HOTV_UNROLL
    for (int j = 1; j <= R / 2; ++j)
      split(j, R - j);
    HOTV_UNROLL
    for (int k = 0; k <= R / 2; ++k)
    {
      Vector(&sum)[4] = sums[k];
      sum[0] = re[0];
      sum[1] = im[0];
      sum[2] = sum[3] = hn::Zero(Tag());
      HOTV_UNROLL
      for (int j = 1; j <= R / 2; ++j)
      {
        const Vector cosine = hn::Set(Tag(), roots[j * k % R][0]);
        const Vector sine = hn::Set(Tag(), roots[j * k % R][1]);
        sum[0] = hn::MulAdd(cosine, re[j], sum[0]);
        sum[1] = hn::MulAdd(cosine, im[j], sum[1]);
        sum[2] = hn::MulAdd(sine, re[R - j], sum[2]);
        sum[3] = hn::MulAdd(sine, im[R - j], sum[3]);
      }
    }
    re[0] = sums[0][0];
    im[0] = sums[0][1];
    HOTV_UNROLL
    for (int k = 1; k <= R / 2; ++k)
      join(k, sums[k][0], sums[k][1], sums[k][2], sums[k][3]);
  }
}

template <int R>
struct Roots
{
  Roots()
  {
    for (int k = 0; k < R; ++k)
    {
      values[k][0] = static_cast<float>(std::cos(2 * std::numbers::pi * k / R));
      values[k][1] = static_cast<float>(std::sin(2 * std::numbers::pi * k / R));
    }
  }
  float values[R][2];
};

/** Splits each of `runs` interleaved transforms into R of the length `rest`. Meanwhile it fetches a line from
 * `upcoming` on, if given: the processor does not foresee so many streams. */
template <int R>
void RunPass(const float* twiddles, Index rest, Index runs, const ComplexLines from, const ComplexLines to,
             const float* upcoming, Index upcomingStride)
{
  static const Roots<R> shared;
  const Roots<R> roots = shared;
  for (Index p = 0; p < rest; ++p, twiddles += 2 * (R - 1))
    for (Index q = 0; q < runs; ++q)
    {
      Vector re[R];
      Vector im[R];
      HOTV_UNROLL
      for (int j = 0; j < R; ++j)
      {
        re[j] = hn::LoadU(Tag(), from.real + (q + runs * (p + rest * j)) * from.stride);
        im[j] = hn::LoadU(Tag(), from.imaginary + (q + runs * (p + rest * j)) * from.stride);
      }
      if (upcoming != nullptr)
      {
        HOTV_UNROLL
        for (int j = 0; j < R; ++j, upcoming += upcomingStride)
          __builtin_prefetch(upcoming, 1, 2);
      }
      Butterfly(re, im, roots.values);
      HOTV_UNROLL
      for (int k = 0; k < R; ++k)
      {
        Vector real = re[k];
        Vector imaginary = im[k];
        if (k > 0 && p > 0)
        {
          const Vector cosine = hn::Set(Tag(), twiddles[2 * k - 2]);
          const Vector sine = hn::Set(Tag(), twiddles[2 * k - 1]);
          real = hn::NegMulAdd(sine, im[k], hn::Mul(cosine, re[k]));
          imaginary = hn::MulAdd(sine, re[k], hn::Mul(cosine, im[k]));
        }
        hn::StoreU(real, Tag(), to.real + (q + runs * (R * p + k)) * to.stride);
        hn::StoreU(imaginary, Tag(), to.imaginary + (q + runs * (R * p + k)) * to.stride);
      }
    }
}

/** The same for any odd radix, by the plain sum. `to` must not be `from`. */
inline void RunAnyPass(const FourierTransform::Pass& pass, Index rest, Index runs, const ComplexLines from,
                       const ComplexLines to)
{
  const Index radix = pass.radix;
  for (Index p = 0; p < rest; ++p)
    for (Index q = 0; q < runs; ++q)
      for (Index k = 0; k < radix; ++k)
      {
        Vector real = hn::Zero(Tag());
        Vector imaginary = hn::Zero(Tag());
        for (Index j = 0, turn = 0; j < radix; ++j, turn += turn + k < radix ? k : k - radix)
        {
          const Vector re = hn::LoadU(Tag(), from.real + (q + runs * (p + rest * j)) * from.stride);
          const Vector im = hn::LoadU(Tag(), from.imaginary + (q + runs * (p + rest * j)) * from.stride);
          const Vector cosine = hn::Set(Tag(), pass.roots[2 * turn]);
          const Vector sine = hn::Set(Tag(), pass.roots[2 * turn + 1]);
          real = hn::Add(real, hn::MulAdd(sine, im, hn::Mul(cosine, re)));
          imaginary = hn::Add(imaginary, hn::NegMulAdd(sine, re, hn::Mul(cosine, im)));
        }
        const Index twiddle = 2 * (p * (radix - 1) + k - 1);
        const Vector cosine = hn::Set(Tag(), k > 0 ? pass.twiddles[twiddle] : 1);
        const Vector sine = hn::Set(Tag(), k > 0 ? pass.twiddles[twiddle + 1] : 0);
        const Index target = (q + runs * (radix * p + k)) * to.stride;
        hn::StoreU(hn::NegMulAdd(sine, imaginary, hn::Mul(cosine, real)), Tag(), to.real + target);
        hn::StoreU(hn::MulAdd(sine, real, hn::Mul(cosine, imaginary)), Tag(), to.imaginary + target);
      }
}

/** Copies [row][column] to [column][row], in blocks of four by four where it can. */
inline void Transpose(const float* from, Index fromStride, float* to, Index toStride, Index rows, Index columns)
{
  Index done = 0;
#if HWY_TARGET != HWY_SCALAR
  const hn::FixedTag<float, 4> tag;
  done = columns % 4 == 0 ? rows / 4 * 4 : 0;
  for (Index r = 0; r < done; r += 4)
    for (Index c = 0; c < columns; c += 4)
    {
      const float* in = from + r * fromStride + c;
      float* out = to + c * toStride + r;
      const auto load = [&](int k) HWY_ATTR { return hn::LoadU(tag, in + k * fromStride); };
      const auto low02 = hn::InterleaveLower(tag, load(0), load(2));
      const auto low13 = hn::InterleaveLower(tag, load(1), load(3));
      const auto high02 = hn::InterleaveUpper(tag, load(0), load(2));
      const auto high13 = hn::InterleaveUpper(tag, load(1), load(3));
      hn::StoreU(hn::InterleaveLower(tag, low02, low13), tag, out);
      hn::StoreU(hn::InterleaveUpper(tag, low02, low13), tag, out + toStride);
      hn::StoreU(hn::InterleaveLower(tag, high02, high13), tag, out + 2 * toStride);
      hn::StoreU(hn::InterleaveUpper(tag, high02, high13), tag, out + 3 * toStride);
    }
#endif
  for (Index r = done; r < rows; ++r)
    for (Index c = 0; c < columns; ++c)
      to[c * toStride + r] = from[r * fromStride + c];
}

/** Copies `count` lines into the lanes of `packed`, or back. */
inline void Pack(float* lines, Index stride, float* packed, Index length, Index count, bool isBack)
{
  if (stride == 1 && isBack)
    Transpose(packed, Lanes, lines, length, length, count);
  else if (stride == 1)
    Transpose(lines, length, packed, Lanes, count, length);
  else
    for (Index i = 0; i < length; ++i)
      std::copy_n(isBack ? packed + i * Lanes : lines + i * stride, count,
                  isBack ? lines + i * stride : packed + i * Lanes);
}

/** `scratch` holds four vectors for each element of a line. */
inline void TransformLines(const std::vector<FourierTransform::Pass>& passes, Index length, ComplexLines lines,
                           Index count, float* scratch)
{
  constexpr std::array runPass{&RunPass<2>, &RunPass<3>, &RunPass<4>, &RunPass<5>, &RunPass<7>};
  const Index size = length * Lanes;
  const std::array<ComplexLines, 2> buffers{
      {{scratch, scratch + size, Lanes}, {scratch + 2 * size, scratch + 3 * size, Lanes}}};
  const Index step = lines.stride == 1 ? size : Lanes;
  for (; count > 0; count -= Lanes, lines.real += step, lines.imaginary += step)
  {
    const bool isDirect = lines.stride > 1 && count >= Lanes && (passes.size() > 1 || passes[0].radix <= 7);
    const auto pack = [&](const ComplexLines& buffer, bool isBack)
    {
      Pack(lines.real, lines.stride, buffer.real, length, std::min(count, Lanes), isBack);
      Pack(lines.imaginary, lines.stride, buffer.imaginary, length, std::min(count, Lanes), isBack);
    };
    if (!isDirect)
      pack(buffers[0], false);
    ComplexLines from = isDirect ? lines : buffers[0];
    Index runs = 1;
    for (std::size_t n = 0; n < passes.size(); ++n)
    {
      const int radix = passes[n].radix;
      const ComplexLines to = isDirect && n + 1 == passes.size() ? lines : buffers[(n + 1) % 2];
      if (radix > 7)
        RunAnyPass(passes[n], length / (runs * radix), runs, from, to);
      else
        runPass[std::min(radix, 6) - 2](passes[n].twiddles.data(), length / (runs * radix), runs, from, to,
                                        n == 1 ? lines.real + step : (n == 2 ? lines.imaginary + step : nullptr),
                                        isDirect ? lines.stride : Lanes);
      from = to;
      runs *= radix;
    }
    if (!isDirect)
      pack(from, true);
  }
}

} // namespace hotv::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
