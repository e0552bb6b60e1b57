#include "detail/hotvNoiseDataTerm.h"

#include <cmath>
#include <numbers>
#include <ostream>

namespace hotv
{

std::ostream& operator<<(std::ostream& stream, NoiseType noise)
{
  constexpr std::array names{"gaussian", "poisson", "impulse", "rician", "bounded", "none"};
  return stream << names.at(static_cast<std::size_t>(noise));
}

namespace detail
{
namespace
{

/** The Rician mean and its slope: from a table, and beyond that from the asymptote. */
class RicianMean
{
public:
  RicianMean()
  {
    for (std::size_t i = 0; i < m_Table.size(); ++i)
    {
      const double signal = static_cast<double>(i) / Density;
      const double q = signal * signal / 4;
      m_Table[i] = static_cast<float>(std::sqrt(std::numbers::pi / 2) * std::exp(-q) *
                                      ((1 + 2 * q) * std::cyl_bessel_i(0, q) + 2 * q * std::cyl_bessel_i(1, q)));
    }
  }

  std::pair<float, float> operator()(float signal) const
  {
    if (!(signal < End))
    {
      const float inverse = 1 / signal;
      return {signal + inverse * (0.5F + 0.125F * inverse * inverse), 1 - 0.5F * inverse * inverse};
    }
    const float position = std::max(signal, 0.0F) * Density;
    const auto i = static_cast<std::size_t>(position);
    const float rise = m_Table[i + 1] - m_Table[i];
    return {m_Table[i] + (position - static_cast<float>(i)) * rise, rise * Density};
  }

private:
  static constexpr int Density = 32;
  static constexpr int End = 10;
  std::array<float, Density * End + 2> m_Table{};
};

const RicianMean& GetRicianTable()
{
  static const RicianMean table;
  return table;
}

/** The x >= 0 with x + step m(x) = target. Since m is convex and above x, Newton's method falls toward it. */
float SolveRician(const RicianMean& mean, float target, float step)
{
  float x = target / (1 + step);
  for (int iteration = 0; iteration < 12 && x > 0; ++iteration)
  {
    const auto [value, slope] = mean(x);
    const float change = (x + step * value - target) / (1 + step * slope);
    x -= change;
    if (change < 1e-3F * x)
      break;
  }
  return std::max(x, 0.0F);
}

void Clamp(float* values, Index length, const Bounds& bounds)
{
  const auto lower = static_cast<float>(bounds.lower);
  const auto upper = static_cast<float>(bounds.upper);
  for (Index i = 0; i < length; ++i)
    values[i] = std::min(std::max(values[i], lower), upper);
}

} // namespace

double MeasureProximalGap(const DataTerm& term, int components, const Run<const float>& x,
                          const Run<const float>& slope)
{
  constexpr Index grain = 4096;
  const auto step = static_cast<float>(1 / term.GetCurvature());
  std::vector<float> moved(components * std::min(grain, x.length));
  double sum = 0;
  for (Index begin = 0; begin < x.length; begin += grain)
  {
    const Index length = std::min(grain, x.length - begin);
    for (int c = 0; c < components; ++c)
      for (Index i = 0; i < length; ++i)
        moved[c * length + i] = x.values[c * x.stride + begin + i] + step * slope.values[c * slope.stride + begin + i];
    term.Prox({moved.data(), length, x.first + begin, length}, step);
    for (int c = 0; c < components; ++c)
      for (Index i = 0; i < length; ++i)
      {
        const double change = moved[c * length + i] - x.values[c * x.stride + begin + i];
        sum += change * change;
      }
  }
  return 2 * sum / step;
}

float GetRicianMean(float signal)
{
  return GetRicianTable()(signal).first;
}

NoiseDataTerm::NoiseDataTerm(const Field& data, const Field& weights, const Settings& settings)
    : m_Data(data), m_Weights(weights), m_Settings(settings)
{
}

void NoiseDataTerm::Prox(const Run<float>& run, float step) const
{
  const float* weights = m_Weights.GetNumberOfComponents() > 0 ? m_Weights.GetComponent(0) + run.first : nullptr;
  const Index length = run.length;
  const auto level = static_cast<float>(m_Settings.level);
  for (int c = 0; c < m_Data.GetNumberOfComponents(); ++c)
  {
    float* __restrict values = run.values + c * run.stride;
    const float* __restrict data = m_Data.GetComponent(c) + run.first;
    const auto apply = [=](auto prox)
    {
      if (weights == nullptr)
        for (Index i = 0; i < length; ++i)
          values[i] = prox(values[i], data[i], step);
      else
        for (Index i = 0; i < length; ++i)
        {
          const float next = prox(values[i], data[i], step * weights[i]);
          values[i] = weights[i] > 0 ? next : values[i];
        }
    };
    switch (m_Settings.noise)
    {
    case NoiseType::Gaussian:
      apply([](float v, float f, float t) { return v + (f - v) * t / (1 + t); });
      break;
    case NoiseType::Poisson:
      // The positive root of x^2 - (v - t) x - t f, in the form that does not cancel. The scale keeps squares in range.
      apply(
          [scale = static_cast<float>(m_Settings.curvature)](float v, float f, float t)
          {
            const float half = scale * (v - t) / 2;
            const float product = (scale * t) * (scale * f);
            const float sum = std::sqrt(half * half + product) + std::abs(half);
            return (half >= 0 ? sum : product / sum) / scale;
          });
      break;
    case NoiseType::Impulse:
      apply([](float v, float f, float t) { return std::min(std::max(f, v - t), v + t); });
      break;
    case NoiseType::Rician:
      apply([level, &mean = GetRicianTable()](float v, float f, float t)
            { return level * SolveRician(mean, (v + t * f) / level, t); });
      break;
    case NoiseType::Bounded:
      apply([level](float v, float f, float) { return std::min(std::max(v, f - level), f + level); });
      break;
    case NoiseType::None:
      apply([](float, float f, float) { return f; });
      break;
    }
    // On a line, the minimiser within bounds is the nearest to the free one.
    if (!m_Settings.bounds.IsOpen())
      Clamp(values, length, m_Settings.bounds);
  }
}

bool NoiseDataTerm::IsCurved() const
{
  return m_Settings.noise != NoiseType::Impulse && !IsConstraint(m_Settings.noise) &&
         std::ranges::count(m_Weights.GetValues(), 0.0F) == 0;
}

double NoiseDataTerm::Gap(const Run<const float>& x, const Run<const float>& slope) const
{
  return MeasureProximalGap(*this, m_Data.GetNumberOfComponents(), x, slope);
}

void BoundsTerm::Prox(const Run<float>& run, float /*step*/) const
{
  for (int c = 0; c < m_Components; ++c)
    Clamp(run.values + c * run.stride, run.length, m_Bounds);
}

double BoundsTerm::Gap(const Run<const float>& x, const Run<const float>& slope) const
{
  return MeasureProximalGap(*this, m_Components, x, slope);
}

} // namespace detail

} // namespace hotv
