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
constexpr double FirstRatio = 0.9;
constexpr double LeastRatio = 0.4;
constexpr double MostRatio = 24;
constexpr double StrengthRange = 8;

/** Logarithms of the strength, then of the ratio of each weight to the one before. In a ratio,
 * each weight counts times its order's gain: how much larger that difference of the noise is than the one before. */
using Point = std::vector<double>;

std::vector<double> ToWeights(const Point& point, double orderGain)
{
  std::vector<double> weights{1};
  double sum = 1;
  for (std::size_t i = 1; i < point.size(); ++i)
  {
    weights.push_back(weights.back() * std::exp(point[i]) / orderGain);
    sum += std::pow(weights.back() * std::pow(orderGain, i), -Softness);
  }
  for (double& weight : weights)
    weight *= std::exp(point[0]) * std::pow(sum, 1.0 / Softness);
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
        if (const double curvature = *behind - 2 * here + ahead; curvature > 0)
          best += step * std::clamp((*behind - ahead) / (2 * curvature), -0.5, 0.5);
        break;
      }
    }
    m_Point[coordinate] = best;
    return std::abs(best - start);
  }

  const Point& GetPoint() const { return m_Point; }

private:
  static constexpr double Negligible = 1e-4;

  Point m_Point;
  const Risk& m_Risk;
};

} // namespace

std::vector<double> SearchWeights(int numberOfWeights, double roughness, const Risk& risk)
{
  const double guess = 1.2 / roughness;
  const double orderGain = std::pow(roughness, 0.75);
  const Risk riskAt = [&](const Point& point) { return risk(ToWeights(point, orderGain)); };
  Point start(numberOfWeights, std::log(FirstRatio));
  start[0] = std::log(guess);
  Search search(start, riskAt);
  const auto strength = [&](double step)
  { return search.Minimize(0, step, std::log(guess / StrengthRange), std::log(guess * StrengthRange)); };

  const bool isFar = strength(0.35) > 0.35;
  double moved = 0;
  for (int i = 1; i < numberOfWeights; ++i)
    moved += search.Minimize(i, 0.5, std::log(LeastRatio), std::log(MostRatio));
  if (moved > 0.3 || (isFar && numberOfWeights == 1))
    strength(0.2);
  return ToWeights(search.GetPoint(), orderGain);
}

} // namespace hotv::detail
