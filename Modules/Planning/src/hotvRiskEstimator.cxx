#include "detail/hotvRiskEstimator.h"

#include "detail/hotvMessages.h"
#include "detail/hotvRiskRecord.h"
#include "detail/hotvStatistics.h"
#include "hotvError.h"

#include <cmath>

namespace hotv::detail
{
namespace
{

constexpr float Perturbation = 0.1F;

SolverOptions Relax(SolverOptions options, const RiskEstimator::Trial& trial)
{
  options.tolerance = trial.tolerance;
  options.maximumIterations = trial.iterations;
  return options;
}

} // namespace

void RequireSearchMemory(const ModelPlan& plan, const Task& task, const Field& start, int copies)
{
  const SolverOptions& options = plan.options.solver;
  const Index data = std::ssize(task.data.GetValues());
  const Index bytes = copies * Minimizer::EstimateMemory(plan, start.GetGrid(), start.GetNumberOfComponents(),
                                                         task.forward != nullptr ? data : 0, options.threads) +
                      6 * data * Index{sizeof(float)};
  if (options.maximumSearchMemory > 0 && bytes > options.maximumSearchMemory)
    throw Error("the search for automatic weights needs " + DescribeBytes(bytes - options.maximumSearchMemory) +
                " more memory than it may take; allow more, or give the weights");
}

RiskEstimator::RiskEstimator(const ModelPlan& plan, Trial trial, Field probe)
    : m_Plan(plan), m_Trial(std::move(trial)), m_Options(Relax(plan.options.solver, m_Trial)),
      m_Weights(m_Trial.task.dataWeights), m_Probe(std::move(probe)), m_Perturbed(m_Trial.task)
{
  RequireSearchMemory(plan, m_Trial.task, m_Trial.start, 2);
  const bool isPoisson = plan.data.noise == NoiseType::Poisson;
  for (int c = 0; c < m_Probe.GetNumberOfComponents(); ++c)
    for (Index i = 0; i < m_Probe.GetGrid().GetNumberOfVoxels(); ++i)
    {
      float& value = m_Perturbed.data.GetComponent(c)[i];
      float& noise = m_Probe.GetComponent(c)[i];
      const double level = isPoisson ? std::sqrt(plan.poissonGain * std::max(value, 0.0F)) : plan.data.level;
      noise *= GetWeight(i) > 0 ? static_cast<float>(level / std::sqrt(GetWeight(i))) : 0;
      if (isPoisson && value >= 0)
        noise = std::max(noise, -0.99F * value / Perturbation);
      value += Perturbation * noise;
    }
  m_Minimizer.emplace(plan, m_Trial.task, m_Trial.start, m_Options);
  if (m_Trial.task.forward == nullptr)
    std::ranges::transform(m_Trial.start.GetValues(), m_Probe.GetValues(), m_Trial.start.GetComponent(0),
                           [](float value, float noise) { return value + Perturbation * noise; });
  m_Twin.emplace(plan, m_Perturbed, m_Trial.start, m_Options);
  m_Probe = Judge(std::move(m_Probe), nullptr);
  m_Trial.start = {};
}

RiskEstimator::RiskEstimator(const ModelPlan& plan, Trial trial)
    : m_Plan(plan), m_Trial(std::move(trial)), m_Options(Relax(plan.options.solver, m_Trial)),
      m_Weights(m_Trial.task.dataWeights)
{
  RequireSearchMemory(plan, m_Trial.task, m_Trial.start, 1);
  Field& weights = m_Trial.task.dataWeights = Field(m_Trial.task.data.GetGrid());
  for (Index i = 0; i < std::ssize(m_Trial.counted); ++i)
    weights.GetComponent(0)[i] = m_Trial.counted[i] != 0 ? 0 : GetWeight(i);
  if (m_Trial.task.forward == nullptr)
    FillHoles(m_Trial.start, weights);
  m_Minimizer.emplace(plan, m_Trial.task, m_Trial.start, m_Options);
  m_Trial.start = {};
}

Field RiskEstimator::Judge(Field error, const Field* from) const
{
  const double level = m_Plan.data.level > 0 ? m_Plan.data.level : 1 / m_Plan.data.curvature;
  for (int c = 0; c < error.GetNumberOfComponents(); ++c)
    for (Index i = 0; i < std::ssize(m_Trial.counted); ++i)
    {
      float& value = error.GetComponent(c)[i];
      value -= from != nullptr ? from->GetComponent(c)[i] : 0;
      value *= m_Trial.counted[i] != 0 ? std::sqrt(GetWeight(i)) / static_cast<float>(level) : 0;
    }
  if (m_Trial.view)
    m_Trial.view(error);
  return error;
}

double RiskEstimator::CountValues() const
{
  return static_cast<double>(
      std::max<Index>(1, std::ranges::count(m_Trial.counted, 1) * m_Trial.task.data.GetNumberOfComponents()));
}

double RiskEstimator::Evaluate(const std::vector<double>& weights)
{
  return Measure(weights, &RiskEstimator::MeasureRisk);
}

double RiskEstimator::EstimateNoiseLevel(const std::vector<double>& weights)
{
  return Measure(weights, &RiskEstimator::MeasureNoiseLevel);
}

double RiskEstimator::DistrustWeakerThan(const std::vector<double>& weights, double factor)
{
  m_TrustedDivergence = Measure(weights, &RiskEstimator::MeasureDivergence);
  m_Distrust = factor;
  return 2 * m_TrustedDivergence / CountValues();
}

double RiskEstimator::MeasureDivergenceAt(const Field& predicted) const
{
  return Dot(m_Probe, Judge(m_Twin.value().Predict(), &predicted)) / Perturbation;
}

double RiskEstimator::MeasureResult(const std::vector<double>& weights,
                                    const std::function<double(const Field&)>& figure)
{
  return Measure(weights,
                 [&](const RiskEstimator&)
                 {
                   Field image = m_Trial.task.data;
                   m_Minimizer->GetImage(image);
                   return figure(image);
                 });
}

double RiskEstimator::MeasureResultNoise(const std::vector<double>& weights)
{
  return Measure(weights, &RiskEstimator::MeasureResponse);
}

double RiskEstimator::MeasureResponse() const
{
  Field image(m_Probe.GetGrid(), m_Probe.GetNumberOfComponents());
  Field perturbed = image;
  m_Minimizer->GetImage(image);
  m_Twin.value().GetImage(perturbed);
  AddScaled(image, -1, perturbed);
  ClearOutside(image, m_Trial.counted);
  return std::sqrt(Dot(image, image) / CountValues()) / Perturbation;
}

double RiskEstimator::Measure(const std::vector<double>& weights,
                              const std::function<double(const RiskEstimator&)>& figure)
{
  const auto compute = [&]
  {
    m_Minimizer->Solve(weights, m_Options, m_Twin ? &*m_Twin : nullptr);
    return figure(*this);
  };
  RiskRecord* record = m_Plan.options.solver.riskRecord.get();
  return record != nullptr ? record->Recall(weights, compute) : compute();
}

double RiskEstimator::MeasureRisk() const
{
  const Field predicted = m_Minimizer->Predict();
  const Field removed = Judge(predicted, &m_Trial.task.data);
  double sum = 0;
  if (m_Twin)
  {
    const double divergence = MeasureDivergenceAt(predicted);
    sum = Dot(removed, removed) + 2 * divergence - Dot(m_Probe, m_Probe) +
          2 * (m_Distrust - 1) * std::max(0.0, divergence - m_TrustedDivergence);
  }
  else if (m_Plan.data.noise == NoiseType::Impulse)
    for (const float value : removed.GetValues())
      sum += std::abs(value);
  else
    sum = Dot(removed, removed);
  return sum / CountValues();
}

double RiskEstimator::MeasureNoiseLevel() const
{
  const Field predicted = m_Minimizer->Predict();
  std::array<double, 2> squares{};
  std::array<double, 2> counts{};
  for (int c = 0; c < predicted.GetNumberOfComponents(); ++c)
    for (Index i = 0; i < std::ssize(m_Trial.counted); ++i)
    {
      const double error = predicted.GetComponent(c)[i] - m_Trial.task.data.GetComponent(c)[i];
      squares[m_Trial.counted[i] != 0 ? 1 : 0] += GetWeight(i) * error * error;
      counts[m_Trial.counted[i] != 0 ? 1 : 0] += GetWeight(i) > 0 ? 1 : 0;
    }
  return std::pow(squares[0] / std::max(1.0, counts[0]) * squares[1] / std::max(1.0, counts[1]), 0.25);
}

} // namespace hotv::detail
