// Included once for each instruction set, hence Highway's toggling guard.
#if defined(hotvSingularValues_inl_h) == defined(HWY_TARGET_TOGGLE)
#ifdef hotvSingularValues_inl_h
#undef hotvSingularValues_inl_h
#else
#define hotvSingularValues_inl_h
#endif

#include "detail/hotvVectors-inl.h"
#include "stencil/hotvNorm.h"

HWY_BEFORE_NAMESPACE();
namespace hotv::detail::HWY_NAMESPACE
{

/** Fetches memory in so many equal portions. */
class Fetcher
{
public:
  Fetcher(const Fetch& fetch, Index portions)
      : m_Next(fetch.first), m_Portion(fetch.count / std::max<Index>(1, portions))
  {
  }

  HWY_INLINE void Advance()
  {
    for (Index i = 0; i < m_Portion; i += 16)
      __builtin_prefetch(m_Next + i, 0, 2);
    m_Next += m_Portion;
  }

private:
  const float* m_Next;
  Index m_Portion;
};

/** Z Z' for a matrix Z of N components by any channels in each lane, and then the matrix that projects Z. */
template <int N>
struct Gram
{
  HWY_INLINE void Load(const GroupRun& run, Index x)
  {
    HOTV_UNROLL
    for (int i = 0; i < N * N; ++i)
      entries[i / N][i % N] = hn::Zero(Tag());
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

  /** What the singular values are multiplied by on the way into the unit ball of the nuclear norm. */
  HWY_INLINE void ShrinkSum(const Vector (&squares)[N], Vector (&factors)[N]) const
  {
    const Vector one = hn::Set(Tag(), 1);
    Vector values[N];
    Vector largest = hn::Zero(Tag());
    HOTV_UNROLL
    for (int i = 0; i < N; ++i)
    {
      const Vector square = hn::Max(hn::Mul(squares[i], trace), hn::Set(Tag(), 1e-20F));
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

  /** `squares` are eigenvalues. With `limitsEach`, the ball is that of the spectral norm. */
  HWY_INLINE void GetFactors(const Vector (&squares)[N], bool limitsEach, Vector (&factors)[N]) const
  {
    if (!limitsEach)
      return ShrinkSum(squares, factors);
    HOTV_UNROLL
    for (int i = 0; i < N; ++i)
      factors[i] = ProjectionFactor(hn::Mul(squares[i], trace));
  }

  /** Takes the entry (p, q), p < q, to zero. */
  HWY_INLINE void Rotate(int p, int q, Vector (&axes)[N][N])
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

  /** Replaces the entries by those of the projection, through Jacobi's rotations. */
  HWY_INLINE void Solve(bool limitsEach)
  {
    Vector axes[N][N]; // as columns
    HOTV_UNROLL
    for (int i = 0; i < N * N; ++i)
      axes[i / N][i % N] = hn::Set(Tag(), i / N == i % N ? 1 : 0);
    for (int sweep = 0; sweep < (N == 2 ? 1 : N); ++sweep)
    {
      HOTV_UNROLL
      for (int pair = 0; pair < N * N; ++pair)
        if (pair / N < pair % N)
          Rotate(pair / N, pair % N, axes);
    }
    Vector squares[N];
    Vector factors[N];
    HOTV_UNROLL
    for (int i = 0; i < N; ++i)
      squares[i] = entries[i][i];
    GetFactors(squares, limitsEach, factors);
    HOTV_UNROLL
    for (int i = 0; i < N * N; ++i)
      if (i / N <= i % N)
      {
        Vector& sum = entries[i / N][i % N] = hn::Zero(Tag());
        HOTV_UNROLL
        for (int k = 0; k < N; ++k)
          sum = hn::MulAdd(hn::Mul(axes[i / N][k], factors[k]), axes[i % N][k], sum);
      }
  }

  HWY_INLINE void Store(const GroupRun& run, Index x) const
  {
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
          sum = hn::MulAdd(At(i, j), z[j], sum);
        hn::StoreU(sum, Tag(), run.values + (i * run.channels + c) * run.stride + x);
      }
    }
  }

  HWY_INLINE Vector At(int i, int j) const { return i <= j ? entries[i][j] : entries[j][i]; }

  Vector entries[N][N]; ///< the upper triangle
  Vector trace;
};

/** Three by three has a closed form, at half the cost. One eigenvalue always stands apart from the other two, and
 * the cubic gives it to full precision. Those two come from what is left without it. */
template <>
HWY_INLINE void Gram<3>::Solve(bool limitsEach)
{
  const auto constant = [](float value) HWY_ATTR { return hn::Set(Tag(), value); };
  const auto shift = [&](Vector amount) HWY_ATTR
  {
    HOTV_UNROLL
    for (int i = 0; i < 3; ++i)
      entries[i][i] = hn::Sub(entries[i][i], amount);
  };
  const auto getSquare = [&](int i, int j) HWY_ATTR
  { return hn::MulAdd(At(i, 0), At(0, j), hn::MulAdd(At(i, 1), At(1, j), hn::Mul(At(i, 2), At(2, j)))); };
  const auto sumSquares = [&](float factor) HWY_ATTR
  {
    return hn::MulAdd(hn::Add(hn::Add(getSquare(0, 0), getSquare(1, 1)), getSquare(2, 2)), constant(factor),
                      constant(1e-20F));
  };
  const auto getMinor = [&](int i, int j) HWY_ATTR
  { return hn::MulSub(At(1, i), At(2, j), hn::Mul(At(1, j), At(2, i))); };

  // The eigenvalues are mean + 2 radius c, for the roots c of 4 c^3 - 3 c = skew.
  const Vector mean = hn::Mul(hn::Add(hn::Add(At(0, 0), At(1, 1)), At(2, 2)), constant(1.0F / 3));
  shift(mean);
  const Vector squaredRadius = sumSquares(1.0F / 6);
  const Vector inverseRadius = InverseRoot(squaredRadius);
  const Vector determinant =
      hn::MulAdd(At(0, 0), getMinor(1, 2), hn::MulAdd(At(0, 1), getMinor(2, 0), hn::Mul(At(0, 2), getMinor(0, 1))));
  const Vector skew = hn::Min(hn::Mul(hn::Abs(hn::Mul(determinant, inverseRadius)),
                                      hn::Mul(hn::Mul(inverseRadius, constant(0.5F)), inverseRadius)),
                              constant(1));
  Vector root = hn::MulAdd(hn::MulAdd(constant(-0.027F), skew, constant(0.1606F)), skew, constant(0.8664F));
  const Vector squaredRoot = hn::Mul(root, root);
  root = hn::Div(hn::MulAdd(hn::Mul(squaredRoot, root), constant(8), skew),
                 hn::MulSub(squaredRoot, constant(12), constant(3))); // Newton's step
  const Vector third = hn::CopySign(hn::Mul(hn::Mul(squaredRadius, inverseRadius), root), determinant);

  // From here on, counted from the middle of the other two.
  shift(hn::Neg(third));
  const Vector apart = hn::Mul(third, constant(3));
  const Vector roughGap = hn::Mul(hn::MulSub(third, third, squaredRadius), constant(3)); // minus its square
  const Vector scale = hn::Div(constant(1), hn::MulAdd(apart, apart, roughGap));
  Vector projector[3][3];
  HOTV_UNROLL
  for (int i = 0; i < 9; ++i)
    if (i / 3 <= i % 3)
      projector[i / 3][i % 3] =
          hn::Mul(i / 3 == i % 3 ? hn::Add(getSquare(i / 3, i % 3), roughGap) : getSquare(i / 3, i % 3), scale);
  HOTV_UNROLL
  for (int i = 0; i < 9; ++i)
    if (i / 3 <= i % 3)
      entries[i / 3][i % 3] = hn::NegMulAdd(apart, projector[i / 3][i % 3], entries[i / 3][i % 3]);
  // What rounding has left along the first eigenvector must go too, or the other two's factors would act on it.
  const auto getProjector = [&](int i, int j) HWY_ATTR { return i <= j ? projector[i][j] : projector[j][i]; };
  Vector leak[3][3];
  HOTV_UNROLL
  for (int i = 0; i < 9; ++i)
    leak[i / 3][i % 3] =
        hn::MulAdd(At(i / 3, 0), getProjector(0, i % 3),
                   hn::MulAdd(At(i / 3, 1), getProjector(1, i % 3), hn::Mul(At(i / 3, 2), getProjector(2, i % 3))));
  const Vector leaked = hn::Add(hn::Add(leak[0][0], leak[1][1]), leak[2][2]);
  HOTV_UNROLL
  for (int i = 0; i < 9; ++i)
    if (i / 3 <= i % 3)
      entries[i / 3][i % 3] =
          hn::MulAdd(leaked, projector[i / 3][i % 3],
                     hn::Sub(entries[i / 3][i % 3], hn::Add(leak[i / 3][i % 3], leak[i % 3][i / 3])));
  const Vector squaredGap = sumSquares(0.5F);
  const Vector inverseGap = InverseRoot(squaredGap);
  const Vector middle = hn::Sub(mean, third);

  Vector factors[3];
  GetFactors({hn::Add(middle, apart), hn::MulAdd(squaredGap, inverseGap, middle),
              hn::NegMulAdd(squaredGap, inverseGap, middle)},
             limitsEach, factors);
  const Vector level = hn::Mul(hn::Add(factors[1], factors[2]), constant(0.5F));
  const Vector slope = hn::Mul(hn::Sub(factors[1], level), inverseGap);
  HOTV_UNROLL
  for (int i = 0; i < 9; ++i)
    if (i / 3 <= i % 3)
      entries[i / 3][i % 3] =
          hn::MulAdd(slope, entries[i / 3][i % 3], hn::Mul(hn::Sub(factors[0], level), projector[i / 3][i % 3]));
  shift(hn::Neg(level));
}

/** Projects onto the unit ball of the spectral norm if `limitsEach`, and else onto that of the nuclear norm. */
template <int N>
void ProjectSingularValues(const GroupRun& run, bool limitsEach, Fetcher& fetcher)
{
  // Each stage is one long chain, so those of several vectors take turns.
  constexpr Index together = 4;
  Gram<N> grams[together];
  for (Index x = 0; x < run.length; x += together * Lanes)
  {
    const Index count = std::min(together, (run.length - x + Lanes - 1) / Lanes);
    for (Index k = 0; k < count; ++k)
      grams[k].Load(run, x + k * Lanes);
    for (Index k = 0; k < count; ++k)
    {
      fetcher.Advance();
      grams[k].Solve(limitsEach);
    }
    for (Index k = 0; k < count; ++k)
      grams[k].Store(run, x + k * Lanes);
  }
}

} // namespace hotv::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
