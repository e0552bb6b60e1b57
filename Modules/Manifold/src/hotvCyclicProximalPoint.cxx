// The cyclic proximal point method visits the terms one by one, and lets each move the few points that it holds. In its
// plain form the steps must shrink to nothing, and it takes thousands of cycles. Here each term remembers its force, a
// cycle begins with a step along the sum of those, and a term then only corrects its own share, by one projected step
// on the dual of its prox. Steps stay long, and a fixed point is a stationary one. Forces pass between points by
// parallel transport, which leaves out a term in the curvature times the squared slope.

#include "hotvCyclicProximalPoint.h"

#include "detail/hotvThreads.h"
#include "hotvManifolds.h"

namespace hotv::detail
{
namespace
{

template <typename M>
class Cycles
{
public:
  using Point = typename M::Point;
  using Tangent = typename M::Tangent;

  Cycles(MaskedField& image, const std::vector<double>& weights, int threads)
      : m_Data(ReadPoints<M>(image)), m_Points(m_Data), m_Mask(image.mask), m_Grid(image.values.GetGrid().Normalized()),
        m_Axes(m_Grid.GetNumberOfAxes()), m_Weights(weights.begin(), weights.end()), m_Threads(threads),
        m_Slots(2 + m_Axes + (weights.size() > 1 ? 2 * m_Axes + m_Axes * (m_Axes + 1) / 2 : 0)),
        m_Tangents(m_Slots * m_Data.size(), Tangent::Zero()), m_Edges(m_Data.size())
  {
    for (int a = 0; a < m_Axes; ++a)
    {
      m_Strides[a] = m_Grid.GetStride(a);
      m_Inverse[a] = static_cast<float>(1 / m_Grid.spacing[a]);
      m_Roughness += m_Inverse[a] * m_Inverse[a];
    }
    ForEachVoxel(m_Grid.size,
                 [&](const Coordinates& at)
                 {
                   const Index i = m_Grid.ToOffset(at);
                   for (int a = 0; a < m_Axes && m_Mask[i] != 0; ++a)
                     if (at[a] + 1 < m_Grid.size[a] && m_Mask[i + m_Strides[a]] != 0)
                     {
                       m_Edges[i] |= 1U << a;
                       m_Edges[i + m_Strides[a]] |= 16U << a;
                     }
                 });
  }

  const std::vector<Point>& GetPoints() const { return m_Points; }

  void Run(float step, float slopeStep)
  {
    m_Step = step;
    m_SlopeStep = m_Weights.size() > 1 ? slopeStep : 0;
    // A term reaches one layer either way, so bands that are not neighbours can go together.
    constexpr Index band = 4;
    const Index layer = m_Strides[std::max(0, m_Axes - 1)];
    const Index size = std::max<Index>(band, 512 / layer) * layer;
    const Index voxels = std::ssize(m_Points);
    const auto forBands = [&](Index first, Index every, auto visit)
    {
      ParallelFor(((voxels + size - 1) / size - first + every - 1) / every, m_Threads,
                  [&](Index n)
                  {
                    for (Index i = (first + n * every) * size, end = std::min(voxels, i + size); i < end; ++i)
                      if (m_Mask[i] != 0)
                        visit(i);
                  });
    };
    forBands(0, 1, [this](Index i) { FollowForces(i); });
    for (const Index first : {0, 1})
      forBands(first, 2,
               [this](Index i)
               {
                 VisitData(i);
                 VisitFirstOrder(i);
                 if (m_Weights.size() > 1)
                   VisitSecondOrder(i);
               });
  }

private:
  // What each voxel stores: the sum of the forces on its point, those of its three terms, its slopes and their sums.
  Tangent& GetSum(Index i) { return m_Tangents[i * m_Slots]; }
  Tangent& GetDataForce(Index i) { return m_Tangents[i * m_Slots + 1]; }
  Tangent* GetFirstForces(Index i) { return &m_Tangents[i * m_Slots + 2]; }
  Tangent* GetSlopes(Index i) { return GetFirstForces(i) + m_Axes; }
  Tangent* GetSlopeSums(Index i) { return GetSlopes(i) + m_Axes; }
  Tangent* GetSecondForces(Index i) { return GetSlopeSums(i) + m_Axes; }

