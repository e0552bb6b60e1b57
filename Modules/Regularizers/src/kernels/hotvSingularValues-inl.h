// Included once for each instruction set, hence Highway's toggling guard.
#if defined(hotvSingularValues_inl_h) == defined(HWY_TARGET_TOGGLE)
#ifdef hotvSingularValues_inl_h
#undef hotvSingularValues_inl_h
#else
#define hotvSingularValues_inl_h
#endif

#include "detail/hotvVectors-inl.h"
#include "stencil/hotvNorm.h"

#include <span>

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
 * the cubic gives it to full precision. Those two come from what is left without it. The stages run in their order. */
struct ClosedForm : Gram<3>
{
  /** The eigenvalues are mean + 2 radius c, for the roots c of 4 c^3 - 3 c = skew. */
  HWY_INLINE void Center()
  {
    mean = hn::Mul(hn::Add(hn::Add(At(0, 0), At(1, 1)), At(2, 2)), Constant(1.0F / 3));
    Shift(mean);
    squaredRadius = SumSquares(1.0F / 6);
    inverseRadius = InverseRoot(squaredRadius);
    determinant =
        hn::MulAdd(At(0, 0), GetMinor(1, 2), hn::MulAdd(At(0, 1), GetMinor(2, 0), hn::Mul(At(0, 2), GetMinor(0, 1))));
  }

  HWY_INLINE void SolveCubic()
  {
    const Vector skew = hn::Min(hn::Mul(hn::Abs(hn::Mul(determinant, inverseRadius)),
                                        hn::Mul(hn::Mul(inverseRadius, Constant(0.5F)), inverseRadius)),
                                Constant(1));
    Vector root = hn::MulAdd(hn::MulAdd(Constant(-0.027F), skew, Constant(0.1606F)), skew, Constant(0.8664F));
    const Vector squaredRoot = hn::Mul(root, root);
    root = hn::Div(hn::MulAdd(hn::Mul(squaredRoot, root), Constant(8), skew),
                   hn::MulSub(squaredRoot, Constant(12), Constant(3))); // Newton's step
    third = hn::CopySign(hn::Mul(hn::Mul(squaredRadius, inverseRadius), root), determinant);
  }

  /** From here on, counted from the middle of the other two. */
  HWY_INLINE void TakeApart()
  {
    Shift(hn::Neg(third));
    apart = hn::Mul(third, Constant(3));
    const Vector roughGap = hn::Mul(hn::MulSub(third, third, squaredRadius), Constant(3)); // minus its square
    const Vector scale = hn::Div(Constant(1), hn::MulAdd(apart, apart, roughGap));
    HOTV_UNROLL
    for (int i = 0; i < 9; ++i)
      if (i / 3 <= i % 3)
        projector[i / 3][i % 3] =
            hn::Mul(i / 3 == i % 3 ? hn::Add(GetSquare(i / 3, i % 3), roughGap) : GetSquare(i / 3, i % 3), scale);
    HOTV_UNROLL
    for (int i = 0; i < 9; ++i)
      if (i / 3 <= i % 3)
        entries[i / 3][i % 3] = hn::NegMulAdd(apart, projector[i / 3][i % 3], entries[i / 3][i % 3]);
  }

  /** What rounding has left along the first eigenvector must go too, or the other two's factors would act on it. */
  HWY_INLINE void RemoveLeak()
  {
    Vector leak[3][3];
    HOTV_UNROLL
    for (int i = 0; i < 9; ++i)
      leak[i / 3][i % 3] =
          hn::MulAdd(At(i / 3, 0), GetProjector(0, i % 3),
                     hn::MulAdd(At(i / 3, 1), GetProjector(1, i % 3), hn::Mul(At(i / 3, 2), GetProjector(2, i % 3))));
    const Vector leaked = hn::Add(hn::Add(leak[0][0], leak[1][1]), leak[2][2]);
    HOTV_UNROLL
    for (int i = 0; i < 9; ++i)
      if (i / 3 <= i % 3)
        entries[i / 3][i % 3] =
            hn::MulAdd(leaked, projector[i / 3][i % 3],
                       hn::Sub(entries[i / 3][i % 3], hn::Add(leak[i / 3][i % 3], leak[i % 3][i / 3])));
  }

