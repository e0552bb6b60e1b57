#include "hotvTensorMinimizer.h"

namespace hotv::detail
{
namespace
{

constexpr float Perturbation = 0.1F;

Problem MakeProblem(const ModelPlan& plan, const Grid& grid, const Mask& mask, const DataTerm& term)
{
  Problem problem{grid, 6, &term, {}, plan.unit, std::ranges::count(mask, 1)};
  problem.hasParts = !plan.regularizer->GetPartNames().empty();
  problem.kind = ProblemKind::Tensors;
  problem.restsOutside = true;
  return problem;
}

} // namespace

TensorMinimizer::TensorMinimizer(const ModelPlan& plan, const Mask& mask, const Field& start,
                                 const SolverOptions& options, bool allowsHalfDuals)
    : m_Mask(mask), m_Threads(options.threads), m_Tensors(start),
      m_Sweep(plan.regularizer->MakeSweep({.grid = start.GetGrid(),
                                           .channels = 6,
                                           .mask = &mask,
                                           .threads = options.threads,
                                           .allowsHalfDuals = allowsHalfDuals})),
      m_Solver(*m_Sweep, MakeProblem(plan, start.GetGrid(), mask, m_Term), plan.GetSolverOptions(options))
{
  m_Sweep->SetImage(start);
}

Summary TensorMinimizer::Solve(const std::vector<double>& weights, const SolverOptions& options, TensorMinimizer* twin)
{
  Summary summary = m_Solver.Solve(weights, options, twin != nullptr ? &twin->m_Solver : nullptr);
  m_Sweep->GetImage(m_Tensors);
  if (twin != nullptr)
    twin->m_Sweep->GetImage(twin->m_Tensors);
  return summary;
}

void TensorMinimizer::AddBackResidual()
{
  ForInside(m_Mask, m_Threads,
            [&](Index i)
            {
              const Vector6 pull = Load(m_Quadratic.pull, i);
              Store(2 * pull - m_Quadratic.GetCurvature(i) * Load(m_Tensors, i), m_Quadratic.pull, i);
            });
}

TensorRisk::TensorRisk(const ModelPlan& plan, const Mask& mask, const Mask& counted, const Field& start,
                       const Quadratic& data, Field probe, bool debias)
    : m_Counted(counted), m_Unit(plan.unit), m_Options(plan.options.solver), m_Pull(data.pull),
      m_Probe(std::move(probe)), m_Debias(debias), m_Minimizer(plan, mask, start, m_Options),
      m_Twin(plan, mask, start, m_Options)
{
  m_Options.tolerance = 0;
  m_Options.maximumIterations = 20; // each trial starts from the last
  m_Minimizer.GetQuadratic() = m_Twin.GetQuadratic() = data;
}

double TensorRisk::Evaluate(const std::vector<double>& weights)
{
  m_Minimizer.GetQuadratic().pull = m_Pull;
  std::ranges::transform(m_Pull.GetValues(), m_Probe.GetValues(), m_Twin.GetQuadratic().pull.GetComponent(0),
                         [](float pull, float probe) { return pull + Perturbation * probe; });
  m_Minimizer.Solve(weights, m_Options, &m_Twin);
  if (m_Debias)
  {
    m_Minimizer.AddBackResidual();
    m_Twin.AddBackResidual();
    m_Minimizer.Solve(weights, m_Options, &m_Twin);
  }
  double risk = 0;
  for (Index i = 0; i < std::ssize(m_Counted); ++i)
    if (m_Counted[i] != 0)
    {
      const Vector6 tensor = Load(m_Minimizer.GetTensors(), i);
      risk += tensor.dot(m_Minimizer.GetQuadratic().GetCurvature(i) * tensor - 2 * Load(m_Pull, i)) +
              2 * Load(m_Probe, i).dot(Load(m_Twin.GetTensors(), i) - tensor) / Perturbation;
    }
  // A thousandth of the noise's variance is not worth a further trial, and the search ignores a tenth of that.
  return risk / (10 * 6 * m_Unit * m_Unit * static_cast<double>(std::max<Index>(1, std::ranges::count(m_Counted, 1))));
}

} // namespace hotv::detail