  bool HasNext(Index i, int a) const { return (m_Edges[i] >> a & 1U) != 0; }
  /** Whether the slope along a exists here and at the voxel before along b. */
  bool CanCompare(Index i, int a, int b) const
  {
    return HasNext(i, a) && (m_Edges[i] >> (4 + b) & 1U) != 0 && HasNext(i - m_Strides[b], a);
  }

  void FollowForces(Index i)
  {
    Point& point = m_Points[i];
    point = M::Move(point, M::Project(point, -m_Step * std::exchange(GetSum(i), Tangent::Zero())));
    for (Index slot = 1; slot < m_Slots; ++slot)
      m_Tangents[i * m_Slots + slot] = M::Project(point, m_Tangents[i * m_Slots + slot]);
    for (int a = 0; a < m_Axes && m_Weights.size() > 1; ++a)
      GetSlopes(i)[a] -= m_SlopeStep * std::exchange(GetSlopeSums(i)[a], Tangent::Zero());
  }

  void VisitData(Index i)
  {
    const Tangent change = (-M::Log(m_Points[i], m_Data[i]) - GetDataForce(i)) / (1 + m_Step);
    GetSum(i) += GetDataForce(i) += change;
    m_Points[i] = M::Move(m_Points[i], -m_Step * change);
  }

  /** Adds the steps to the forces, within a ball, and replaces them by what was added. */
  static void AddWithin(float radius, Tangent* forces, std::span<Tangent> steps)
  {
    float squares = 0;
    for (std::size_t k = 0; k < steps.size(); ++k)
      squares += (steps[k] += forces[k]).squaredNorm();
    const float scale = squares > radius * radius ? radius / std::sqrt(squares) : 1;
    for (std::size_t k = 0; k < steps.size(); ++k)
      forces[k] += steps[k] = scale * steps[k] - forces[k];
  }

  void VisitFirstOrder(Index i)
  {
    const bool hasSlopes = m_Weights.size() > 1;
    const float step = 1 / (m_Step * (m_Roughness + 1) + m_SlopeStep);
    std::array<Tangent, MaximumAxes> changes;
    for (int a = 0; a < m_Axes; ++a)
    {
      changes[a].setZero();
      if (HasNext(i, a))
        changes[a] = step * (m_Inverse[a] * M::Log(m_Points[i], m_Points[i + m_Strides[a]]) -
                             (hasSlopes ? GetSlopes(i)[a] : changes[a]));
    }
    Tangent* const forces = GetFirstForces(i);
    AddWithin(m_Weights[0], forces, std::span(changes).first(m_Axes));
    Tangent own = Tangent::Zero();
    for (int a = 0; a < m_Axes; ++a)
      if (HasNext(i, a))
      {
        const Index next = i + m_Strides[a];
        const typename M::Transport transport = M::Connect(m_Points[i], m_Points[next]);
        m_Points[next] = M::Move(m_Points[next], transport.Forth(-m_Step * m_Inverse[a] * changes[a]));
        GetSum(next) += transport.Forth(m_Inverse[a] * forces[a]);
        own += m_Step * m_Inverse[a] * changes[a];
        GetSum(i) -= m_Inverse[a] * forces[a];
        if (hasSlopes)
        {
          GetSlopes(i)[a] += m_SlopeStep * changes[a];
          GetSlopeSums(i)[a] -= forces[a];
        }
      }
    m_Points[i] = M::Move(m_Points[i], own);
  }

  /** Schild's ladder: the tip of the slope at `from` is mirrored about its midpoint with `to`. */
  static Tangent Climb(const Point& from, const Tangent& slope, const Point& to)
  {
    const Point tip = M::Move(from, slope);
    const Point middle = M::Move(to, M::Log(to, tip) / 2);
    return M::Log(to, M::Move(from, 2 * M::Log(from, middle)));
  }

  /** Calls `visit(component of the symmetrised derivative, axis of the slope, axis of the difference, factor)`. */
  template <typename Visit>
  void ForComparisons(Index i, Visit visit) const
  {
    for (int a = 0, k = 0; a < m_Axes; ++a)
      for (int b = a; b < m_Axes; ++b, ++k)
        if (a == b && CanCompare(i, a, a))
          visit(k, a, a, m_Inverse[a]);
        else if (a != b && CanCompare(i, a, b) && CanCompare(i, b, a))
        {
          visit(k, a, b, m_Inverse[b] / std::numbers::sqrt2_v<float>);
          visit(k, b, a, m_Inverse[a] / std::numbers::sqrt2_v<float>);
        }
  }

