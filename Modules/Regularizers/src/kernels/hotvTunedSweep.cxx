#include "hotvTunedSweep.h"

#include "detail/hotvThreads.h"
#include "hotvFetchQueue.h"

#include <algorithm>
#include <cmath>

#include <unistd.h>

namespace hotv::detail
{
namespace
{

constexpr Index CacheLine = 16;
constexpr Index CopyGrain = 1024;

Index RoundUp(Index value, Index multiple)
{
  return (value + multiple - 1) / multiple * multiple;
}

Index GetCoreCacheBytes()
{
  constexpr Index usual = 512 << 10;
#ifdef _SC_LEVEL2_CACHE_SIZE
  static const Index reported = sysconf(_SC_LEVEL2_CACHE_SIZE);
  return std::max(usual, reported);
#else
  return usual;
#endif
}

void AddScaled(float* values, const float* other, Index length, float factor)
{
  for (Index x = 0; x < length; ++x)
    values[x] += factor * other[x];
}

} // namespace

TunedSweep::Layout::Layout(const Stencil& stencil, Index lanes, const Domain& domain)
    : width(RoundUp(domain.grid.size[0], lanes)),
      step((stencil.GetNumberOfPrimals() + stencil.GetNumberOfDuals()) * lanes * domain.channels),
      rowSize(width / lanes * step),
      slotSize(RoundUp(stencil.GetNumberOfPrimals() * width * domain.channels, CacheLine) + CacheLine), shape()
{
  shape.iterations = 2; // with more, the rows that tiles share cost as much as is saved
  // The cross-sections of a tile that are in use, and their slots, share the core's own cache.
  const Index fitting = GetCoreCacheBytes() / (10 * rowSize * Index{sizeof(float)});
  hasLongRows = fitting < 6;
  shape.tileRows = hasLongRows ? 5 : std::max<Index>(8, fitting);
  shape.parts = CountUsefulThreads(domain);
}

struct TunedSweep::Iteration
{
  RowPass primal;
  RowPass dual;
  float imageStep;
  std::vector<double> dualSteps;
  const ImageTerms& terms;
  Field* extrapolated;
  const Field* target; ///< if the image's whole step is the prox of a squared distance from it
  float share;         ///< of the way to the target that this prox goes
};

TunedSweep::TunedSweep(const Stencil& stencil, const RowKernels& kernels, const Domain& domain)
    : StencilSweep(stencil, domain), m_Kernels(kernels), m_Layout(stencil, kernels.lanes, domain),
      m_CrossSection(m_Grid.GetStride(std::max(0, m_Grid.GetNumberOfAxes() - 1))),
      m_Existence(GetFootprints(stencil), m_Grid, domain.mask, m_Layout.width), m_Neighbors(m_Grid),
      m_Schedule(stencil, m_Grid, m_Neighbors, m_Layout.shape),
      m_State((m_Grid.GetNumberOfRows() + 1) * m_Layout.rowSize + 2 * m_Layout.step),
      m_Slots(m_Schedule.numberOfSlots * m_Layout.slotSize + 2 * m_Layout.step),
      m_FirstRow(m_State.data() + m_Layout.step), m_FirstSlot(m_Slots.data() + m_Layout.step)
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
  const Layout layout(stencil, kernels.lanes, domain);
  const Index rows = domain.grid.GetNumberOfRows();
  const Index floats = (rows + 1) * layout.rowSize + (domain.mask != nullptr ? rows * layout.width : 0) +
                       SweepSchedule::BoundSlots(domain.grid, layout.shape) * layout.slotSize;
  const Index bytesPerRow =
      layout.shape.iterations * (stencil.GetNumberOfDualBlocks() + 1) * Index{sizeof(SweepSchedule::Task) + 8} + 24;
  return floats * Index{sizeof(float)} + rows * bytesPerRow +
         MovementProbe::EstimateMemory(stencil, domain.grid, domain.channels);
}

RowPointers TunedSweep::GetRowsAround(Index row) const
{
  RowPointers pointers;
  for (int n = 0; n < NeighborhoodSize; ++n)
    pointers[n] = GetRow(m_Neighbors.Get(row, n));
  return pointers;
}

float* TunedSweep::GetComponent(int component, Index row) const
{
  return GetRow(row) + component % m_Channels * (m_Layout.step / m_Channels) + component / m_Channels * m_Kernels.lanes;
}

