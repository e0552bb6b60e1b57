#include "hotvPairedSweep.h"

#include "hotvError.h"
#include "stencil/hotvTGVStencil.h"

#include <algorithm>

namespace hotv::detail
{
namespace
{

int CountSlotComponents(const Stencil& stencil)
{
  return 2 * (stencil.GetNumberOfPrimals() - stencil.GetNumberOfImageComponents());
}

} // namespace

struct PairedSweep::Iteration
{
  std::vector<float> innerCoefficients;
  std::vector<float> outerCoefficients;
  RowPass pass;
};

bool PairedSweep::Suits(const Stencil& stencil, const RowKernels& kernels, const Grid& grid)
{
  const int rank = stencil.GetNumberOfImageComponents() == 1 ? 0 : 2;
  const auto getFactor = &Stencil::Term::signedSquare;
  return kernels.pairs.start != nullptr &&
         std::ranges::all_of(stencil.norms, [](const Norm& norm) { return norm.epsilon == 0; }) &&
         std::ranges::equal(stencil.terms, MakeTGVStencil(std::max(1, grid.GetNumberOfAxes()), 2, rank).terms, {},
                            getFactor, getFactor);
}

Index PairedSweep::EstimateMemory(const Stencil& stencil, const RowKernels& kernels, const Domain& domain)
{
  const RowState::Layout layout(stencil, kernels, domain);
  const Index ordinary = RowWalker::EstimateMemory(layout, domain.grid, 2, stencil.GetNumberOfPrimals());
  const Index paired = RowWalker::EstimateMemory(layout, domain.grid, 1, CountSlotComponents(stencil));
  return TunedSweep::EstimateMemory(stencil, kernels, domain) +
         std::max<Index>(0, paired + LocalScales::EstimateMemory(domain.grid, layout.width) - ordinary);
}

void PairedSweep::StartAtEdges(double threshold, double share)
{
  const std::vector<float> coefficients = GetCoefficients({{}, {1 / threshold, 0}});
  const RowPass pass{
      m_State.GetLayout().width, m_Channels, 1, 0, coefficients.data(), static_cast<float>(share * threshold)};
  ForEachRow([&](Index row) { m_Kernels.pairs.start(pass, GetPlace(row)); });
}

void PairedSweep::AdaptLocalSteps(double factor)
{
  const Index width = m_State.GetLayout().width;
  if (!m_Scales)
    m_Scales = std::make_shared<LocalScales>(m_Grid, m_State.GetNeighbors(), width, m_Threads);
  const std::vector<float> coefficients = GetCoefficients({{}, {0, factor}});
  m_Scales->Set(
      [&](Index row, ShortFloat* lengths) {
        m_Kernels.pairs.measure({width, m_Channels, 1, 0, coefficients.data()}, GetPlace(row), lengths);
      });
}

void PairedSweep::ShareLocalSteps(const Sweep& leader)
{
  m_Scales = dynamic_cast<const PairedSweep&>(leader).m_Scales;
}

void PairedSweep::DivideByLocalScales(Index row, float* values) const
{
  if (m_Scales)
    std::transform(values, values + m_Grid.size[0], m_Scales->GetInverse(row), values,
                   [](float value, ShortFloat inverse) { return value * ToFloat(inverse); });
}

void PairedSweep::MultiplyByLocalScales(Index row, const Window& window, float* values) const
{
  if (m_Scales)
    std::transform(values, values + window.length, m_Scales->GetInverse(row) + window.start, values,
                   [](float value, ShortFloat inverse) { return value / ToFloat(inverse); });
}

PairedSweep::Iteration PairedSweep::MakeIteration(const Steps& steps, Index fetchStep, bool leads) const
{
  const auto& [primal, dual] = steps.sizes;
  const double share = steps.relaxation * primal[0] / (1 + primal[0]);
  return {GetCoefficients({{}, {1, -m_Weights[1] / m_Weights[0]}}),
          GetCoefficients({{}, {-share * m_Weights[0], dual[1] / m_Weights[1]}}),
          {.width = 0,
           .channels = m_Channels,
           .relaxation = static_cast<float>(steps.relaxation),
           .fetchStep = fetchStep,
           .coefficients = nullptr,
           .share = static_cast<float>(share),
           .targetStride = m_Grid.GetNumberOfVoxels(),
           .targetAhead = leads ? m_CrossSection * m_Grid.size[0] : 0,
           .slopeStep = static_cast<float>(primal[1] * m_Weights[0]),
           .inverseDualStep = static_cast<float>(m_Weights[0] / dual[0])}};
}

void PairedSweep::Iterate(std::span<const Steps> steps, const ImageTerms& terms, Field* extrapolated)
{
  if (!m_Scales)
  {
    TunedSweep::Iterate(steps, terms, extrapolated);
    return;
  }
  const Field* target = terms.pointwise != nullptr ? terms.pointwise->GetQuadraticTarget() : nullptr;
  if (target == nullptr || terms.force != nullptr || terms.descent != nullptr || extrapolated != nullptr)
    throw Error("paired steps take a squared distance as their only term");
  if (!m_Walker || !m_WalksInPairs)
  {
    // To the schedule the inner step is the primal one. The outer one reads its own row and those before it.
    std::vector<int> reads{0};
    for (int a = 1; a < m_Grid.GetNumberOfAxes(); ++a)
      reads.push_back(NeighborBefore(a));
    m_Walker.emplace(m_State, SweepSchedule::Reads{reads}, CountSlotComponents(m_Stencil));
    m_WalksInPairs = true;
  }
  const RowWalker& walker = *m_Walker;
  const std::vector<Index> fetches{CountFetches(m_Kernels.pairs.inner, 0), CountFetches(m_Kernels.pairs.outer, 1)};
  while (!steps.empty())
  {
    const auto count = std::min<Index>(m_State.GetLayout().shape.iterations, std::ssize(steps));
    std::vector<Iteration> iterations;
    for (const Steps& next : steps.first(count))
      iterations.push_back(MakeIteration(next, walker.GetFetchStep(count), iterations.empty()));
    walker.Walk(count, false, fetches,
                [&](const SweepSchedule::Task& task, const Window& window, const float* upcoming, float* scratch)
                { Step(walker, task, iterations[task.iteration], *target, window, upcoming, scratch); });
    steps = steps.subspan(count);
  }
}

void PairedSweep::ClearBeyondWindow(const RowWalker& walker, const SweepSchedule::Task& task) const
{
  const RowNeighbors& neighbors = m_State.GetNeighbors();
  const Window own = m_State.GetWindow(task.row);
  Index begin = own.width > 0 ? std::max<Index>(0, own.start - m_Kernels.lanes) : m_State.GetLayout().width;
  Index end = 0;
  for (int a = 1; a < m_Grid.GetNumberOfAxes(); ++a)
    if (const Index reader = neighbors.Get(task.row, NeighborAfter(a)); reader != neighbors.GetOutside())
      if (const Window window = m_State.GetWindow(reader); window.width > 0)
      {
        begin = std::min(begin, window.start);
        end = std::max(end, window.start + window.width);
      }
  const auto clear = [&](Index from, Index to)
  {
    if (from < to)
      std::fill(walker.GetSlot(task.slots[0], from), walker.GetSlot(task.slots[0], to), 0.0F);
  };
  clear(begin, own.start);
  clear(std::max(begin, own.start + own.width), end);
}

void PairedSweep::Step(const RowWalker& walker, const SweepSchedule::Task& task, const Iteration& iteration,
                       const Field& target, const Window& window, const float* upcoming, float* scratch) const
{
  const bool isInner = task.block == SweepSchedule::Primal;
  if (isInner && m_State.SkipsOutside())
    ClearBeyondWindow(walker, task);
  if (window.width == 0)
    return;
  const Run<float> run{scratch, window.width, task.row * m_Grid.size[0] + window.start, window.length};
  RowPass pass = iteration.pass;
  pass.width = window.width;
  if (isInner)
  {
    if (task.iteration == 0)
    {
      FetchStrengths(task.row + m_CrossSection);
      m_Scales->Fetch(task.row + m_CrossSection);
    }
    pass.coefficients = iteration.innerCoefficients.data();
    RowPlace place = GetPlace(task.row, window.start);
    place.slot = walker.GetSlot(task.slots[0], window.start);
    place.scales = m_Scales->GetGain(task.row) + window.start;
    RunStep(m_Kernels.pairs.inner, 0, 0, pass, place, run, upcoming);
    return;
  }
  // Beyond a border, the schedule names the row's own slot.
  const auto findSlot = [&](int n)
  {
    return walker.GetSlot(n > 0 && task.slots[n] == task.slots[0] ? walker.GetEmptySlot() : task.slots[n],
                          window.start);
  };
  pass.coefficients = iteration.outerCoefficients.data();
  RowPlace place = GetPlace(task.row, window.start, findSlot);
  place.scales = m_Scales->GetInverse(task.row) + window.start;
  place.target = target.GetComponent(0) + run.first;
  RunStep(m_Kernels.pairs.outer, 1, 0, pass, place, run, upcoming);
}

} // namespace hotv::detail
