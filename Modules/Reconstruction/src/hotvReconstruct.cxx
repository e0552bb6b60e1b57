#include "hotvReconstruct.h"

#include "detail/hotvMisfit.h"
#include "detail/hotvStatistics.h"
#include "hotvError.h"
#include "hotvInpaint.h"

#include "detail/hotvRiskEstimator.h"
#include "detail/hotvSampleStatistics.h"
#include "detail/hotvStopwatch.h"

#include <cmath>

namespace hotv
{
namespace
{

using namespace detail;

ModelPlan MakePlan(const ModelOptions& options)
{
  ModelPlan plan(options, NoiseType::Gaussian);
  plan.fastest = Algorithm::ADMM; // it applies the operator a third less often
  return plan;
}

double GetRMS(const Field& field)
{
  return std::sqrt(Dot(field, field) / static_cast<double>(field.GetValues().size()));
}

/** The operator between fields whose components carry the scales of a regulariser of tensors. */
class ScaledOperator final : public LinearOperator
{
public:
  ScaledOperator(const LinearOperator& inner, std::vector<float> scales) : m_Inner(inner), m_Scales(std::move(scales))
  {
  }

  Field MakeDomain() const override { return m_Inner.MakeDomain(); }
  Field MakeRange() const override { return m_Inner.MakeRange(); }
  double GetNorm() const override { return m_Inner.GetNorm(); } // no scale is below 1

  void Forward(const Field& image, Field& measurements) const override
  {
    Field plain = image;
    ScaleComponents(plain, m_Scales, true);
    m_Inner.Forward(plain, measurements);
  }

