// Included once for each instruction set, hence Highway's toggling guard.
#if defined(hotvSingularValues_inl_h) == defined(HWY_TARGET_TOGGLE)
#ifdef hotvSingularValues_inl_h
#undef hotvSingularValues_inl_h
#else
#define hotvSingularValues_inl_h
#endif

#include "hotvNorm.h"
#include "hotvVectors-inl.h"

HWY_BEFORE_NAMESPACE();
namespace hotv::detail::HWY_NAMESPACE
{

/** The eigenvectors of Z Z' for a matrix Z of N components by any channels in each lane, by Jacobi's rotations. */
template <int N>
struct Gram
{
  HWY_INLINE void Load(const GroupRun& run, Index x)
  {
    HOTV_UNROLL
    for (int i = 0; i < N * N; ++i)
    {
      entries[i / N][i % N] = hn::Zero(Tag());
      axes[i / N][i % N] = hn::Set(Tag(), i / N == i % N ? 1 : 0);
    }
    for (int c = 0; c < run.channels; ++c)
    {
      Vector z[N];
      HOTV_UNROLL
      for (int i = 0; i < N; ++i)
      {
        z[i] = hn::LoadU(Tag(), run.values + (i * run.channels + c) * run.stride + x);
        HOTV_UNROLL
        for (int j = 0; j <= i; ++j)
          entries[j][i] = hn::MulAdd(z[i], z[j], entries[j][i]);
      }
    }
    // With a trace of one, no square in a rotation leaves the range of single precision.
    trace = hn::Set(Tag(), 1e-20F);
    HOTV_UNROLL
    for (int i = 0; i < N; ++i)
      trace = hn::Add(trace, entries[i][i]);
    const Vector root = InverseRoot(trace);
    HOTV_UNROLL
    for (int i = 0; i < N * N; ++i)
      if (i / N <= i % N)
        entries[i / N][i % N] = hn::Mul(entries[i / N][i % N], hn::Mul(root, root));
  }

  /** Takes the entry (p, q), p < q, to zero. */
  HWY_INLINE void Rotate(int p, int q)
  {
    const Vector half = hn::Set(Tag(), 0.5F);
    const Vector gap = hn::Mul(half, hn::Sub(entries[q][q], entries[p][p]));
    const Vector magnitude = hn::Add(hn::Abs(gap), hn::Set(Tag(), 1e-12F));
    const Vector off = entries[p][q];
    const Vector inverseRadius = InverseRoot(hn::MulAdd(magnitude, magnitude, hn::Mul(off, off)));
    const Vector squaredCosine = hn::MulAdd(hn::Mul(half, magnitude), inverseRadius, half);
    const Vector secant = InverseRoot(squaredCosine);
    const Vector cosine = hn::Mul(squaredCosine, secant);
    const Vector sine = hn::Mul(hn::Mul(hn::Mul(off, hn::CopySign(half, gap)), inverseRadius), secant);
    const Vector shift = hn::Mul(hn::Mul(sine, secant), off);
    entries[p][p] = hn::Sub(entries[p][p], shift);
    entries[q][q] = hn::Add(entries[q][q], shift);
    entries[p][q] = hn::Zero(Tag());
    const auto turn = [&](Vector& a, Vector& b) HWY_ATTR
    {
      const Vector first = hn::NegMulAdd(sine, b, hn::Mul(cosine, a));
      b = hn::MulAdd(sine, a, hn::Mul(cosine, b));
      a = first;
    };
    HOTV_UNROLL
    for (int r = 0; r < N; ++r)
    {
      if (r != p && r != q)
        turn(r < p ? entries[r][p] : entries[p][r], r < q ? entries[r][q] : entries[q][r]);
      turn(axes[r][p], axes[r][q]);
    }
  }