  HWY_INLINE void FindValues()
  {
    const Vector squaredGap = SumSquares(0.5F);
    inverseGap = InverseRoot(squaredGap);
    const Vector middle = hn::Sub(mean, third);
    squares[0] = hn::Add(middle, apart);
    squares[1] = hn::MulAdd(squaredGap, inverseGap, middle);
    squares[2] = hn::NegMulAdd(squaredGap, inverseGap, middle);
  }

  /** Once it has the factors. */
  HWY_INLINE void Compose()
  {
    const Vector level = hn::Mul(hn::Add(factors[1], factors[2]), Constant(0.5F));
    const Vector slope = hn::Mul(hn::Sub(factors[1], level), inverseGap);
    HOTV_UNROLL
    for (int i = 0; i < 9; ++i)
      if (i / 3 <= i % 3)
        entries[i / 3][i % 3] =
            hn::MulAdd(slope, entries[i / 3][i % 3], hn::Mul(hn::Sub(factors[0], level), projector[i / 3][i % 3]));
    Shift(hn::Neg(level));
  }

  static HWY_INLINE Vector Constant(float value) { return hn::Set(Tag(), value); }

  HWY_INLINE void Shift(Vector amount)
  {
    HOTV_UNROLL
    for (int i = 0; i < 3; ++i)
      entries[i][i] = hn::Sub(entries[i][i], amount);
  }

  HWY_INLINE Vector GetSquare(int i, int j) const
  {
    return hn::MulAdd(At(i, 0), At(0, j), hn::MulAdd(At(i, 1), At(1, j), hn::Mul(At(i, 2), At(2, j))));
  }

  HWY_INLINE Vector SumSquares(float factor) const
  {
    return hn::MulAdd(hn::Add(hn::Add(GetSquare(0, 0), GetSquare(1, 1)), GetSquare(2, 2)), Constant(factor),
                      Constant(1e-20F));
  }

  HWY_INLINE Vector GetMinor(int i, int j) const { return hn::MulSub(At(1, i), At(2, j), hn::Mul(At(1, j), At(2, i))); }
  HWY_INLINE Vector GetProjector(int i, int j) const { return i <= j ? projector[i][j] : projector[j][i]; }

  Vector mean, squaredRadius, inverseRadius, determinant, third, apart, inverseGap;
  Vector projector[3][3]; ///< onto the eigenvector that stands apart; the upper triangle
  Vector squares[3];
  Vector factors[3];
};

template <int N>
HWY_INLINE void SolveAll(std::span<Gram<N>> grams, bool limitsEach, Fetcher& fetcher)
{
  for (Gram<N>& gram : grams)
  {
    fetcher.Advance();
    gram.Solve(limitsEach);
  }
}

/** Each stage is a chain, and short enough for the processor to overlap those of several vectors. */
HWY_INLINE void SolveAll(std::span<ClosedForm> forms, bool limitsEach, Fetcher& fetcher)
{
  for (ClosedForm& form : forms)
    form.Center();
  for (ClosedForm& form : forms)
    form.SolveCubic();
  for (ClosedForm& form : forms)
    form.TakeApart();
  for (ClosedForm& form : forms)
  {
    fetcher.Advance();
    form.RemoveLeak();
  }
  for (ClosedForm& form : forms)
    form.FindValues();
  for (ClosedForm& form : forms)
    form.GetFactors(form.squares, limitsEach, form.factors);
  for (ClosedForm& form : forms)
    form.Compose();
}

/** Projects onto the unit ball of the spectral norm if `limitsEach`, and else onto that of the nuclear norm. */
template <int N>
void ProjectSingularValues(const GroupRun& run, bool limitsEach, Fetcher& fetcher)
{
  constexpr Index together = 6;
  std::conditional_t<N == 3, ClosedForm, Gram<N>> grams[together];
  for (Index x = 0; x < run.length; x += together * Lanes)
  {
    const Index count = std::min(together, (run.length - x + Lanes - 1) / Lanes);
    for (Index k = 0; k < count; ++k)
      grams[k].Load(run, x + k * Lanes);
    SolveAll(std::span(grams).first(count), limitsEach, fetcher);
    for (Index k = 0; k < count; ++k)
      grams[k].Store(run, x + k * Lanes);
  }
}

} // namespace hotv::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