  void VisitSecondOrder(Index i)
  {
    const float step = 1 / (m_SlopeStep * (m_Roughness + 1));
    std::array<Tangent, MaximumAxes*(MaximumAxes + 1) / 2> all;
    const std::span changes = std::span(all).first(m_Axes * (m_Axes + 1) / 2);
    std::ranges::fill(changes, Tangent::Zero());
    ForComparisons(i,
                   [&](int k, int a, int b, float factor)
                   {
                     const Index before = i - m_Strides[b];
                     changes[k] +=
                         step * factor * (GetSlopes(i)[a] - Climb(m_Points[before], GetSlopes(before)[a], m_Points[i]));
                   });
    Tangent* const forces = GetSecondForces(i);
    AddWithin(m_Weights[1], forces, changes);
    std::array<std::optional<typename M::Transport>, MaximumAxes> transports;
    ForComparisons(i,
                   [&](int k, int a, int b, float factor)
                   {
                     const Index before = i - m_Strides[b];
                     if (!transports[b])
                       transports[b] = M::Connect(m_Points[i], m_Points[before]);
                     GetSlopes(i)[a] -= m_SlopeStep * factor * changes[k];
                     GetSlopeSums(i)[a] += factor * forces[k];
                     GetSlopes(before)[a] += transports[b]->Forth(m_SlopeStep * factor * changes[k]);
                     GetSlopeSums(before)[a] -= transports[b]->Forth(factor * forces[k]);
                   });
  }

  std::vector<Point> m_Data;
  std::vector<Point> m_Points;
  const Mask& m_Mask;
  Grid m_Grid;
  int m_Axes;
  std::vector<float> m_Weights;
  int m_Threads;
  Index m_Slots;
  std::vector<Tangent> m_Tangents;
  std::vector<std::uint8_t> m_Edges; ///< a bit for each axis along which the next voxel exists, then the previous
  Coordinates m_Strides{1, 1, 1, 1};
  std::array<float, MaximumAxes> m_Inverse{};
  float m_Roughness = 0;
  float m_Step = 0;
  float m_SlopeStep = 0;
};

template <typename M>
Summary Minimize(MaskedField& image, const std::vector<double>& weights, double unit, const SolverOptions& options)
{
  Cycles<M> cycles(image, weights, options.threads);
  const std::vector<typename M::Point>& points = cycles.GetPoints();
  const auto values = static_cast<double>(M::Dimension * std::max<Index>(1, image.CountInside()));
  Summary summary{weights};
  summary.stopReason = StopReason::IterationLimit;
  while (summary.iterations < options.maximumIterations && summary.stopReason != StopReason::Converged)
  {
    const std::vector<typename M::Point> earlier = points;
    const int span = std::min(6 + summary.iterations / 4, options.maximumIterations - summary.iterations);
    for (int n = 0; n < span; ++n)
    {
      // Long steps win early and short ones late, as in the accelerated primal-dual method.
      const double step = std::max(0.01, 5.0 / (8 + summary.iterations++));
      cycles.Run(static_cast<float>(step), static_cast<float>(step / 2));
      if (options.observer)
        options.observer({summary.iterations, summary.iterations / (summary.iterations + 40.0)});
    }
    double squares = 0;
    for (Index i = 0; i < std::ssize(points); ++i)
      squares += image.mask[i] != 0 ? M::Log(points[i], earlier[i]).squaredNorm() : 0;
    summary.distance = 0.3 * summary.iterations / span * std::sqrt(squares / values) / unit;
    if (summary.distance <= options.tolerance && options.tolerance > 0)
      summary.stopReason = StopReason::Converged;
  }
  for (Index i = 0; i < std::ssize(points); ++i)
    if (image.mask[i] != 0)
    {
      const typename M::Values own = M::Write(points[i]);
      for (int c = 0; c < M::Components; ++c)
        image.values.GetComponent(c)[i] = static_cast<float>(own[c]);
    }
  return summary;
}

} // namespace

Summary MinimizeOnManifold(Manifold manifold, MaskedField& image, const std::vector<double>& weights, double unit,
                           const SolverOptions& options)
{
  return WithManifold(manifold, [&]<typename M>(M) { return Minimize<M>(image, weights, unit, options); });
}

} // namespace hotv::detail