void TunedSweep::CopyRow(int component, Index row, float* values) const
{
  m_Kernels.gather(GetComponent(component, row), m_Layout.step, values, m_Grid.size[0]);
}

void TunedSweep::SetImage(const Field& image)
{
  const Index length = m_Grid.size[0];
  ParallelForRanges(m_Grid.GetNumberOfRows(), CopyGrain, m_Layout.shape.parts,
                    [&](Index begin, Index end)
                    {
                      for (Index row = begin; row < end; ++row)
                        for (int k = 0; k < m_ImageComponents; ++k)
                          m_Kernels.scatter(image.GetComponent(k) + row * length, length, GetComponent(k, row),
                                            m_Layout.step);
                    });
}

void TunedSweep::StoreImageAdjoint(const std::vector<float>& coefficients, Index row, float* scratch,
                                   Field& image) const
{
  const Index width = m_Layout.width;
  const Index length = m_Grid.size[0];
  m_Kernels.imageAdjoint({width, m_Channels, 1, 0, coefficients.data()}, GetRowsAround(row),
                         {scratch, width, 0, length});
  for (int k = 0; k < m_ImageComponents; ++k)
    std::copy_n(scratch + k * width, length, image.GetComponent(k) + row * length);
}

void TunedSweep::GetImageAdjoint(Field& image) const
{
  const std::vector<float> coefficients = GetCoefficients({{}, m_Weights});
  ParallelForRanges(m_Grid.GetNumberOfRows(), CopyGrain, m_Layout.shape.parts,
                    [&](Index begin, Index end)
                    {
                      Buffer scratch(m_ImageComponents * m_Layout.width);
                      for (Index row = begin; row < end; ++row)
                        StoreImageAdjoint(coefficients, row, scratch.data(), image);
                    });
}

GroupRun TunedSweep::GetRun(const Stencil::Group& group, float* block) const
{
  return {block + (group.first - m_FirstDuals[group.block]) * m_Channels * m_Layout.width, m_Layout.width,
          group.end - group.first, m_Channels, m_Grid.size[0]};
}

void TunedSweep::Iterate(std::span<const Steps> steps, const ImageTerms& terms, Field* extrapolated)
{
  const bool isProxAlone = terms.pointwise != nullptr && terms.force == nullptr && extrapolated == nullptr;
  const Field* target = isProxAlone ? terms.pointwise->GetQuadraticTarget() : nullptr;
  while (!steps.empty())
  {
    const auto count = std::min<Index>(m_Layout.shape.iterations, std::ssize(steps));
    // Several iterations share the fetching of each row, so they can do it more gently.
    const Index fetchStep = count > 1 && !m_Layout.hasLongRows ? (3 * m_Kernels.lanes + 3) / 4 : m_Kernels.lanes;
    std::vector<std::vector<float>> coefficients;
    std::vector<Iteration> iterations;
    for (const Steps& next : steps.first(count))
    {
      const auto makePass = [&](const PerBlock& factors)
      {
        coefficients.push_back(GetCoefficients(factors));
        return RowPass{m_Layout.width, m_Channels, static_cast<float>(next.relaxation), fetchStep,
                       coefficients.back().data()};
      };
      const std::vector<double> dualSteps = ScaleDualSteps(next.sizes.dual);
      iterations.push_back({makePass({next.sizes.primal, m_Weights}), makePass({{}, dualSteps}),
                            static_cast<float>(next.sizes.primal[0]), dualSteps, terms, extrapolated, target,
                            static_cast<float>(next.sizes.primal[0] / (1 + next.sizes.primal[0]))});
    }
    const int parts = m_Layout.shape.parts;
    for (Index phase = 0;
         phase < std::min(2 * count + (terms.descent != nullptr ? 1 : 0), std::ssize(m_Schedule.phases)); ++phase)
      ParallelFor(parts, parts, [&](Index part) { RunTasks(m_Schedule.phases[phase][part], iterations); });
    steps = steps.subspan(count);
  }
}

