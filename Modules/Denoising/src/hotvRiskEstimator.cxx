#include "hotvRiskEstimator.h"

#include "hotvError.h"
#include "hotvFilterSupport.h"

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

void RequireMemory(const ModelPlan& plan, const RiskEstimator::Trial& trial, int copies)
{
  const SolverOptions& options = plan.options.solver;
  const Index data = std::ssize(trial.task.data.GetValues());
  const Index bytes =
      copies * Minimizer::EstimateMemory(plan, trial.start.GetGrid(), trial.start.GetNumberOfComponents(),
                                         trial.task.forward != nullptr ? data : 0, options.threads) +
      6 * data * Index{sizeof(float)};
  if (options.maximumSearchMemory > 0 && bytes > options.maximumSearchMemory)
    throw Error("the search for automatic weights needs " + DescribeBytes(bytes - options.maximumSearchMemory) +
                " more memory than it may take; allow more, or give the weights");
}

} // namespace

RiskEstimator::RiskEstimator(const ModelPlan& plan, Trial trial, Field probe)
    : m_Plan(plan), m_Trial(std::move(trial)), m_Options(Relax(plan.options.solver, m_Trial)),
      m_Weights(m_Trial.task.dataWeights), m_Probe(std::move(probe)), m_Perturbed(m_Trial.task)
{
  RequireMemory(plan, m_Trial, 2);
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
  m_Trial.start = {};
}

RiskEstimator::RiskEstimator(const ModelPlan& plan, Trial trial)
    : m_Plan(plan), m_Trial(std::move(trial)), m_Options(Relax(plan.options.solver, m_Trial)),
      m_Weights(m_Trial.task.dataWeights)
{
  RequireMemory(plan, m_Trial, 1);
  Field& weights = m_Trial.task.dataWeights = Field(m_Trial.task.data.GetGrid());
  for (Index i = 0; i < std::ssize(m_Trial.counted); ++i)
    weights.GetComponent(0)[i] = m_Trial.counted[i] != 0 ? 0 : GetWeight(i);
  if (m_Trial.task.forward == nullptr)
    FillHoles(m_Trial.start, weights);
  m_Minimizer.emplace(plan, m_Trial.task, m_Trial.start, m_Options);
  m_Trial.start = {};
}

double RiskEstimator::Evaluate(const std::vector<double>& weights)
{
  const Summary summary = m_Minimizer->Solve(weights, m_Options, m_Twin ? &*m_Twin : nullptr);
  const Field predicted = m_Minimizer->Predict();
  const Field perturbed = m_Twin ? m_Twin->Predict() : Field();
  const Field& data = m_Trial.task.data;
  const int components = data.GetNumberOfComponents();
  const double level = m_Plan.data.level > 0 ? m_Plan.data.level : 1 / m_Plan.data.curvature;

  struct Error
  {
    double removed = 0;
    double noise = 0;
    double response = 0;
  };
  const auto add = [&](Error error, int c, Index i, double factor)
  {
    const double value = predicted.GetComponent(c)[i];
    error.removed += factor * (value - data.GetComponent(c)[i]);
    if (m_Twin)
    {
      error.noise += factor * m_Probe.GetComponent(c)[i];
      error.response += factor * (perturbed.GetComponent(c)[i] - value);
    }
    return error;
  };
  double sum = 0;
  double count = 0;
  const auto judge = [&](const Error& error, Index i)
  {
    ++count;
    sum += GetWeight(i) *
           (!m_Twin && m_Plan.data.noise == NoiseType::Impulse
                ? std::abs(error.removed)
                : error.removed * error.removed + error.noise * (2 * error.response / Perturbation - error.noise));
  };
  for (Index i = 0; i < std::ssize(m_Trial.counted); ++i)
  {
    if (m_Trial.counted[i] == 0 || GetWeight(i) == 0)
      continue;
    for (int c = 0; c < components && m_Trial.combinations.empty(); ++c)
      judge(add({}, c, i, 1 / level), i);
    for (const std::vector<float>& factors : m_Trial.combinations)
    {
      Error error;
      for (int c = 0; c < components; ++c)
        error = add(error, c, i, factors[c] / level);
      judge(error, i);
    }
  }
  if (getenv("TRACE"))
  {
    for (double w : weights)
      fprintf(stderr, "%.4g ", w);
    fprintf(stderr, "risk %.6f it %d\n", sum / count, summary.iterations);
  } // KNOB
  return sum / std::max(1.0, count);
}

double RiskEstimator::EstimateNoiseLevel() const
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
