#include "hotvPairController.h"

#include <algorithm>
#include <cmath>

namespace hotv::detail
{
namespace
{

// These were fitted together with the StepConstants of the kind Paired; docs/solver.md says on what.

/** The age is the iterations plus this delay, over its value at the reference. It stops growing at the last, so that
 * the steps end up changing only at the ever rarer looks. */
constexpr double AgeDelay = 3.7;
constexpr double ReferenceIterations = 20;
constexpr double LastAgingIteration = 400;
/** A state that is the result for other weights counts as so many iterations old, and w has less far to go. */
constexpr double HeadStart = 4;
constexpr double WarmSlopeShare = 0.75;

/** The steps of the image and of w fall with these powers of the age. */
constexpr double ImageStepOrder = 0.87;
constexpr double SlopeStepOrder = 1.35;
/** The image's step grows with this power of the gradient's norm over a usual one. */
constexpr double GradientNormOrder = 0.4;
constexpr double UsualGradientNorm = 3;
/** The powers of the ratio of the weights in the first step of w, and in that which its movement calls for. */
constexpr double FirstRatioOrder = -0.65;
constexpr double LaterRatioOrder = 0.18;
/** What the relaxation lacks of two at the age one, and the power of the age with which that falls. */
constexpr double RelaxationLack = 0.125;
constexpr double RelaxationOrder = 0.6;

/** w starts from this multiple of the image's gradient, shortened by so many first weights. If the second weight is the
 * larger, the final w follows an edge less closely, and the multiple falls with this power of their ratio. */
constexpr double EdgeShare = 1.2;
constexpr double EdgeThreshold = 1.7;
constexpr double EdgeShareOrder = 2;

/** The local scale of w at the age one, over the length of E w times its norm and over the second weight. Flat regions
 * settle first and take the common step down with them, so it grows with this power of the age, up to so many times. */
constexpr double LocalScale = 1.7;
constexpr double LocalScaleOrder = 1.5;
constexpr double LargestScaleGrowth = 12;

/** The image creeps for longer under a larger ratio, so the estimates of its distance grow with this power of it. */
constexpr double CreepOrder = 0.24;
/** Beyond these ratios one term of the regulariser is mostly idle, and its weight has no say. */
constexpr double LeastCreepRatio = 0.2;
constexpr double LargestCreepRatio = 10;

/** Once rounding is all that moves, the step of w would wander without these limits on its change. */
constexpr double LeastSlopeChange = 1.0 / 300;
constexpr double LargestSlopeChange = 3000;

} // namespace

PairController::PairController(const std::vector<std::vector<double>>& norms, const std::vector<double>& weights,
                               bool isFresh, const StepConstants& constants)
    : m_GradientNorm(norms[0][0]), m_BendNorm(norms[1][1]), m_Weights(weights), m_Ratio(weights[1] / weights[0]),
      m_HeadStart(isFresh ? 0 : HeadStart), m_Constants(constants),
      m_FirstSlopeStep((isFresh ? 1 : WarmSlopeShare) * constants.firstAuxiliary / m_BendNorm *
                       std::pow(m_Ratio, FirstRatioOrder)),
      m_SlopeStep(m_FirstSlopeStep)
{
}

double PairController::GetAge(int iterations) const
{
  return (std::min(iterations + m_HeadStart, LastAgingIteration) + AgeDelay) / (ReferenceIterations + AgeDelay);
}

double PairController::GetCreep() const
{
  return std::pow(std::clamp(m_Ratio, LeastCreepRatio, LargestCreepRatio), CreepOrder);
}

void PairController::Start(Sweep& sweep) const
{
  sweep.StartAtEdges(EdgeThreshold * m_Weights[0], EdgeShare * std::pow(std::max(1.0, m_Ratio), -EdgeShareOrder));
}

bool PairController::RenewsLocalSteps(int look)
{
  // It costs about an iteration, and doing it more often saves less.
  return look == 0 || look % 3 == 2;
}

void PairController::AdaptLocalSteps(Sweep& sweep, int iterations) const
{
  const double growth = std::min(LargestScaleGrowth, std::pow(GetAge(iterations), LocalScaleOrder));
  sweep.AdaptLocalSteps(LocalScale * growth * m_BendNorm / m_Weights[1]);
}

Steps PairController::GetSteps(int iterations) const
{
  const double age = GetAge(iterations);
  const double image = m_Constants.imageBias * std::pow(age, -ImageStepOrder) *
                       std::pow(m_GradientNorm / UsualGradientNorm, GradientNormOrder);
  const double slope = m_SlopeStep * std::pow(age, -SlopeStepOrder);
  return {{{image, slope}, {1 / (image * m_GradientNorm * m_GradientNorm), 1 / (slope * m_BendNorm * m_BendNorm)}},
          2 - RelaxationLack * std::pow(age, -RelaxationOrder)};
}

void PairController::Adapt(const PerBlock& moved, int iterations)
{
  if (!(moved.primal[1] > 0 && moved.dual[1] > 0))
    return;
  const double wanted = m_Constants.auxiliaryBias * std::pow(m_Ratio, LaterRatioOrder) * moved.primal[1] /
                        (moved.dual[1] * m_BendNorm) * std::pow(GetAge(iterations), SlopeStepOrder);
  m_SlopeStep = std::clamp(m_SlopeStep * std::pow(wanted / m_SlopeStep, m_Constants.responsiveness),
                           m_FirstSlopeStep * LeastSlopeChange, m_FirstSlopeStep * LargestSlopeChange);
}

} // namespace hotv::detail
