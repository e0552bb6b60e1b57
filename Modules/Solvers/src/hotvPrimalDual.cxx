#include "hotvPrimalDual.h"

#include "hotvCoupledTerms.h"
#include "hotvStepController.h"

#include <algorithm>
#include <cmath>

namespace hotv::detail
{
namespace
{

constexpr double Relaxation = 1.85;
constexpr double FirstImageStep = 0.3;

/** Before this the iteration is still gathering pace, and its movement says little about the way ahead. */
constexpr int FewestIterations = 12;

/** The gap of a large image is estimated from about this many voxels. */
constexpr Index GapSample = 1 << 15;

/** The observer hears from the solver about this often, in voxels times iterations. */
constexpr Index WorkPerReport = 1 << 22;

double Square(double value)
{
  return value * value;
}

/** The distance falls about as the power -2.5 of the iterations; this many should bring it to the tolerance. */
double PredictIterations(const Summary& summary, double tolerance)
{
  return summary.iterations * std::pow(summary.distance / tolerance, 1 / 2.5);
}

} // namespace

PrimalDual::PrimalDual(Sweep& sweep, Problem problem, int threads) : m_Sweep(sweep), m_Problem(std::move(problem))
{
  if (!m_Problem.terms.empty())
    m_Terms = std::make_unique<CoupledTerms>(m_Problem, threads);
  if (m_Problem.activeVoxels == 0)
    m_Problem.activeVoxels = m_Problem.grid.GetNumberOfVoxels();
}

PrimalDual::~PrimalDual() = default;

StepController PrimalDual::MakeStepController(const std::vector<double>& weights) const
{
  std::vector<std::vector<double>> norms = m_Sweep.GetBlockNorms();
  std::vector<double> dualScales = weights;
  double curvature = m_Problem.pointwise != nullptr ? m_Problem.pointwise->GetConvexity() : 0;
  for (const Problem::Term& term : m_Problem.terms)
  {
    const double norm = term.forward->GetNorm();
    norms.emplace_back(norms[0].size())[0] = norm;
    dualScales.push_back(weights[0] * norms[0][0] / norm); // at the solution, K* lambda balances D* v
    curvature += term.data->GetConvexity() * norm * norm;
  }
  const double imageStep = FirstImageStep * (curvature > 0 ? 1 / curvature : m_Problem.unit / weights[0]);
  return {std::move(norms), dualScales, static_cast<int>(weights.size()), imageStep};
}

ImageTerms PrimalDual::GetImageTerms() const
{
  return {m_Problem.pointwise, m_Terms ? &m_Terms->GetForce() : nullptr};
}

Movement PrimalDual::MeasureMovement()
{
  Movement moved = m_Sweep.MeasureMovement();
  if (m_Terms)
    m_Terms->MeasureMovement(moved.blocks.dual);
  return moved;
}

void PrimalDual::Iterate(const PerBlock& steps, std::size_t numberOfWeights, int count, bool endsSpan)
{
  const std::span<const double> dualSteps(steps.dual);
  const auto own = dualSteps.first(numberOfWeights);
  std::vector<Steps> all(count, {{steps.primal, {own.begin(), own.end()}}, Relaxation});
  if (endsSpan)
    all.back().relaxation = 1;
  if (!m_Terms)
  {
    m_Sweep.Iterate(all, GetImageTerms(), nullptr);
    return;
  }
  for (const Steps& next : all)
  {
    m_Sweep.Iterate({&next, 1}, GetImageTerms(), &m_Terms->GetExtrapolated());
    m_Terms->Step(dualSteps.subspan(numberOfWeights), next.relaxation);
  }
}

double PrimalDual::GetLag(const Movement& movement) const
{
  const double share =
      static_cast<double>(m_Problem.activeVoxels) / static_cast<double>(m_Problem.grid.GetNumberOfVoxels());
  return movement.worstSlice * std::sqrt(share) / 2;
}

void PrimalDual::Assess(const Movement& movement, int span, Summary& summary)
{
  const PerBlock& moved = movement.blocks;
  const Index rowStep =
      std::max<Index>(1, std::min(m_Problem.activeVoxels / GapSample, m_Problem.grid.GetNumberOfRows() / 96));
  const GapParts parts = m_Sweep.MeasureGap(GetImageTerms(), rowStep);
  const double scale = static_cast<double>(m_Problem.activeVoxels) * m_Problem.components * Square(m_Problem.unit);

  // The plain gap is infinite as long as D* v + K* lambda is not zero. Confining each block to a ball makes it finite:
  // the residual then costs its norm times the radius. Bredies and Holler take an a-priori ball about zero; this one
  // lies about the iterate, and is as large as the block would travel in as many iterations again.
  const double extent = static_cast<double>(summary.iterations) / span;
  const double proper = std::abs(parts.alignment) + parts.pointwise + (m_Terms ? m_Terms->MeasureGap(m_Sweep) : 0);
  double confinement = 0;
  for (std::size_t block = 0; block < moved.primal.size(); ++block)
    confinement += parts.residuals[block] * moved.primal[block] * extent;
  summary.gap = (proper + confinement) / scale;

  // For a strongly convex data term sqrt(2 gap) bounds the distance, but it is 3 to 100 times too large: the gap falls
  // with the first power of the error in flat regions. These factors were fitted to the true distances in runs on
  // brain, photograph and piecewise affine images. The image's own pace covers slow drifts that the gap hardly sees.
  summary.distance = std::sqrt(
      (Square(0.016) * proper + Square(0.08) * confinement + Square(0.17 * moved.primal[0] * extent)) / scale);

  // A strong flat edge converges later than the rest, and an average would hide it. One slice may be twice as far off.
  summary.distance = std::max(summary.distance, 0.3 * GetLag(movement) * extent / std::sqrt(scale));
}

Summary PrimalDual::Solve(const std::vector<double>& weights, const SolverOptions& options)
{
  m_Sweep.SetWeights(weights);
  StepController controller = MakeStepController(weights);
  MeasureMovement();

  Summary summary;
  summary.weights = weights;
  summary.stopReason = StopReason::IterationLimit;
  const Index values = m_Problem.grid.GetNumberOfVoxels() * m_Problem.components;
  const int batch = 2 * static_cast<int>(std::clamp<Index>(WorkPerReport / values, 1, 50));
  double expected = options.tolerance > 0 ? std::min(50, options.maximumIterations) : options.maximumIterations;
  double fraction = 0;
  while (summary.iterations < options.maximumIterations)
  {
    int span = StepController::GetSpan(summary.iterations);
    if (options.tolerance > 0 && summary.iterations >= FewestIterations)
    {
      // Look again when the tolerance should be met, but not so soon that the movement is mostly swinging.
      const double remaining = std::max(expected - summary.iterations, std::max(4.0, 0.4 * span));
      span = static_cast<int>(std::min<double>(span, 2 * std::ceil(remaining / 2)));
    }
    span = std::min(span, options.maximumIterations - summary.iterations);

    const PerBlock steps = controller.GetSteps();
    for (int left = span; left > 0; left -= batch)
    {
      const int count = std::min(batch, left);
      Iterate(steps, weights.size(), count, count == left);
      summary.iterations += count;
      fraction = std::max(fraction, std::min(summary.iterations / expected, 0.99));
      if (options.observer)
        options.observer({summary.iterations, fraction});
    }

    Movement moved = MeasureMovement();
    const bool mayStop = options.tolerance > 0 && summary.iterations >= FewestIterations;
    if (mayStop || summary.iterations == options.maximumIterations)
      Assess(moved, span, summary);
    if (mayStop)
    {
      if (summary.distance <= options.tolerance)
      {
        summary.stopReason = StopReason::Converged;
        break;
      }
      expected = std::min<double>(PredictIterations(summary, options.tolerance), options.maximumIterations);
    }
    // Where one slice lags, the auxiliary fields' steps should suit that slice rather than the settled rest.
    if (std::vector<double>& primal = moved.blocks.primal; GetLag(moved) > primal[0] && primal[0] > 0)
      for (std::size_t block = 1; block < primal.size(); ++block)
        primal[block] *= GetLag(moved) / primal[0];
    controller.Adapt(moved.blocks, summary.iterations, span);
  }
  return summary;
}

} // namespace hotv::detail