  void AddAdjoint(const Field& measurements, Field& image) const override
  {
    Field plain = MakeDomain();
    m_Inner.AddAdjoint(measurements, plain);
    ScaleComponents(plain, m_Scales, true);
    AddScaled(image, 1, plain);
  }

private:
  const LinearOperator& m_Inner;
  std::vector<float> m_Scales;
};

/** A few steps of steepest descent toward the data: a start of the right size. */
Field FitRoughly(const Task& task)
{
  const LinearOperator& forward = *task.forward;
  const auto leaveOut = [&](Field& range)
  {
    for (int c = 0; c < range.GetNumberOfComponents(); ++c)
      for (Index i = 0; i < range.GetGrid().GetNumberOfVoxels(); ++i)
        range.GetComponent(c)[i] *= task.dataWeights.GetComponent(0)[i] > 0 ? 1 : 0;
  };
  Field image = forward.MakeDomain();
  Field residual = task.data;
  Field change = forward.MakeRange();
  for (int iteration = 0; iteration < 8; ++iteration)
  {
    Field direction = forward.MakeDomain();
    forward.AddAdjoint(residual, direction);
    forward.Forward(direction, change);
    leaveOut(change);
    if (Dot(change, change) == 0)
      break;
    const double step = Dot(direction, direction) / Dot(change, change);
    AddScaled(image, step, direction);
    AddScaled(residual, -step, change);
  }
  return image;
}

void CheckOperator(const LinearOperator& forward, const Field& measurements)
{
  const Field range = forward.MakeRange();
  const auto describe = [](const Field& field)
  {
    std::string text;
    for (const Index length : field.GetGrid().size)
      text += length > 1 ? (text.empty() ? "" : " x ") + std::to_string(length) : "";
    return (text.empty() ? "1" : text) + " with " + std::to_string(field.GetNumberOfComponents()) + " components";
  };
  if (range.GetGrid().Normalized().size != measurements.GetGrid().Normalized().size ||
      range.GetNumberOfComponents() != measurements.GetNumberOfComponents())
    throw Error("the measurements are " + describe(measurements) + ", and the operator gives " + describe(range));
  if (const double error = MeasureAdjointError(forward); error > 0.01)
    throw Error("the operator fails the adjoint test, with an error of " + std::to_string(error) +
                ": AddAdjoint must add the transpose of Forward, and Forward must set every value");
}

/** The RMS value of K* applied to noise of level 1. */
double MeasureGain(const LinearOperator& forward)
{
  const Field range = forward.MakeRange();
  Field image = forward.MakeDomain();
  forward.AddAdjoint(NoiseModel().Simulate(range.GetGrid(), range.GetNumberOfComponents()), image);
  return GetRMS(image);
}

/** The weighted root mean square, over the data that count. */
double MeasureResidual(const Task& task, const Field& predicted)
{
  double squares = 0;
  double count = 0;
  for (int c = 0; c < task.data.GetNumberOfComponents(); ++c)
    for (Index i = 0; i < task.data.GetGrid().GetNumberOfVoxels(); ++i)
      if (const double weight = task.dataWeights.GetComponent(0)[i]; weight > 0)
      {
        squares += weight * std::pow(predicted.GetComponent(c)[i] - task.data.GetComponent(c)[i], 2);
        ++count;
      }
  return std::sqrt(squares / count);
}

void ChooseWeights(ModelPlan& plan, const Task& task, const Field& start, const std::function<void(double)>& setNoise)
{
  const Grid& range = task.data.GetGrid();
  RiskEstimator::Trial trial{task, start, Mask(range.GetNumberOfVoxels(), 1), {}, 0.05, 300};
  const double gain = MeasureGain(*task.forward);
  const bool knowsNoise =
      plan.options.noiseLevel && plan.data.noise != NoiseType::Impulse && !IsConstraint(plan.data.noise);
  std::optional<RiskEstimator> risk;
  if (knowsNoise)
    risk.emplace(plan, std::move(trial), plan.color.Simulate(range, task.data.GetNumberOfComponents()));
  else
  {
    HoldOutAtRandom(trial.counted);
    trial.counted[0] = 0; // the first measurement is often the mean, which nothing else predicts
    Task rest = task;
    for (Index i = 0; i < range.GetNumberOfVoxels(); ++i)
      for (int c = 0; c < rest.data.GetNumberOfComponents() && trial.counted[i] != 0; ++c)
        rest.data.GetComponent(c)[i] = rest.dataWeights.GetComponent(0)[i] = 0;
    trial.start = FitRoughly(rest);
    risk.emplace(plan, std::move(trial));
  }
  plan.ChooseWeights(start.GetGrid(), [&](const std::vector<double>& tried) { return risk->Evaluate(tried); },
                     {gain, true});
  if (!plan.options.noiseLevel && !IsConstraint(plan.data.noise))
    setNoise(risk->EstimateNoiseLevel(plan.weights));
}

} // namespace

ModelResult Reconstruct(const MaskedField& measurements, const LinearOperator& forward, const ModelOptions& options)
{
  const Stopwatch stopwatch;
  ModelPlan plan = MakePlan(options);
  measurements.Validate();
  CheckOperator(forward, measurements.values);
  const std::vector<float> scales = plan.regularizer->GetComponentScales(forward.MakeDomain().GetNumberOfComponents());
  if (!scales.empty() && !plan.data.bounds.IsOpen())
    throw Error("the entries of a tensor take neither bounds nor Poisson or Rician noise");
  const ScaledOperator scaled(forward, scales);

  MaskedField known = measurements;
  known.ExcludeNonFinite();
  const double mean = GetMoments({&known, 1}).mean;
  LeaveOutOfData(known);
  RequireData(known);
  Task task{
      std::move(known.values), std::move(known.weights), {}, scales.empty() ? &forward : &scaled, forward.GetNorm()};
  if (!(std::isfinite(task.norm) && task.norm > 0))
    throw Error("the operator's norm must be a positive number");
  MaskedField start{FitRoughly(task), {}};

  // Until the noise is known, 3 % of the image's contrast stands in for it.
  const Moments image = GetMoments({&start, 1});
  const double contrast = std::max({image.spread, 1e-3 * std::abs(image.mean), 1e-20}) * task.norm;
  const auto setNoise = [&](double level)
  {
    plan.SetNoise(plan.data.noise == NoiseType::None ? 0 : std::max(level, 1e-3 * contrast), mean, contrast);
    plan.unit /= task.norm;
  };
  setNoise(options.noiseLevel.value_or(0.03 * contrast));
  plan.Complete({&start, 1});
  if (plan.NeedsSearch())
    ChooseWeights(plan, task, start.values, setNoise);
  else
    plan.ChooseWeights(start.values.GetGrid(), [](const std::vector<double>&) { return 0; }, {});

  Minimizer minimizer(plan, task, start.values, options.solver);
  Summary summary = minimizer.Solve(plan.weights, options.solver);
  minimizer.GetImage(start.values);
  if (plan.data.noise == NoiseType::Gaussian && (options.noiseLevel || plan.NeedsSearch()))
    NoteMisfit(summary, MeasureResidual(task, minimizer.Predict()) / std::hypot(plan.data.level, 0.003 * contrast),
               "an operator that is not that of the measurement, a noise level that is too low, or weights that are "
               "too strong");
  ScaleComponents(start.values, scales, true);
  summary.seconds = stopwatch.GetSeconds();
  return {std::move(start.values), summary};
}

Index detail::EstimateReconstructionMemory(const Grid& image, int components, Index measurements,
                                           const ModelOptions& options)
{
  ModelPlan plan = MakePlan(options);
  // Parameters that are still open can be chosen in any image of this shape; noise has the most frequencies.
  Grid small = image;
  for (Index& length : small.size)
    length = std::min<Index>(length, 24);
  const MaskedField tile{NoiseModel().Simulate(small, components), {}};
  plan.Complete({&tile, 1});
  const Index values = image.GetNumberOfVoxels() * components;
  const Index one = Minimizer::EstimateMemory(plan, image, components, measurements, options.solver.threads) +
                    4 * (values + measurements) * Index{sizeof(float)};
  return plan.NeedsSearch() && options.noiseLevel ? 2 * one : one;
}

} // namespace hotv