void TunedSweep::RunTasks(const SweepSchedule::Part& part, const std::vector<Iteration>& iterations)
{
  Buffer scratch(m_Layout.rowSize);
  const std::vector<float> adjointCoefficients = GetCoefficients({{}, m_Weights});

  // How many floats the primal step and each dual step fetch.
  const Index perComponent = m_Layout.width / m_Kernels.lanes * m_Channels * iterations[0].primal.fetchStep;
  std::vector<Index> fetched(m_Stencil.GetNumberOfDualBlocks() + 1);
  fetched[0] = m_Stencil.GetNumberOfPrimals() * perComponent;
  for (const Stencil::Dual& dual : m_Stencil.duals)
    fetched[dual.block + 1] += perComponent * (m_IsFrobenius[dual.block] ? 1 : 3);
  FetchQueue queue(part.misses, static_cast<int>(iterations.size()), {m_FirstRow, m_Layout.rowSize},
                   {m_FirstSlot, m_Layout.slotSize});

  for (Index position = 0; position < std::ssize(part.tasks); ++position)
  {
    const SweepSchedule::Task& task = part.tasks[position];
    __builtin_prefetch(&task + 16);
    if (task.iteration >= std::ssize(iterations))
    {
      // The duals around this row are final where its next primal step would run, and still in cache.
      if (Field* adjoint = iterations[0].terms.descent; adjoint != nullptr && task.block == SweepSchedule::Primal)
        StoreImageAdjoint(adjointCoefficients, task.row, scratch.data(), *adjoint);
      continue;
    }
    const float* upcoming = queue.Take(position, fetched[task.block + 1]);
    if (upcoming == nullptr)
      upcoming = GetRow(task.row);
    const Iteration& iteration = iterations[task.iteration];
    if (task.block == SweepSchedule::Primal)
      PrimalStep(task, iteration, upcoming, scratch.data());
    else
      DualStep(task, iteration, upcoming, scratch.data());
  }
}

void TunedSweep::DualStep(const SweepSchedule::Task& task, const Iteration& iteration, const float* upcoming,
                          float* scratch)
{
  RowPointers slots;
  for (int n = 0; n < NeighborhoodSize; ++n)
    slots[n] = GetSlot(task.slots[n]);
  const int block = task.block;
  const RowKernels::Block& kernels = m_Kernels.dualBlocks[block];
  if (m_IsFrobenius[block])
  {
    kernels.step(iteration.dual, slots, GetRow(task.row), m_Existence.GetRow(task.row),
                 HasStrengths() ? m_InverseStrengths.data() + task.row * m_Grid.size[0] : nullptr, scratch, upcoming);
    return;
  }
  kernels.differentiate(iteration.dual, slots, GetRow(task.row), m_Existence.GetRow(task.row), scratch, upcoming);
  // A projection computes much and reads nothing, so it takes twice the fetching of the differences.
  const Index perComponent = m_Layout.width / m_Kernels.lanes * m_Channels * iteration.dual.fetchStep;
  upcoming += (m_FirstDuals[block + 1] - m_FirstDuals[block]) * perComponent;
  for (const Stencil::Group& group : m_Groups)
    if (group.block == block)
    {
      const Index amount = 2 * (group.end - group.first) * perComponent;
      const GroupRun run = GetRun(group, scratch);
      DivideByStrengths(run, task.row * m_Grid.size[0]);
      Project(m_Stencil.norms[block], run, static_cast<float>(iteration.dualSteps[block]), {upcoming, amount});
      MultiplyByStrengths(run, task.row * m_Grid.size[0]);
      upcoming += amount;
    }
  const Index channelSize = m_Layout.step / m_Channels;
  for (int d = m_FirstDuals[block]; d < m_FirstDuals[block + 1]; ++d)
    for (int c = 0; c < m_Channels; ++c, scratch += m_Layout.width)
      m_Kernels.blend(scratch, m_Layout.width,
                      GetRow(task.row) + c * channelSize + (m_Stencil.GetNumberOfPrimals() + d) * m_Kernels.lanes,
                      m_Layout.step, iteration.dual.relaxation);
}

