#include "hotvCoupledTerms.h"

#include "detail/hotvJointTerm.h"
#include "detail/hotvThreads.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace hotv::detail
{
namespace
{

constexpr Index Grain = 16384;

} // namespace

CoupledTerms::CoupledTerms(const Problem& problem, ImageMetric* metric, int threads)
    : m_Threads(threads), m_Metric(metric), m_Joint(problem.joint), m_Image(problem.grid, problem.components),
      m_RememberedImage(problem.grid, problem.components), m_Force(problem.grid, problem.components)
{
  for (const Problem::Term& term : problem.terms)
  {
    if (term.preconditioned != nullptr)
    {
      m_States.push_back({term, {}, m_Joint == nullptr ? m_Image : Field(), {}});
      continue;
    }
    const Field zero = term.forward != nullptr ? term.forward->MakeRange() : m_Image;
    const bool isInMetric = metric != nullptr && metric->Applies(term);
    m_States.push_back({term, zero, zero, zero, isInMetric});
    if (isInMetric)
      m_Blurred = zero;
  }
}

void CoupledTerms::ForValues(const Field& field, const std::function<void(Index, Index)>& work) const
{
  ParallelForRanges(std::ssize(field.GetValues()), Grain, m_Threads, work);
}

void CoupledTerms::Clear(Field& field) const
{
  ForValues(field, [values = field.GetComponent(0)](Index begin, Index end)
            { std::fill(values + begin, values + end, 0.0F); });
}

double CoupledTerms::TakeChange(const Field& now, Field& remembered, Field& change) const
{
  std::vector<double> squares(now.GetValues().size() / Grain + 1);
  ForValues(now,
            [&, from = now.GetComponent(0), old = remembered.GetComponent(0), to = change.GetComponent(0)](Index begin,
                                                                                                           Index end)
            {
              double sum = 0;
#pragma omp simd reduction(+ : sum)
              for (Index i = begin; i < end; ++i)
              {
                const float value = from[i];
                to[i] = value - old[i];
                old[i] = value;
                sum += static_cast<double>(to[i]) * to[i];
              }
              squares[begin / Grain] = sum;
            });
  return std::sqrt(std::accumulate(squares.begin(), squares.end(), 0.0));
}

void CoupledTerms::Forward(State& state) const
{
  if (state.term.forward != nullptr)
    state.term.forward->Forward(m_Image, state.work);
  else
    std::ranges::copy(m_Image.GetValues(), state.work.GetComponent(0));
}

void CoupledTerms::AddAdjoint(const State& state)
{
  if (state.term.preconditioned != nullptr)
    state.term.preconditioned->AddForce(m_Force);
  else if (state.term.forward != nullptr)
    state.term.forward->AddAdjoint(state.dual, m_Force);
  else
    ForValues(m_Force, [force = m_Force.GetComponent(0), dual = state.dual.GetComponent(0)](Index begin, Index end)
              { std::transform(force + begin, force + end, dual + begin, force + begin, std::plus<>()); });
}

void CoupledTerms::Synchronize(const Sweep& sweep)
{
  if (m_Metric != nullptr || m_Joint != nullptr)
    sweep.GetImageAdjoint(m_Force);
  for (State& state : m_States)
    if (state.isInMetric)
    {
      ForValues(state.dual,
                [&](Index begin, Index end)
                {
                  std::copy(state.dual.GetComponent(0) + begin, state.dual.GetComponent(0) + end,
                            state.work.GetComponent(0) + begin);
                });
      if (m_BlurredAge >= 0 && m_BlurredAge < 100)
        continue;
      sweep.GetImage(m_Image);
      state.term.forward->Forward(m_Image, m_Blurred);
      m_BlurredAge = 0;
    }
}

void CoupledTerms::Iterate(Sweep& sweep, const DataTerm* pointwise, const Steps& steps,
                           std::span<const double> termSteps)
{
  if (m_Joint != nullptr)
  {
    m_Joint->Descend(m_Force, steps.relaxation);
    sweep.Iterate({&steps, 1}, {nullptr, nullptr, &m_Force}, nullptr);
    return;
  }
  const bool needsImage = std::ranges::any_of(m_States, [](const State& state) { return !state.isInMetric; });
  ImageTerms terms{pointwise, &m_Force};
  if (m_Metric != nullptr)
  {
    ++m_BlurredAge;
    for (const State& state : m_States)
      if (!state.isInMetric)
        AddAdjoint(state);
    const auto convolved = std::ranges::find_if(m_States, &State::isInMetric);
    if (convolved != m_States.end())
      m_Metric->Solve(m_Force, convolved->work);
    else
      m_Metric->Solve(m_Force);
    terms = {nullptr, nullptr, &m_Force};
  }
  sweep.Iterate({&steps, 1}, terms, needsImage ? &m_Image : nullptr);

  // Backwards, since a preconditioned term comes first and uses the image up.
  for (std::size_t t = m_States.size(); t-- > 0;)
  {
    if (PreconditionedTerm* own = m_States[t].term.preconditioned)
    {
      own->Step(m_Image, termSteps[t], steps.relaxation);
      continue;
    }
    if (!m_States[t].isInMetric)
      Forward(m_States[t]);
    StepDual(m_States[t], termSteps[t], steps.relaxation);
  }
  if (m_Metric == nullptr)
  {
    Clear(m_Force);
    for (const State& state : m_States)
      AddAdjoint(state);
  }
}

/** Moreau's identity: lambda' = lambda + step (z - prox_{S / step}(z + lambda / step)) with z = K (2 u' - u). The work
 * field holds z or, for the term in the metric, K (u - u'); that term leaves a copy of lambda there for the next step.
 */
void CoupledTerms::StepDual(State& state, double step, double relaxation)
{
  constexpr Index chunk = 1024;
  const auto inverse = static_cast<float>(1 / step);
  const auto relaxedStep = static_cast<float>(relaxation * step);
  const auto rho = static_cast<float>(relaxation);
  const int components = state.dual.GetNumberOfComponents();
  const auto stepRange = [&](Index begin, Index end)
  {
    Buffer point(components * chunk);
    for (Index first = begin; first < end; first += chunk)
    {
      const Index length = std::min(chunk, end - first);
      for (int c = 0; c < components; ++c)
      {
        float* z = state.work.GetComponent(c) + first;
        if (state.isInMetric)
        {
          float* blurred = m_Blurred.GetComponent(c) + first;
          for (Index i = 0; i < length; ++i)
          {
            const float descent = z[i];
            z[i] = blurred[i] - 2 * descent;
            blurred[i] -= rho * descent;
          }
        }
        const float* dual = state.dual.GetComponent(c) + first;
        for (Index i = 0; i < length; ++i)
          point.data()[c * chunk + i] = z[i] + dual[i] * inverse;
      }
      state.term.data->Prox({point.data(), chunk, first, length}, inverse);
      for (int c = 0; c < components; ++c)
      {
        float* z = state.work.GetComponent(c) + first;
        float* dual = state.dual.GetComponent(c) + first;
        for (Index i = 0; i < length; ++i)
          z[i] = dual[i] += relaxedStep * (z[i] - point.data()[c * chunk + i]);
      }
    }
  };
  ParallelForRanges(state.dual.GetGrid().GetNumberOfVoxels(), Grain, m_Threads, stepRange);
}

double CoupledTerms::MeasureGap(const Sweep& sweep)
{
  sweep.GetImage(m_Image);
  Clear(m_Force);
  double gap = 0;
  for (std::size_t t = m_States.size(); t-- > 0;)
  {
    State& state = m_States[t];
    AddAdjoint(state);
    if (state.term.preconditioned != nullptr)
    {
      gap += state.term.preconditioned->MeasureGap(m_Image);
      continue;
    }
    if (!state.isInMetric)
      Forward(state);
    const Field& predicted = state.isInMetric ? m_Blurred : state.work;
    const Index voxels = state.dual.GetGrid().GetNumberOfVoxels();
    gap += state.term.data->Gap({predicted.GetComponent(0), voxels, 0, voxels},
                                {state.dual.GetComponent(0), voxels, 0, voxels});
  }
  return gap;
}

const Field& CoupledTerms::MeasureMovement(const Sweep& sweep, std::vector<double>& moved)
{
  for (State& state : m_States)
    if (m_Joint != nullptr)
      moved.push_back(0); // it chooses its own steps
    else if (state.term.preconditioned != nullptr)
    {
      Clear(m_Image);
      state.term.preconditioned->AddForce(m_Image);
      moved.push_back(TakeChange(m_Image, state.remembered, m_Image));
    }
    else
      moved.push_back(TakeChange(state.dual, state.remembered, state.work));
  sweep.GetImage(m_Image);
  TakeChange(m_Image, m_RememberedImage, m_Image);
  return m_Image;
}

} // namespace hotv::detail
