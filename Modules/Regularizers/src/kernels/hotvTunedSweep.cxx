#include "hotvTunedSweep.h"

#include <algorithm>
#include <cmath>

namespace hotv::detail
{
namespace
{

constexpr Index CopyGrain = 1024;

void AddScaled(float* values, const float* other, Index length, float factor)
{
  for (Index x = 0; x < length; ++x)
    values[x] += factor * other[x];
}

} // namespace

struct TunedSweep::Iteration
{
  RowPass primal;
  RowPass dual;
  float imageStep;
  std::vector<double> dualSteps;
  const ImageTerms& terms;
  Field* extrapolated;
  const Field* target; ///< if the image's whole step is the prox of a squared distance from it
};

TunedSweep::TunedSweep(const Stencil& stencil, const RowKernels& kernels, const Domain& domain)
    : StencilSweep(stencil, domain), m_Kernels(kernels), m_State(stencil, kernels, domain),
      m_CrossSection(m_Grid.GetStride(std::max(1, m_Grid.GetNumberOfAxes() - 1)) / m_Grid.size[0]),
      m_Neighborhood(2 * std::max(1, m_Grid.GetNumberOfAxes()) - 1)
{
  for (const Stencil::Group& group : m_Groups)
    if (group.block == std::ssize(m_FirstDuals))
    {
      m_FirstDuals.push_back(group.first);
      m_IsFrobenius.push_back(stencil.norms[group.block].IsFrobenius());
    }
    else
      m_IsFrobenius.back() = false;
  m_FirstDuals.push_back(stencil.GetNumberOfDuals());
}

Index TunedSweep::EstimateMemory(const Stencil& stencil, const RowKernels& kernels, const Domain& domain)
{
  const RowState::Layout layout(stencil, kernels, domain);
  return RowState::EstimateMemory(layout, domain) +
         RowWalker::EstimateMemory(layout, domain.grid, stencil.GetNumberOfDualBlocks(), stencil.GetNumberOfPrimals()) +
         MovementProbe::EstimateMemory(stencil, domain.grid, domain.channels);
}

void TunedSweep::ForEachRow(const std::function<void(Index)>& work) const
{
  ParallelForRanges(m_Grid.GetNumberOfRows(), CopyGrain, m_Threads,
                    [&](Index begin, Index end)
                    {
                      for (Index row = begin; row < end; ++row)
                        work(row);
                    });
}

void TunedSweep::CopyRow(int component, Index row, float* values) const
{
  m_State.Read(component, row, m_State.GetWhole(), values);
}

void TunedSweep::SetImage(const Field& image)
{
  ForEachRow(
      [&](Index row)
      {
        for (int k = 0; k < m_ImageComponents; ++k)
          m_State.WritePrimal(k, row, image.GetComponent(k) + row * m_Grid.size[0]);
      });
}

void TunedSweep::StoreImageAdjoint(const std::vector<float>& coefficients, Index row, float* scratch,
                                   Field& image) const
{
  const auto [start, length, width] = m_State.GetWindow(row);
  if (width == 0)
    return;
  m_Kernels.imageAdjoint({width, m_Channels, 1, 0, coefficients.data()}, m_State.GetRowsAround(row, start),
                         {scratch, width, 0, length});
  for (int k = 0; k < m_ImageComponents; ++k)
    std::copy_n(scratch + k * width, length, image.GetComponent(k) + row * m_Grid.size[0] + start);
}

void TunedSweep::GetImageAdjoint(Field& image) const
{
  const std::vector<float> coefficients = GetCoefficients({{}, m_Weights});
  ParallelForRanges(m_Grid.GetNumberOfRows(), CopyGrain, m_Threads,
                    [&](Index begin, Index end)
                    {
                      Buffer scratch(m_ImageComponents * m_State.GetLayout().width);
                      for (Index row = begin; row < end; ++row)
                        StoreImageAdjoint(coefficients, row, scratch.data(), image);
                    });
}

GroupRun TunedSweep::GetRun(const Stencil::Group& group, const Run<float>& block) const
{
  return {block.values + (group.first - m_FirstDuals[group.block]) * m_Channels * block.stride, block.stride,
          group.end - group.first, m_Channels, block.length};
}

void TunedSweep::Iterate(std::span<const Steps> steps, const ImageTerms& terms, Field* extrapolated)
{
  if (!m_Walker)
    m_Walker.emplace(m_State, SweepSchedule::GetReads(m_Stencil), m_Stencil.GetNumberOfPrimals());
  const RowWalker& walker = *m_Walker;
  const bool isProxAlone = terms.pointwise != nullptr && terms.force == nullptr && extrapolated == nullptr;
  const Field* target = isProxAlone ? terms.pointwise->GetQuadraticTarget() : nullptr;
  const std::vector<float> adjointCoefficients = GetCoefficients({{}, m_Weights});
  std::vector<Index> fetches{m_Stencil.GetNumberOfPrimals()};
  for (int block = 0; block < m_Stencil.GetNumberOfDualBlocks(); ++block)
    fetches.push_back(CountFetches(m_Kernels.dualBlocks[block].step, block));
  while (!steps.empty())
  {
    const auto count = std::min<Index>(m_State.GetLayout().shape.iterations, std::ssize(steps));
    std::vector<std::vector<float>> coefficients;
    std::vector<Iteration> iterations;
    for (const Steps& next : steps.first(count))
    {
      const double imageStep = next.sizes.primal[0];
      const auto makePass = [&](const PerBlock& factors)
      {
        coefficients.push_back(GetCoefficients(factors));
        return RowPass{.width = 0,
                       .channels = m_Channels,
                       .relaxation = static_cast<float>(next.relaxation),
                       .fetchStep = walker.GetFetchStep(count),
                       .coefficients = coefficients.back().data(),
                       .share = static_cast<float>(imageStep / (1 + imageStep)),
                       .targetAhead = iterations.empty() ? m_CrossSection * m_Grid.size[0] : 0};
      };
      const std::vector<double> dualSteps = ScaleDualSteps(next.sizes.dual);
      iterations.push_back({makePass({next.sizes.primal, m_Weights}), makePass({{}, dualSteps}),
                            static_cast<float>(imageStep), dualSteps, terms, extrapolated, target});
    }
    walker.Walk(count, terms.descent != nullptr, fetches,
                [&](const SweepSchedule::Task& task, const Window& window, const float* upcoming, float* scratch)
                {
                  if (window.width == 0)
                    return;
                  if (task.iteration >= count)
                    StoreImageAdjoint(adjointCoefficients, task.row, scratch, *terms.descent);
                  else if (task.block == SweepSchedule::Primal)
                    PrimalStep(walker, task, iterations[task.iteration], window, upcoming, scratch);
                  else
                    DualStep(walker, task, iterations[task.iteration], window, upcoming, scratch);
                });
    steps = steps.subspan(count);
  }
}

void TunedSweep::FetchStrengths(Index row) const
{
  for (Index x = 0; HasStrengths() && row < m_Grid.GetNumberOfRows() && x < m_Grid.size[0]; x += CacheLine)
    __builtin_prefetch(m_InverseStrengths.data() + row * m_Grid.size[0] + x, 0, 2);
}

void TunedSweep::RunStep(const RowKernels::Step& step, int block, double size, const RowPass& pass,
                         const RowPlace& place, const Run<float>& scratch, const float* upcoming) const
{
  if (m_IsFrobenius[block])
  {
    step.whole(pass, place, scratch.values, upcoming);
    return;
  }
  step.begin(pass, place, scratch.values, upcoming);
  // A projection computes much and reads nothing, so it takes twice the fetching of the differences.
  const Index fetched = step.fetches * (pass.width / m_Kernels.lanes) * m_Channels * pass.fetchStep;
  upcoming += fetched;
  for (const Stencil::Group& group : m_Groups)
    if (group.block == block)
    {
      const Index amount = 2 * fetched * (group.end - group.first) / (m_FirstDuals[block + 1] - m_FirstDuals[block]);
      const GroupRun run = GetRun(group, scratch);
      DivideByStrengths(run, scratch.first);
      Project(m_Stencil.norms[block], run, static_cast<float>(size), {upcoming, amount});
      MultiplyByStrengths(run, scratch.first);
      upcoming += amount;
    }
  step.finish(pass, place, scratch.values);
}

void TunedSweep::DualStep(const RowWalker& walker, const SweepSchedule::Task& task, const Iteration& iteration,
                          const Window& window, const float* upcoming, float* scratch)
{
  const auto findSlot = [&](int n) { return walker.GetSlot(task.slots[n], window.start); };
  RowPass pass = iteration.dual;
  pass.width = window.width;
  RunStep(m_Kernels.dualBlocks[task.block].step, task.block, iteration.dualSteps[task.block], pass,
          GetPlace(task.row, window.start, findSlot),
          {scratch, window.width, task.row * m_Grid.size[0] + window.start, window.length}, upcoming);
}

void TunedSweep::PrimalStep(const RowWalker& walker, const SweepSchedule::Task& task, const Iteration& iteration,
                            const Window& window, const float* upcoming, float* scratch)
{
  const RowPointers state = m_State.GetRowsAround(task.row, window.start);
  float* slot = walker.GetSlot(task.slots[0], window.start);
  const Index length = window.length;
  const Index first = task.row * m_Grid.size[0] + window.start;
  const float step = iteration.imageStep;
  RowPass pass = iteration.primal;
  pass.width = window.width;
  if (task.iteration == 0)
    FetchStrengths(task.row + m_CrossSection);
  if (iteration.target != nullptr)
  {
    const Run<const float> target{iteration.target->GetComponent(0) + first, m_Grid.GetNumberOfVoxels(), first, length};
    m_Kernels.quadraticPrimalStep(pass, state, slot, target, upcoming);
    return;
  }

  const Run<float> image{scratch, window.width, first, length};
  if (const Field* other = iteration.terms.descent != nullptr ? iteration.terms.descent : iteration.terms.force)
    for (int k = 0; k < m_ImageComponents; ++k)
      for (Index x = 0; x < length; x += CacheLine)
        __builtin_prefetch(other->GetComponent(k) + first + x);
  m_Kernels.primalStep(pass, state, slot, image, upcoming);
  if (iteration.terms.descent != nullptr)
    for (int k = 0; k < m_ImageComponents; ++k)
    {
      m_State.Read(k, task.row, window, scratch + k * image.stride);
      AddScaled(scratch + k * image.stride, iteration.terms.descent->GetComponent(k) + first, length, -1);
    }
  if (iteration.terms.force != nullptr)
    for (int k = 0; k < m_ImageComponents; ++k)
      AddScaled(scratch + k * image.stride, iteration.terms.force->GetComponent(k) + first, length, -step);
  if (iteration.terms.pointwise != nullptr)
    iteration.terms.pointwise->Prox(image, step);
  m_Kernels.finishImage(pass, state[0], slot, image);
  if (iteration.extrapolated != nullptr)
    for (int k = 0; k < m_ImageComponents; ++k)
      std::copy_n(scratch + k * image.stride, length, iteration.extrapolated->GetComponent(k) + first);
}

GapParts TunedSweep::MeasureGap(const ImageTerms& terms, Index rowStep) const
{
  const std::vector<float> adjointCoefficients = GetCoefficients({{}, m_Weights});
  const std::vector<float> forwardCoefficients = GetCoefficients({{}, std::vector(m_Weights.size(), 1.0)});
  const int primals = m_Stencil.GetNumberOfPrimals() * m_Channels;

  constexpr Index grain = 16;
  const std::vector<Index> rows = SampleRows(m_Grid.GetNumberOfRows(), rowStep);
  std::vector<GapParts> ranges((rows.size() + grain - 1) / grain,
                               {0, 0, std::vector<double>(m_Stencil.GetNumberOfPrimalBlocks())});
  const auto measureRange = [&](Index begin, Index end)
  {
    GapParts& parts = ranges[begin / grain];
    Buffer computed(m_State.GetLayout().scratchSize);
    Buffer stored(m_State.GetLayout().scratchSize);
    for (const Index row : std::span(rows).subspan(begin, end - begin))
    {
      const Window window = m_State.GetWindow(row);
      const Index width = window.width;
      const Index first = row * m_Grid.size[0] + window.start;
      if (width == 0)
        continue;
      const auto copyRows = [&](int component, int count)
      {
        for (int k = 0; k < count; ++k)
          m_State.Read(component + k, row, window, stored.data() + k * width);
      };
      const RowPlace place = GetPlace(row, window.start);
      const auto getRun = [&](const Stencil::Group& group, Buffer& values) {
        return GetRun(group, {values.data(), width, first, window.length});
      };
      for (const Stencil::Group& group : m_Groups)
      {
        const int block = group.block;
        if (group.first == m_FirstDuals[block])
        {
          m_Kernels.dualBlocks[block].differentiate({width, m_Channels, 1, 0, forwardCoefficients.data()}, place,
                                                    computed.data());
          copyRows(primals + group.first * m_Channels, (m_FirstDuals[block + 1] - group.first) * m_Channels);
        }
        DivideByStrengths(getRun(group, computed), first);
        DivideByStrengths(getRun(group, stored), first);
        parts.alignment +=
            m_Weights[block] * MeasureAlignment(m_Stencil.norms[block], getRun(group, computed), getRun(group, stored));
      }
      const Run<float> descent{computed.data(), width, first, window.length};
      m_Kernels.adjoint({width, m_Channels, 1, 0, adjointCoefficients.data()}, place.read, descent);
      for (int k = m_ImageComponents; k < primals; ++k)
        MultiplyByLocalScales(row, window, descent.values + k * width);
      copyRows(0, m_ImageComponents);
      MeasureStationarity(terms, {stored.data(), width, first, window.length}, descent, parts);
    }
  };
  ParallelForRanges(std::ssize(rows), grain, m_Threads, measureRange);
  return AddUp(ranges, static_cast<double>(rows.size()) / static_cast<double>(m_Grid.GetNumberOfRows()));
}

} // namespace hotv::detail
