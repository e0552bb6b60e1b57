#include "detail/hotvSolver.h"

#include "detail/hotvJointTerm.h"
#include "detail/hotvThreads.h"
#include "hotvCoupledTerms.h"
#include "hotvStepController.h"

#include <algorithm>
#include <cmath>
#include <limits>

namespace hotv::detail
{
namespace
{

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

/** This many iterations should bring the distance to the tolerance. */
double PredictIterations(const Summary& summary, double tolerance)
{
  return summary.iterations * std::pow(summary.distance / tolerance, 1 / fitted::ConvergenceOrder);
}

} // namespace

Solver::Solver(Sweep& sweep, Problem problem, const SolverOptions& options)
    : m_Sweep(sweep), m_Problem(std::move(problem)),
      m_Algorithm(options.algorithm == Algorithm::Automatic ? Algorithm::PrimalDual : options.algorithm),
      m_Kind(Classify(m_Problem)), m_Constants(GetStepConstants(m_Kind))
{
  if (m_Problem.activeVoxels == 0)
    m_Problem.activeVoxels = m_Problem.grid.GetNumberOfVoxels();
  if (m_Algorithm != Algorithm::PrimalDual && m_Problem.pointwise != nullptr)
    m_Problem.terms.push_back({nullptr, std::exchange(m_Problem.pointwise, nullptr)});
  m_Curvature = m_Problem.pointwise != nullptr ? m_Problem.pointwise->GetCurvature() : 0;
  for (Problem::Term& term : m_Problem.terms)
  {
    if (term.norm == 0)
      term.norm = term.forward != nullptr ? term.forward->GetNorm() : 1;
    m_Curvature = std::max(m_Curvature, term.preconditioned != nullptr ? term.preconditioned->GetCurvature()
                                                                       : term.data->GetCurvature() * Square(term.norm));
  }
  if (m_Problem.restsOutside && (m_Algorithm == Algorithm::PrimalDual || m_Problem.joint != nullptr))
    sweep.SkipOutside();
  if (HasMetric(options) && m_Problem.joint == nullptr)
    m_Metric = std::make_unique<ImageMetric>(sweep, m_Problem, options.threads);
  if (!m_Problem.terms.empty())
    m_Terms = std::make_unique<CoupledTerms>(m_Problem, m_Metric.get(), options.threads);
}

Solver::~Solver() = default;

bool Solver::HasMetric(const SolverOptions& options)
{
  return (options.algorithm == Algorithm::ADMM || options.algorithm == Algorithm::DouglasRachford) &&
         options.preconditioner == Preconditioner::Fourier;
}

Index Solver::EstimateMemory(const Grid& grid, int components, Index measurements, bool hasPointwise,
                             int numberOfWeights, const SolverOptions& options)
{
  const Index values = grid.GetNumberOfVoxels() * components;
  const bool splits = options.algorithm == Algorithm::ADMM || options.algorithm == Algorithm::DouglasRachford;
  const Index duals = measurements + (splits && hasPointwise ? values : 0);
  return (duals > 0 ? 3 * (values + duals) + measurements : 0) * Index{sizeof(float)} +
         (HasMetric(options) ? ImageMetric::EstimateMemory(grid, numberOfWeights) : 0);
}

StepController Solver::MakeStepController(const std::vector<double>& weights) const
{
  std::vector<std::vector<double>> norms = m_Sweep.GetBlockNorms();
  std::vector<double> dualScales = weights;
  for (const Problem::Term& term : m_Problem.terms)
  {
    norms.emplace_back(norms[0].size())[0] = term.norm;
    dualScales.push_back(m_Constants.firstTerm * weights[0] * norms[0][0] /
                         term.norm); // at the solution, K* lambda balances D* v
  }
  const double imageStep = m_Constants.firstTravel == 0
                               ? fitted::FirstImageStep
                               : m_Constants.firstTravel * m_Problem.unit / (weights[0] * norms[0][0]);
  return {std::move(norms), dualScales, static_cast<int>(weights.size()), imageStep, m_Constants};
}

void Solver::PrepareForEdges(const std::vector<double>& weights, Solver* twin)
{
  using enum ProblemKind;
  const bool isFirst = !m_Controller;
  if ((m_Kind != SquaredDistance && m_Kind != LocalSteps) || m_Algorithm != Algorithm::PrimalDual ||
      !m_Sweep.FollowsEdges() || (!isFirst && twin == nullptr))
    return;
  const double ratio = weights[1] / weights[0];
  if (twin == nullptr)
  {
    m_Kind = ratio > fitted::LeastRatioForLocalSteps ? LocalSteps : FromGradient;
    for (const ProblemKind kind : {SquaredDistance, FromGradient, LocalSteps})
      if (StepTrial::Find(kind) != nullptr)
        m_Kind = kind;
  }
  else if (ratio > fitted::LeastRatioForLocalStepsOfTwins)
    m_Kind = LocalSteps;
  m_Constants = GetStepConstants(m_Kind);
  for (double* factor : {&m_Constants.pace, &m_Constants.confinement, &m_Constants.lag})
    *factor *= m_Kind == LocalSteps ? std::pow(ratio, fitted::CreepOrder) : 1;
  if (!isFirst || (m_Kind == SquaredDistance && twin == nullptr))
    return;
  for (const Solver* solver : {this, twin})
    if (solver != nullptr)
      solver->m_Sweep.StartAtEdges(fitted::EdgeThreshold * weights[0],
                                   std::pow(std::max(1.0, ratio), -fitted::EdgeShareOrder));
}

void Solver::AdaptLocalSteps(const std::vector<double>& weights, int iterations)
{
  const double growth = std::min(1 + iterations / fitted::ScaleGrowthIterations, fitted::LargestScaleGrowth);
  m_Sweep.AdaptLocalSteps({growth * fitted::ScaleOverFirstBlock / weights[0],
                           growth * fitted::ScaleOverSecondBlock * m_Sweep.GetBlockNorms()[1][1] / weights[1]},
                          iterations > 0 ? fitted::ScaleResponsiveness : 1);
}

Steps Solver::PrepareSpan(const StepController& controller)
{
  PerBlock steps = controller.GetSteps();
  const double proximity = m_Algorithm == Algorithm::DouglasRachford ? fitted::Proximity : 0;
  if (m_Metric)
    m_Metric->SetCoefficients(controller.GetImageCoefficients(), proximity / steps.primal[0]);
  if (m_Problem.joint != nullptr)
    m_Problem.joint->BeginSpan(controller.GetImageCoefficients(), proximity / steps.primal[0]);
  for (double& step : steps.primal)
    step /= 1 + proximity;
  if (m_Terms)
    m_Terms->Synchronize(m_Sweep);
  return {std::move(steps), fitted::Relaxation, controller.GetImageShare()};
}

ImageTerms Solver::GetImageTerms() const
{
  return {m_Problem.pointwise, m_Terms ? &m_Terms->GetForce() : nullptr};
}

Movement Solver::MeasureMovement()
{
  Movement moved = m_Sweep.MeasureMovement();
  if (!m_Terms)
    return moved;
  const Field& change = m_Terms->MeasureMovement(m_Sweep, moved.blocks.dual);
  if (m_Metric)
    moved.gains = m_Metric->MeasureGains(change);
  if (m_Problem.active != nullptr)
  {
    const std::uint8_t* counts = m_Problem.active->data();
    const Index voxels = std::ssize(*m_Problem.active);
    double sum = 0;
    for (int c = 0; c < change.GetNumberOfComponents(); ++c)
    {
      const float* values = change.GetComponent(c);
      const double scale = m_Problem.componentScales != nullptr ? (*m_Problem.componentScales)[c] : 1;
#pragma omp simd reduction(+ : sum)
      for (Index i = 0; i < voxels; ++i)
        sum += Square(scale * (values[i] * static_cast<float>(counts[i])));
    }
    moved.active = std::sqrt(sum);
    moved.worstSlice = 0;
  }
  return moved;
}

void Solver::Iterate(const Steps& steps, std::size_t numberOfWeights, int count, bool endsSpan)
{
  const std::span<const double> dualSteps(steps.sizes.dual);
  const auto own = dualSteps.first(numberOfWeights);
  std::vector<Steps> all(count, {{steps.sizes.primal, {own.begin(), own.end()}}, steps.relaxation, steps.imageShare});
  if (endsSpan)
    all.back().relaxation = 1;
  if (!m_Terms)
  {
    m_Sweep.Iterate(all, GetImageTerms(), nullptr);
    return;
  }
  for (const Steps& next : all)
    m_Terms->Iterate(m_Sweep, m_Problem.pointwise, next, dualSteps.subspan(numberOfWeights));
}

double Solver::GetLag(const Movement& movement) const
{
  const double share =
      static_cast<double>(m_Problem.activeVoxels) / static_cast<double>(m_Problem.grid.GetNumberOfVoxels());
  return movement.worstSlice * std::sqrt(share) / 2;
}

void Solver::Assess(const Movement& movement, int span, double tolerance, Summary& summary)
{
  const PerBlock& moved = movement.blocks;
  const double scale = static_cast<double>(m_Problem.activeVoxels) * m_Problem.components * Square(m_Problem.unit);
  const double extent = static_cast<double>(summary.iterations) / span;
  const double drift = m_Constants.pace * movement.active.value_or(moved.primal[0]) * extent;
  // Behind operators the gap costs several iterations, and is not needed while the image is still on its way.
  // Where the start's distance is not known, one unit is the least that a run which is cut very short should claim.
  const double least = m_Problem.startDistance > 0 ? m_Problem.startDistance / m_Problem.unit *
                                                         std::exp(-summary.iterations / m_Constants.startingIterations)
                                                   : (summary.iterations < FewestIterations ? 1.0 : 0.0);
  summary.distance = std::max(least, drift / std::sqrt(scale));
  if (m_Terms && summary.distance > tolerance)
    return;

  const Index rowStep =
      std::max<Index>(1, std::min(m_Problem.activeVoxels / GapSample, m_Problem.grid.GetNumberOfRows() / 96));
  const double termsGap = m_Terms ? m_Terms->MeasureGap(m_Sweep) : 0;
  const GapParts parts = m_Sweep.MeasureGap(GetImageTerms(), rowStep);

  // The plain gap is infinite as long as D* v + K* lambda is not zero. Confining each block to a ball makes it finite:
  // the residual then costs its norm times the radius. Bredies and Holler take an a-priori ball about zero; this one
  // lies about the iterate, and is as large as the block would travel in as many iterations again.
  const double proper = (std::abs(parts.alignment) + parts.pointwise + termsGap) / m_Curvature;
  double confinement = 0;
  for (std::size_t block = 0; block < moved.primal.size(); ++block)
    confinement += parts.residuals[block] * moved.primal[block] * extent / m_Curvature;
  summary.gap = (proper + confinement) / scale;

  // For a strongly convex data term sqrt(2 gap) bounds the distance, but it is 3 to 100 times too large: the gap falls
  // with the first power of the error in flat regions. These factors were fitted to the true distances in runs on
  // brain, photograph and piecewise affine images. The image's own pace covers slow drifts that the gap hardly sees.

  summary.distance = std::sqrt(
      (Square(fitted::DistanceOverProperGap) * proper + Square(m_Constants.confinement) * confinement + Square(drift)) /
      scale);

  // A strong flat edge converges later than the rest, and an average would hide it. One slice may be twice as far off.
  summary.distance =
      std::max({summary.distance, least, m_Constants.lag * GetLag(movement) * extent / std::sqrt(scale)});
}

void Solver::Adapt(StepController& controller, Movement moved, int iterations, int span) const
{
  // Where one slice lags, the auxiliary fields' steps should suit that slice rather than the settled rest.
  if (std::vector<double>& primal = moved.blocks.primal;
      m_Kind != ProblemKind::LocalSteps && GetLag(moved) > primal[0] && primal[0] > 0)
    for (std::size_t block = 1; block < primal.size(); ++block)
      primal[block] *= GetLag(moved) / primal[0];

  controller.Adapt(moved.blocks, iterations, span);
  controller.AdaptImageNorms(moved.gains);
}

Summary Solver::Solve(const std::vector<double>& weights, const SolverOptions& options, Solver* twin)
{
  m_Sweep.SetWeights(weights);
  if (twin != nullptr)
    twin->m_Sweep.SetWeights(weights);
  PrepareForEdges(weights, twin);
  if (!m_Controller || !m_Problem.keepsSteps)
    m_Controller = std::make_unique<StepController>(MakeStepController(weights));
  StepController& controller = *m_Controller;
  MeasureMovement();

  Summary summary;
  summary.algorithm = m_Algorithm;
  summary.weights = weights;
  summary.stopReason = StopReason::IterationLimit;
  const Index values = m_Problem.grid.GetNumberOfVoxels() * m_Problem.components;
  const int batch = 2 * static_cast<int>(std::clamp<Index>(WorkPerReport / values, 1, 50));
  double expected = options.tolerance > 0 ? std::min(50, options.maximumIterations) : options.maximumIterations;
  double fraction = 0;
  Progress measured;
  for (int look = 0; summary.iterations < options.maximumIterations; ++look)
  {
    // Scales that followed the state more closely would feed on its swinging.
    if (m_Kind == ProblemKind::LocalSteps && look % 2 == 0)
    {
      AdaptLocalSteps(weights, summary.iterations);
      if (twin != nullptr)
        twin->m_Sweep.ShareLocalSteps(m_Sweep);
    }
    int span = StepController::GetSpan(summary.iterations);
    if (options.tolerance > 0 && summary.iterations >= FewestIterations)
    {
      // Look again when the tolerance should be met, but not so soon that the movement is mostly swinging.
      const double remaining = std::max(expected - summary.iterations, std::max(4.0, 0.4 * span));
      span = static_cast<int>(std::min<double>(span, 2 * std::ceil(remaining / 2)));
    }
    span = std::min(span, options.maximumIterations - summary.iterations);

    if (m_Constants.schedule > 0)
      controller.SetDualStep(weights.size(), m_Constants.schedule / (summary.iterations + fitted::ScheduleDelay));
    const Steps steps = PrepareSpan(controller);
    if (twin != nullptr)
      twin->PrepareSpan(controller);
    for (int left = span; left > 0; left -= batch)
    {
      const int count = std::min(batch, left);
      // Twins are small. Two threads that take one each need not wait for one another in every iteration. But they
      // share their operators, which serve one thread at a time.
      const auto iterate = [&](Index n)
      { (n == 0 ? this : twin)->Iterate(steps, weights.size(), count, count == left); };
      if (twin != nullptr)
        ParallelFor(2, !m_Terms && ResolveThreads(options.threads) == 2 ? 2 : 1, iterate);
      else
        iterate(0);
      summary.iterations += count;
      fraction = std::max(fraction, std::min(summary.iterations / expected, 0.99));
      if (options.observer)
        options.observer({summary.iterations, fraction, measured.gap, measured.distance});
    }

    const Movement moved = MeasureMovement();
    const bool mayStop = options.tolerance > 0 && summary.iterations >= FewestIterations;
    const bool isLast = summary.iterations == options.maximumIterations;
    if (mayStop || isLast)
      Assess(moved, span, isLast ? std::numeric_limits<double>::infinity() : options.tolerance, summary);
    if (mayStop)
    {
      measured.distance = summary.distance;
      if (summary.gap > 0)
        measured.gap = summary.gap;
      if (summary.distance <= options.tolerance)
      {
        summary.stopReason = StopReason::Converged;
        break;
      }
      expected = std::min<double>(PredictIterations(summary, options.tolerance), options.maximumIterations);
    }
    Adapt(controller, moved, summary.iterations, span);
  }
  if (const StepTrial* trial = StepTrial::Find(m_Kind))
    trial->GetObserver()(m_Problem, m_Sweep, summary.iterations);
  return summary;
}

} // namespace hotv::detail
