#include "detail/hotvSolver.h"

#include "detail/hotvJointTerm.h"
#include "detail/hotvThreads.h"
#include "hotvCoupledTerms.h"
#include "hotvPairController.h"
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

ProblemKind ChooseKind(const Problem& problem, const Sweep& sweep, Algorithm algorithm)
{
  const ProblemKind kind = Classify(problem);
  const bool canPair = kind == ProblemKind::SquaredDistance && algorithm == Algorithm::PrimalDual &&
                       problem.terms.empty() && sweep.CanPair();
  return canPair && StepTrial::Find(kind) == nullptr ? ProblemKind::Paired : kind;
}

} // namespace

Solver::Solver(Sweep& sweep, Problem problem, const SolverOptions& options)
    : m_Sweep(sweep), m_Problem(std::move(problem)),
      m_Algorithm(options.algorithm == Algorithm::Automatic ? Algorithm::PrimalDual : options.algorithm),
      m_Kind(ChooseKind(m_Problem, sweep, m_Algorithm)), m_Constants(GetStepConstants(m_Kind)),
      m_NumberOfWeights(sweep.GetBlockNorms().size())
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

void Solver::Begin(const std::vector<double>& weights, Solver* twin)
{
  m_Sweep.SetWeights(weights);
  if (twin != nullptr)
    twin->m_Sweep.SetWeights(weights);
  if (m_Kind != ProblemKind::Paired)
  {
    if (!m_Controller || !m_Problem.keepsSteps)
      m_Controller = std::make_unique<StepController>(MakeStepController(weights));
    return;
  }
  const bool isFresh = !m_Pairs;
  m_Pairs = std::make_unique<PairController>(m_Sweep.GetBlockNorms(), weights, isFresh, m_Constants);
  for (const Solver* solver : {this, twin})
    if (isFresh && solver != nullptr)
      m_Pairs->Start(solver->m_Sweep);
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
  return {std::move(steps), fitted::Relaxation};
}

std::vector<Steps> Solver::PlanSpan(int look, int iterations, int span, bool isLast, Solver* twin)
{
  std::vector<Steps> steps;
  if (m_Pairs)
  {
    if (PairController::RenewsLocalSteps(look))
      m_Pairs->AdaptLocalSteps(m_Sweep, iterations);
    if (twin != nullptr)
      twin->m_Sweep.ShareLocalSteps(m_Sweep);
    for (int n = 0; n < span; ++n)
      steps.push_back(m_Pairs->GetSteps(iterations + n));
    if (iterations + span < FewestIterations && !isLast)
      return steps;
  }
  else
  {
    if (m_Constants.schedule > 0)
      m_Controller->SetDualStep(m_NumberOfWeights, m_Constants.schedule / (iterations + fitted::ScheduleDelay));
    steps.assign(span, PrepareSpan(*m_Controller));
    if (twin != nullptr)
      twin->PrepareSpan(*m_Controller);
  }
  steps.back().relaxation = 1;
  return steps;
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

void Solver::Iterate(std::span<const Steps> steps)
{
  if (!m_Terms)
  {
    m_Sweep.Iterate(steps, GetImageTerms(), nullptr);
    return;
  }
  for (const Steps& next : steps)
  {
    Steps own = next;
    own.sizes.dual.resize(m_NumberOfWeights);
    m_Terms->Iterate(m_Sweep, m_Problem.pointwise, own, std::span(next.sizes.dual).subspan(m_NumberOfWeights));
  }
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
  const double creep = m_Pairs ? m_Pairs->GetCreep() : 1;
  const double drift = creep * m_Constants.pace * movement.active.value_or(moved.primal[0]) * extent;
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

  summary.distance = std::sqrt((Square(fitted::DistanceOverProperGap) * proper +
                                Square(creep * m_Constants.confinement) * confinement + Square(drift)) /
                               scale);

  // A strong flat edge converges later than the rest, and an average would hide it. One slice may be twice as far off.
  summary.distance =
      std::max({summary.distance, least, creep * m_Constants.lag * GetLag(movement) * extent / std::sqrt(scale)});
}

void Solver::Adapt(Movement moved, int iterations, int span)
{
  if (m_Pairs)
  {
    m_Pairs->Adapt(moved.blocks, iterations);
    return;
  }
  // Where one slice lags, the auxiliary fields' steps should suit that slice rather than the settled rest.
  if (std::vector<double>& primal = moved.blocks.primal; GetLag(moved) > primal[0] && primal[0] > 0)
    for (std::size_t block = 1; block < primal.size(); ++block)
      primal[block] *= GetLag(moved) / primal[0];

  m_Controller->Adapt(moved.blocks, iterations, span);
  m_Controller->AdaptImageNorms(moved.gains);
}

Summary Solver::Solve(const std::vector<double>& weights, const SolverOptions& options, Solver* twin)
{
  Begin(weights, twin);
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
    int span = StepController::GetSpan(summary.iterations);
    if (options.tolerance > 0 && summary.iterations >= FewestIterations)
    {
      // Look again when the tolerance should be met, but not so soon that the movement is mostly swinging.
      const double remaining = std::max(expected - summary.iterations, std::max(4.0, 0.4 * span));
      // Paired steps need so few spans that a last one which is longer than it has to be would count.
      const double spans = m_Pairs && remaining > span && remaining < 2 * span ? 2 : 1;
      span = static_cast<int>(std::min<double>(span, 2 * std::ceil(remaining / spans / 2)));
    }
    span = std::min(span, options.maximumIterations - summary.iterations);

    const bool isLast = summary.iterations + span == options.maximumIterations;
    const std::vector<Steps> steps = PlanSpan(look, summary.iterations, span, isLast, twin);
    for (int left = span; left > 0; left -= batch)
    {
      const int count = std::min(batch, left);
      // Twins are small. Two threads that take one each need not wait for one another in every iteration. But they
      // share their operators, which serve one thread at a time.
      const auto iterate = [&](Index n)
      { (n == 0 ? this : twin)->Iterate(std::span(steps).subspan(span - left, count)); };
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
    Adapt(moved, summary.iterations, span);
  }
  if (const StepTrial* trial = StepTrial::Find(m_Kind))
    trial->GetObserver()(m_Problem, m_Sweep, summary.iterations);
  return summary;
}

} // namespace hotv::detail
