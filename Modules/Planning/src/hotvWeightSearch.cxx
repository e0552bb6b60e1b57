#include "hotvWeightSearch.h"

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

namespace hotv::detail
{
namespace
{

constexpr double Softness = 4;
constexpr double StrengthRange = 8;
constexpr double SparseRange = 20;

/** Logarithms of the strength, then of the ratio of each weight to its parent. In both, a weight counts times the gain
 * of its order: how much larger that difference of the noise is than the first. */
using Point = std::vector<double>;

std::vector<double> ToWeights(const Point& point, const WeightScheme& scheme, double orderGain)
{
  const double power = scheme.isSum ? 1 : -Softness;
  std::vector<double> weights{1};
  double sum = 1;
  for (std::size_t i = 1; i < point.size(); ++i)
  {
    weights.push_back(weights[scheme.roles[i].parent] * std::exp(point[i]));
    sum += scheme.roles[i].setsStrength ? std::pow(weights.back(), power) : 0;
  }
  for (std::size_t i = 0; i < point.size(); ++i)
    weights[i] *= std::exp(point[0]) * std::pow(sum, -1 / power) / std::pow(orderGain, scheme.roles[i].order - 1);
  return weights;
}

class Search
{
public:
  Search(Point start, const Risk& risk) : m_Point(std::move(start)), m_Risk(risk) {}

  /** Walks downhill along one coordinate, trying the direction of `step` first, then moves to the vertex of the
   * parabola through the last three points. Returns how far it moved. */
  double Minimize(std::size_t coordinate, double step, double lowest, double highest)
  {
    const double start = m_Point[coordinate];
    const auto riskAt = [&](double position)
    {
      m_Point[coordinate] = position;
      return m_Risk(m_Point);
    };
    double best = start;
    double here = riskAt(best);
    std::optional<double> behind;
    m_Curvature = 0;
    while (best + step >= lowest && best + step <= highest)
    {
      const double ahead = riskAt(best + step);
      // A gain within the solver's own error is a plateau, where the nearer weights converge faster.
      if (ahead < here - Negligible)
      {
        best += step;
        behind = std::exchange(here, ahead);
      }
      else if (!behind)
      {
        behind = ahead;
        step = -step;
      }
      else
      {
        m_Curvature = *behind - 2 * here + ahead;
        if (m_Curvature > 0)
          best += step * std::clamp((*behind - ahead) / (2 * m_Curvature), -0.5, 0.5);
        break;
      }
    }
    m_Point[coordinate] = best;
    m_Least = here;
    return std::abs(best - start);
  }

  const Point& GetPoint() const { return m_Point; }
  void MoveTo(Point point) { m_Point = std::move(point); }
  /** Of the last walk. */
  double GetLeastRisk() const { return m_Least; }
  bool EndedOnPlateau() const { return m_Curvature < FlatCurvature; }

private:
  static constexpr double Negligible = 1e-4;
  static constexpr double FlatCurvature = 0.02;

  Point m_Point;
  const Risk& m_Risk;
  double m_Least = 0;
  double m_Curvature = 0;
};

} // namespace

std::vector<double> SearchWeights(const WeightScheme& scheme, double roughness, Strength strength, const Risk& risk)
{
  roughness = std::isfinite(roughness) && roughness > 0 ? roughness : 1; // a single voxel has none
  const double guess = 1.2 / roughness;
  const double orderGain = std::pow(roughness, 0.75);
  const Risk riskAt = [&](const Point& point) { return risk(ToWeights(point, scheme, orderGain)); };

  Point start{std::log(guess)};
  for (std::size_t i = 1; i < scheme.roles.size(); ++i)
    start.push_back(std::log(scheme.roles[i].first));
  Search search(start, riskAt);
  const bool isNear = strength != Strength::Unknown;
  const double range = std::log(isNear ? StrengthRange : 1000);
  // Behind a blur, a search that runs far down has underestimated the noise, and would amplify it.
  const double lowest = start[0] - (strength == Strength::Ambiguous ? 0.75
                                    : strength == Strength::Sparse  ? std::log(SparseRange)
                                                                    : range);
  const auto searchStrength = [&](double step)
  { return strength == Strength::Fixed ? 0 : search.Minimize(0, step, lowest, start[0] + range); };

  const double stride = strength == Strength::Sparse ? 0.6 : 0.35;
  const bool isFar = isNear ? searchStrength(stride) > stride : searchStrength(-0.8) > 0;
  if (strength != Strength::Near && strength != Strength::Fixed && start.size() > 1 && !scheme.isSum)
  {
    const Point low = search.GetPoint();
    const double lowRisk = search.GetLeastRisk();
    Point high = low;
    high[0] = std::max(lowest, high[0] - 0.7);
    high[1] += 1.5;
    search.MoveTo(high);
    searchStrength(-0.4);
    if (search.GetLeastRisk() > lowRisk)
      search.MoveTo(low);
  }
  bool isOnPlateau = false;
  // With more than two weights, each ratio moves the best of the others.
  for (int round = 0; round < (start.size() > 2 ? 2 : 1); ++round)
  {
    double moved = 0;
    for (std::size_t i = 1; i < start.size(); ++i)
    {
      moved += search.Minimize(i, strength == Strength::Fixed ? 0.7 : 0.5, std::log(scheme.roles[i].least),
                               std::log(scheme.roles[i].most));
      isOnPlateau = i == 1 ? search.EndedOnPlateau() : isOnPlateau;
    }
    if (moved > 0.3 || (isFar && start.size() == 1))
      searchStrength(isNear ? 0.2 : 0.35);
    if (moved < 1)
      break;
  }
  // At a high ratio the second order is idle, so the risk is flat there and a walk drifts on. The valley in which both
  // orders work lies at a low ratio and a higher strength, out of sight of either coordinate.
  if (strength == Strength::Near && !scheme.isSum && isOnPlateau && search.GetPoint()[1] > start[1] + 0.5)
  {
    const Point high = search.GetPoint();
    const double highRisk = riskAt(high);
    Point low = high;
    low[1] = start[1];
    search.MoveTo(low);
    searchStrength(0.2);
    search.Minimize(1, -0.5, std::log(scheme.roles[1].least), start[1] + 0.5); // the first walk has seen the rest
    if (search.GetLeastRisk() > highRisk)
      search.MoveTo(high);
  }
  return ToWeights(search.GetPoint(), scheme, orderGain);
}

} // namespace hotv::detail
