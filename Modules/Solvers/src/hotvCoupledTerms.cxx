#include "hotvCoupledTerms.h"

#include "hotvThreads.h"

#include <algorithm>
#include <cmath>

namespace hotv::detail
{

CoupledTerms::CoupledTerms(const Problem& problem, int threads)
    : m_Threads(threads), m_Image(problem.grid, problem.components), m_Force(m_Image)
{
  for (const Problem::Term& term : problem.terms)
    m_States.push_back({term, term.forward->MakeRange(), term.forward->MakeRange(), term.forward->MakeRange()});
}

void CoupledTerms::Step(std::span<const double> steps, double relaxation)
{
  std::ranges::fill(m_Force.GetValues(), 0.0F);
  for (std::size_t t = 0; t < m_States.size(); ++t)
  {
    State& state = m_States[t];
    const auto step = static_cast<float>(steps[t]);
    const auto relaxedStep = static_cast<float>(relaxation * steps[t]);
    const Index voxels = state.dual.GetGrid().GetNumberOfVoxels();
    const int components = state.dual.GetNumberOfComponents();
    state.term.forward->Forward(m_Image, state.work);

    // Moreau's identity: lambda' = lambda + step (z - prox_{S / step}(z + lambda / step)) with z = K (2 u' - u).
    const auto stepRange = [&](Index begin, Index end)
    {
      const Index length = end - begin;
      Buffer point(components * length);
      for (int c = 0; c < components; ++c)
        for (Index i = 0; i < length; ++i)
          point.data()[c * length + i] =
              state.work.GetComponent(c)[begin + i] + state.dual.GetComponent(c)[begin + i] / step;
      state.term.data->Prox({point.data(), length, begin, length}, 1 / step);
      for (int c = 0; c < components; ++c)
        for (Index i = 0; i < length; ++i)
          state.dual.GetComponent(c)[begin + i] +=
              relaxedStep * (state.work.GetComponent(c)[begin + i] - point.data()[c * length + i]);
    };
    ParallelForRanges(voxels, 4096, m_Threads, stepRange);
    state.term.forward->AddAdjoint(state.dual, m_Force);
  }
}

double CoupledTerms::MeasureGap(const Sweep& sweep)
{
  sweep.GetImage(m_Image);
  double gap = 0;
  for (State& state : m_States)
  {
    const Index voxels = state.dual.GetGrid().GetNumberOfVoxels();
    state.term.forward->Forward(m_Image, state.work);
    gap += state.term.data->Gap({state.work.GetComponent(0), voxels, 0, voxels},
                                {state.dual.GetComponent(0), voxels, 0, voxels});
  }
  return gap;
}

void CoupledTerms::MeasureMovement(std::vector<double>& moved)
{
  for (State& state : m_States)
  {
    std::ranges::transform(state.dual.GetValues(), state.remembered.GetValues(), state.work.GetComponent(0),
                           std::minus<>());
    moved.push_back(std::sqrt(Dot(state.work, state.work)));
    std::ranges::copy(state.dual.GetValues(), state.remembered.GetComponent(0));
  }
}

} // namespace hotv::detail
