#include "hotvStepController.h"

#include <algorithm>
#include <cmath>

namespace hotv::detail
{
namespace
{

/** Once rounding is all that moves, the scales would wander without this limit. */
constexpr double Range = 300;

} // namespace

StepController::StepController(std::vector<std::vector<double>> norms, const std::vector<double>& dualScales,
                               int numberOfWeights, double imageStep, const StepConstants& constants)
    : m_Norms(std::move(norms)), m_Bounds(m_Norms), m_Constants(constants), m_NumberOfWeights(numberOfWeights),
      m_WeightRatio(dualScales[numberOfWeights - 1] / dualScales[0])
{
  double pull = 0;
  for (std::size_t i = 0; i < m_Norms.size(); ++i)
  {
    m_First.dual.push_back(dualScales[i] / dualScales[0]);
    pull += m_Norms[i][0] * m_First.dual[i];
  }
  m_First.primal.assign(m_Norms[0].size(), constants.firstAuxiliary * imageStep * pull);
  m_First.primal[0] = imageStep * pull;
  m_Scales = m_First;
}

PerBlock StepController::GetSteps() const
{
  PerBlock sums{std::vector<double>(m_Scales.primal.size()), std::vector<double>(m_Scales.dual.size())};
  for (std::size_t i = 0; i < sums.dual.size(); ++i)
    for (std::size_t j = 0; j < sums.primal.size(); ++j)
    {
      sums.primal[j] += m_Norms[i][j] * m_Scales.dual[i];
      sums.dual[i] += m_Norms[i][j] * m_Scales.primal[j];
    }
  PerBlock steps = m_Scales;
  std::ranges::transform(steps.primal, sums.primal, steps.primal.begin(), std::divides<>());
  std::ranges::transform(steps.dual, sums.dual, steps.dual.begin(), std::divides<>());
  return steps;
}

std::vector<double> StepController::GetImageCoefficients() const
{
  std::vector<double> coefficients;
  coefficients.reserve(m_Norms.size());
  for (std::size_t i = 0; i < m_Norms.size(); ++i)
    coefficients.push_back(m_Norms[i][0] > 0 ? m_Scales.dual[i] / (m_Norms[i][0] * m_Scales.primal[0]) : 0);
  return coefficients;
}

void StepController::SetDualStep(std::size_t block, double step)
{
  m_Scales.dual[block] = step * m_Norms[block][0] * m_Scales.primal[0];
}

void StepController::AdaptImageNorms(const std::vector<double>& gains)
{
  for (std::size_t i = 0; i < gains.size(); ++i)
    if (double& norm = m_Norms[i][0]; norm > 0)
      norm *= std::pow(std::max(gains[i], m_Bounds[i][0] / Range) / norm, fitted::GainResponsiveness);
}

int StepController::GetSpan(int iterations)
{
  return (static_cast<int>(fitted::SpanGrowth * iterations) + 4) / 2 * 2;
}

void StepController::Adapt(const PerBlock& moved, int iterations, int span)
{
  const double reference = moved.dual[0];
  if (!(reference > 0))
    return;
  // Long steps make a block swing, and the swing passes for travel. Late in a run, and with a stiff higher-order term,
  // the auxiliary fields' movement is mostly that.
  const double auxiliaryBias = std::clamp(std::sqrt(fitted::SwingOnset / iterations / std::max(1.0, m_WeightRatio)),
                                          fitted::LeastTravelShare, 1.0);
  const double share =
      m_Constants.responsiveness * std::min(1.0, static_cast<double>(span) / GetSpan(iterations - span));
  const auto follow = [&](double& scale, double first, double travel)
  {
    if (travel > 0)
      scale = std::clamp(scale * std::pow(travel / reference / scale, share), first / Range, first * Range);
  };
  for (std::size_t j = 0; j < moved.primal.size(); ++j)
    follow(m_Scales.primal[j], m_First.primal[j],
           moved.primal[j] * (j == 0 ? m_Constants.imageBias : auxiliaryBias * m_Constants.auxiliaryBias));
  for (std::size_t i = 1; i < moved.dual.size(); ++i)
    follow(m_Scales.dual[i], m_First.dual[i],
           moved.dual[i] * (i < m_NumberOfWeights ? fitted::LaterDualBias : m_Constants.termBias));
}

} // namespace hotv::detail