void TunedSweep::PrimalStep(const SweepSchedule::Task& task, const Iteration& iteration, const float* upcoming,
                            float* scratch)
{
  const RowPointers state = GetRowsAround(task.row);
  float* slot = GetSlot(task.slots[0]);
  const Index length = m_Grid.size[0];
  const Index first = task.row * length;
  const float step = iteration.imageStep;
  if (iteration.target != nullptr)
  {
    const Run<const float> target{iteration.target->GetComponent(0) + first, m_Grid.GetNumberOfVoxels(), first, length};
    m_Kernels.quadraticPrimalStep(iteration.primal, state, slot, target, task.iteration == 0 ? m_CrossSection : 0,
                                  iteration.share, upcoming);
    return;
  }

  const Run<float> image{scratch, m_Layout.width, first, length};
  if (const Field* other = iteration.terms.descent != nullptr ? iteration.terms.descent : iteration.terms.force)
    for (int k = 0; k < m_ImageComponents; ++k)
      for (Index x = 0; x < length; x += CacheLine)
        __builtin_prefetch(other->GetComponent(k) + first + x);
  m_Kernels.primalStep(iteration.primal, state, slot, image, upcoming);
  if (iteration.terms.descent != nullptr)
    for (int k = 0; k < m_ImageComponents; ++k)
    {
      CopyRow(k, task.row, scratch + k * image.stride);
      AddScaled(scratch + k * image.stride, iteration.terms.descent->GetComponent(k) + first, length, -1);
    }
  if (iteration.terms.force != nullptr)
    for (int k = 0; k < m_ImageComponents; ++k)
      AddScaled(scratch + k * image.stride, iteration.terms.force->GetComponent(k) + first, length, -step);
  if (iteration.terms.pointwise != nullptr)
    iteration.terms.pointwise->Prox(image, step);
  m_Kernels.finishImage(iteration.primal, state[0], slot, image);
  if (iteration.extrapolated != nullptr)
    for (int k = 0; k < m_ImageComponents; ++k)
      std::copy_n(scratch + k * image.stride, length, iteration.extrapolated->GetComponent(k) + first);
}

GapParts TunedSweep::MeasureGap(const ImageTerms& terms, Index rowStep) const
{
  const std::vector<float> adjointCoefficients = GetCoefficients({{}, m_Weights});
  const std::vector<float> forwardCoefficients = GetCoefficients({{}, std::vector(m_Weights.size(), 1.0)});
  const Index width = m_Layout.width;
  const Index length = m_Grid.size[0];
  const int primals = m_Stencil.GetNumberOfPrimals() * m_Channels;

  constexpr Index grain = 16;
  const std::vector<Index> rows = SampleRows(m_Grid.GetNumberOfRows(), rowStep);
  std::vector<GapParts> ranges((rows.size() + grain - 1) / grain,
                               {0, 0, std::vector<double>(m_Stencil.GetNumberOfPrimalBlocks())});
  const auto measureRange = [&](Index begin, Index end)
  {
    GapParts& parts = ranges[begin / grain];
    Buffer computed(m_Layout.rowSize);
    Buffer stored(m_Layout.rowSize);
    const auto copyRows = [&](int first, int count, Index row)
    {
      for (int k = 0; k < count; ++k)
        CopyRow(first + k, row, stored.data() + k * width);
    };
    for (const Index row : std::span(rows).subspan(begin, end - begin))
    {
      const RowPointers state = GetRowsAround(row);
      for (const Stencil::Group& group : m_Groups)
      {
        const int block = group.block;
        if (group.first == m_FirstDuals[block])
        {
          m_Kernels.dualBlocks[block].differentiate({width, m_Channels, 1, 0, forwardCoefficients.data()}, state,
                                                    nullptr, m_Existence.GetRow(row), computed.data(), state[0]);
          copyRows(primals + group.first * m_Channels, (m_FirstDuals[block + 1] - group.first) * m_Channels, row);
        }
        for (float* values : {computed.data(), stored.data()})
          DivideByStrengths(GetRun(group, values), row * length);
        parts.alignment += m_Weights[block] * MeasureAlignment(m_Stencil.norms[block], GetRun(group, computed.data()),
                                                               GetRun(group, stored.data()));
      }
      const Run<float> descent{computed.data(), width, row * length, length};
      m_Kernels.adjoint({width, m_Channels, 1, 0, adjointCoefficients.data()}, state, descent);
      copyRows(0, m_ImageComponents, row);
      MeasureStationarity(terms, {stored.data(), width, row * length, length}, descent, parts);
    }
  };
  ParallelForRanges(std::ssize(rows), grain, m_Layout.shape.parts, measureRange);
  return AddUp(ranges, static_cast<double>(rows.size()) / static_cast<double>(m_Grid.GetNumberOfRows()));
}

} // namespace hotv::detail