  /** What the singular values are multiplied by on the way into the unit ball of the nuclear norm. */
  HWY_INLINE void ShrinkSum(Vector (&factors)[N]) const
  {
    const Vector one = hn::Set(Tag(), 1);
    Vector values[N];
    Vector largest = hn::Zero(Tag());
    HOTV_UNROLL
    for (int i = 0; i < N; ++i)
    {
      const Vector square = hn::Max(hn::Mul(entries[i][i], trace), hn::Set(Tag(), 1e-20F));
      factors[i] = InverseRoot(square);
      values[i] = hn::Mul(square, factors[i]);
      largest = hn::Max(largest, values[i]);
    }
    // All fall by one amount. Counting from the largest avoids cancellation; it ends at the least level that any subset
    // of the values allows.
    Vector level = largest;
    HOTV_UNROLL
    for (unsigned subset = 1; subset < 1U << N; ++subset)
    {
      Vector sum = one;
      HOTV_UNROLL
      for (int i = 0; i < N; ++i)
        if ((subset >> i & 1U) != 0)
          sum = hn::Add(sum, hn::Sub(largest, values[i]));
      level = hn::Min(level, hn::Mul(sum, hn::Set(Tag(), 1.0F / static_cast<float>(__builtin_popcount(subset)))));
    }
    HOTV_UNROLL
    for (int i = 0; i < N; ++i)
      factors[i] =
          hn::IfThenElse(hn::Lt(level, largest),
                         hn::Mul(factors[i], hn::ZeroIfNegative(hn::Sub(level, hn::Sub(largest, values[i])))), one);
  }

  HWY_INLINE void Store(const GroupRun& run, Index x, bool limitsEach) const
  {
    Vector factors[N];
    if (limitsEach)
    {
      HOTV_UNROLL
      for (int i = 0; i < N; ++i)
        factors[i] = ProjectionFactor(hn::Mul(entries[i][i], trace));
    }
    else
      ShrinkSum(factors);

    Vector product[N][N];
    HOTV_UNROLL
    for (int i = 0; i < N * N; ++i)
      if (i / N <= i % N)
      {
        Vector sum = hn::Zero(Tag());
        HOTV_UNROLL
        for (int k = 0; k < N; ++k)
          sum = hn::MulAdd(hn::Mul(axes[i / N][k], factors[k]), axes[i % N][k], sum);
        product[i / N][i % N] = product[i % N][i / N] = sum;
      }
    for (int c = 0; c < run.channels; ++c)
    {
      Vector z[N];
      HOTV_UNROLL
      for (int i = 0; i < N; ++i)
        z[i] = hn::LoadU(Tag(), run.values + (i * run.channels + c) * run.stride + x);
      HOTV_UNROLL
      for (int i = 0; i < N; ++i)
      {
        Vector sum = hn::Zero(Tag());
        HOTV_UNROLL
        for (int j = 0; j < N; ++j)
          sum = hn::MulAdd(product[i][j], z[j], sum);
        hn::StoreU(sum, Tag(), run.values + (i * run.channels + c) * run.stride + x);
      }
    }
  }

  Vector entries[N][N]; ///< the upper triangle
  Vector axes[N][N];    ///< as columns
  Vector trace;
};

/** Projects onto the unit ball of the spectral norm if `limitsEach`, and else onto that of the nuclear norm. */
template <int N>
void ProjectSingularValues(const GroupRun& run, bool limitsEach)
{
  // A rotation is one long chain, so those of several vectors take turns.
  constexpr Index together = 4;
  constexpr int sweeps = N == 2 ? 1 : N;
  Gram<N> grams[together];
  for (Index x = 0; x < run.length; x += together * Lanes)
  {
    const Index count = std::min(together, (run.length - x + Lanes - 1) / Lanes);
    for (Index k = 0; k < count; ++k)
      grams[k].Load(run, x + k * Lanes);
    for (int sweep = 0; sweep < sweeps; ++sweep)
    {
      HOTV_UNROLL
      for (int pair = 0; pair < N * N; ++pair)
        if (pair / N < pair % N)
          for (Index k = 0; k < count; ++k)
            grams[k].Rotate(pair / N, pair % N);
    }
    for (Index k = 0; k < count; ++k)
      grams[k].Store(run, x + k * Lanes, limitsEach);
  }
}

} // namespace hotv::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
