#include "detail/hotvMinimizer.h"

#include "detail/hotvGaussianDataTerm.h"

#include <tuple>

namespace hotv::detail
{

Minimizer::Minimizer(const ModelPlan& plan, const Task& task, const Field& start, const SolverOptions& options)
    : m_Plan(plan), m_Task(task), m_Grid(start.GetGrid()), m_Components(start.GetNumberOfComponents())
{
  if (plan.data.noise == NoiseType::Poisson)
    RefuseNegativeCounts(task.data, [weights = task.dataWeights.GetValues()](Index voxel)
                         { return weights.empty() || weights[voxel] > 0; });
  Problem problem{m_Grid, m_Components, nullptr, {}, plan.unit};
  if (task.forward != nullptr)
  {
    NoiseDataTerm::Settings unbounded = plan.data;
    unbounded.bounds = {};
    m_Measured = std::make_unique<NoiseDataTerm>(task.data, task.dataWeights, unbounded);
    problem.terms.push_back({task.forward, m_Measured.get(), task.norm});
    if (!plan.data.bounds.IsOpen())
      m_Pointwise =
          std::make_unique<BoundsTerm>(plan.data.bounds, m_Components, plan.data.curvature * task.norm * task.norm);
  }
  else if (plan.data.noise == NoiseType::Gaussian && plan.data.bounds.IsOpen() &&
           task.dataWeights.GetNumberOfComponents() == 0)
    m_Pointwise = std::make_unique<GaussianDataTerm>(task.data);
  else
    m_Pointwise = std::make_unique<NoiseDataTerm>(task.data, task.dataWeights, plan.data);
  problem.pointwise = m_Pointwise.get();
  problem.restsOutside = task.forward == nullptr && m_Pointwise->GetQuadraticTarget() != nullptr;
  problem.hasParts = !plan.regularizer->GetPartNames().empty();
  problem.active = task.active.empty() ? nullptr : &task.active;
  problem.activeVoxels =
      m_Grid.GetNumberOfVoxels() - std::ranges::count(task.active.empty() ? task.domain : task.active, 0);

  const bool isSelfGuided = task.guide.GetNumberOfComponents() == 0;
  m_Sweep = plan.regularizer->MakeSweep({plan.ApplyTimeCost(m_Grid), m_Components, &task.domain, options.threads, false,
                                         isSelfGuided ? &start : &task.guide, isSelfGuided,
                                         task.strengths.GetNumberOfComponents() > 0 ? &task.strengths : nullptr,
                                         task.allowsHalfDuals});
  m_Sweep->SetImage(start);
  m_Solver = std::make_unique<Solver>(*m_Sweep, std::move(problem), plan.GetSolverOptions(options));
}

Index Minimizer::EstimateMemory(const ModelPlan& plan, const Grid& grid, int components, Index measurements,
                                int threads)
{
  const Mask any; // a voxel that is not finite makes a mask where there was none
  const Index boundsDuals = measurements > 0 && !plan.data.bounds.IsOpen() ? grid.GetNumberOfVoxels() * components : 0;
  return plan.regularizer->EstimateMemory({grid, components, &any, threads}) +
         Solver::EstimateMemory(grid, components, measurements, measurements == 0 || boundsDuals > 0,
                                static_cast<int>(plan.weights.size()), plan.GetSolverOptions(plan.options.solver));
}

Summary Minimizer::Solve(const std::vector<double>& weights, const SolverOptions& options, Minimizer* twin)
{
  const Summary solved = m_Solver->Solve(weights, options, twin != nullptr ? twin->m_Solver.get() : nullptr);
  Summary summary = m_Plan.MakeSummary();
  std::tie(summary.weights, summary.algorithm, summary.iterations, summary.gap, summary.distance, summary.stopReason) =
      std::tie(solved.weights, solved.algorithm, solved.iterations, solved.gap, solved.distance, solved.stopReason);
  return summary;
}

void Minimizer::GetImage(Field& image, std::vector<Field>* parts) const
{
  // A step of zero projects onto the constraints, which the splitting methods meet only in the limit.
  Field copy;
  const bool projects = m_Pointwise && m_Pointwise->GetQuadraticTarget() == nullptr;
  Field& result = (&image == &m_Task.data && projects) ? copy = image : image;
  m_Sweep->GetImage(result);
  if (projects)
    m_Pointwise->Prox({result.GetComponent(0), m_Grid.GetNumberOfVoxels(), 0, m_Grid.GetNumberOfVoxels()}, 0);
  if (&result != &image)
    image = std::move(copy);
  if (parts != nullptr)
    *parts = m_Sweep->GetParts(image);
}

Field Minimizer::Predict() const
{
  Field predicted(m_Grid, m_Components);
  m_Sweep->GetImage(predicted);
  if (m_Task.forward != nullptr)
  {
    const Field image = std::exchange(predicted, m_Task.forward->MakeRange());
    m_Task.forward->Forward(image, predicted);
  }
  if (const auto level = static_cast<float>(m_Plan.data.level); m_Plan.data.noise == NoiseType::Rician)
    for (float& value : predicted.GetValues())
      value = level * GetRicianMean(value / level);
  return predicted;
}

} // namespace hotv::detail
