#include "hotvTunedSweep.h"

#include "detail/hotvThreads.h"
#include "hotvFetchQueue.h"
#include "stencil/hotvTGVStencil.h"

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

/** The local steps are safe for the factors of TGV itself. Other stencils of the same pattern share only its kernels.
 */
bool IsSecondOrderTGV(const Stencil& stencil, const Grid& grid)
{
  const int rank = stencil.GetNumberOfImageComponents() == 1 ? 0 : 2;
  const auto getFactor = &Stencil::Term::signedSquare;
  return std::ranges::equal(stencil.terms, MakeTGVStencil(std::max(1, grid.GetNumberOfAxes()), 2, rank).terms, {},
                            getFactor, getFactor);
}

} // namespace

TunedSweep::Layout::Layout(const Stencil& stencil, const RowKernels& kernels, const Domain& domain)
    : width(RoundUp(domain.grid.size[0], kernels.lanes)),
      floatsPerVoxel((stencil.GetNumberOfPrimals() + kernels.CountFloats(stencil.GetNumberOfDuals())) *
                     domain.channels),
      step(floatsPerVoxel * kernels.lanes), slotFloatsPerVoxel(stencil.GetNumberOfPrimals() * Index{domain.channels}),
      rowSize(width * floatsPerVoxel),
      scratchSize(width * (stencil.GetNumberOfPrimals() + stencil.GetNumberOfDuals()) * domain.channels),
      slotSize(RoundUp(slotFloatsPerVoxel * width, CacheLine) + CacheLine), shape()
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
    : StencilSweep(stencil, domain), m_Kernels(kernels), m_Layout(stencil, kernels, domain),
      m_CrossSection(m_Grid.GetStride(std::max(1, m_Grid.GetNumberOfAxes() - 1)) / m_Grid.size[0]),
      m_Existence(GetFootprints(stencil), m_Grid, domain.mask, m_Layout.width), m_Neighbors(m_Grid),
      m_Schedule(stencil, m_Grid, m_Neighbors, m_Layout.shape),
      m_FollowsEdges(kernels.edges.start != nullptr && IsSecondOrderTGV(stencil, m_Grid)),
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

  for (Index row = 0; domain.mask != nullptr && !domain.mask->empty() && row < m_Grid.GetNumberOfRows(); ++row)
  {
    const auto inside = std::span(*domain.mask).subspan(row * m_Grid.size[0], m_Grid.size[0]);
    const Index end = inside.rend() - std::find_if(inside.rbegin(), inside.rend(), std::identity());
    const Index start =
        end == 0 ? 0 : (std::ranges::find_if(inside, std::identity()) - inside.begin()) / kernels.lanes * kernels.lanes;
    const Index width = RoundUp(end - start, kernels.lanes);
    m_Windows.push_back({start, std::min(width, m_Grid.size[0] - start), width});
  }
}

Index TunedSweep::EstimateMemory(const Stencil& stencil, const RowKernels& kernels, const Domain& domain)
{
  const Layout layout(stencil, kernels, domain);
  const Index rows = domain.grid.GetNumberOfRows();
  const Index floats = (rows + 1) * layout.rowSize + (domain.mask != nullptr ? rows * layout.width : 0) +
                       SweepSchedule::BoundSlots(domain.grid, layout.shape) * layout.slotSize;
  const Index bytesPerRow =
      layout.shape.iterations * (stencil.GetNumberOfDualBlocks() + 1) * Index{sizeof(SweepSchedule::Task) + 8} + 24 +
      Index{sizeof(Window)};
  return floats * Index{sizeof(float)} + rows * bytesPerRow +
         (kernels.edges.start != nullptr ? LocalScales::EstimateMemory(domain.grid, layout.width) : 0) +
         MovementProbe::EstimateMemory(stencil, domain.grid, domain.channels);
}

RowPointers TunedSweep::GetRowsAround(Index row, Index start) const
{
  const Index offset = start * m_Layout.floatsPerVoxel;
  RowPointers pointers;
  for (int n = 0; n < NeighborhoodSize; ++n)
    pointers[n] = GetRow(m_Neighbors.Get(row, n)) + offset;
  return pointers;
}

const float* TunedSweep::GetInverseRadii(Index row, Index start) const
{
  return HasStrengths() ? m_InverseStrengths.data() + row * m_Grid.size[0] + start : nullptr;
}

float* TunedSweep::GetComponent(int component, Index row) const
{
  const Index primals = std::min(component / m_Channels, m_Stencil.GetNumberOfPrimals());
  const Index duals = component / m_Channels - primals;
  return GetRow(row) + component % m_Channels * (m_Layout.step / m_Channels) + primals * m_Kernels.lanes +
         duals * m_Kernels.lanes / m_Kernels.dualsPerFloat;
}

void TunedSweep::CopyWindow(int component, Index row, const Window& window, float* values) const
{
  const auto gather = component < m_Stencil.GetNumberOfPrimals() * m_Channels ? m_Kernels.gather : m_Kernels.gatherDual;
  gather(GetComponent(component, row) + window.start * m_Layout.floatsPerVoxel, m_Layout.step, values, window.length);
}

void TunedSweep::CopyRow(int component, Index row, float* values) const
{
  CopyWindow(component, row, {0, m_Grid.size[0], m_Layout.width}, values);
}

void TunedSweep::DivideByLocalScales(Index row, float* values) const
{
  if (m_Scales)
    std::transform(values, values + m_Grid.size[0], m_Scales->GetExcess(row), values,
                   [](float value, ShortFloat excess) { return value / (1 + ToFloat(excess)); });
}

void TunedSweep::StartAtEdges(double threshold, double share)
{
  const std::vector<float> coefficients = GetCoefficients({{}, {1 / threshold, 0}});
  ParallelForRanges(m_Grid.GetNumberOfRows(), CopyGrain, m_Layout.shape.parts,
                    [&](Index begin, Index end)
                    {
                      for (Index row = begin; row < end; ++row)
                        m_Kernels.edges.start({m_Layout.width, m_Channels, 1, 0, coefficients.data()},
                                              GetRowsAround(row), m_Existence.GetRow(row), GetInverseRadii(row),
                                              static_cast<float>(share * threshold));
                    });
}

void TunedSweep::AdaptLocalSteps(const std::vector<double>& factors, double share)
{
  if (!m_Scales)
    m_Scales = std::make_shared<LocalScales>(m_Grid, m_Neighbors, m_Layout.width, m_Layout.shape.parts);
  const std::vector<float> coefficients = GetCoefficients({{}, factors});
  m_Scales->Follow(
      [&](Index row, ShortFloat* lengths)
      {
        m_Kernels.edges.measure({m_Layout.width, m_Channels, 1, 0, coefficients.data()}, GetRowsAround(row),
                                m_Existence.GetRow(row), GetInverseRadii(row), lengths);
      },
      static_cast<float>(share));
}

void TunedSweep::ShareLocalSteps(const Sweep& leader)
{
  m_Scales = dynamic_cast<const TunedSweep&>(leader).m_Scales;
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
  const auto [start, length, width] = GetWindow(row);
  if (width == 0)
    return;
  m_Kernels.imageAdjoint({width, m_Channels, 1, 0, coefficients.data()}, GetRowsAround(row, start),
                         {scratch, width, 0, length});
  for (int k = 0; k < m_ImageComponents; ++k)
    std::copy_n(scratch + k * width, length, image.GetComponent(k) + row * m_Grid.size[0] + start);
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

GroupRun TunedSweep::GetRun(const Stencil::Group& group, float* block, const Window& window) const
{
  return {block + (group.first - m_FirstDuals[group.block]) * m_Channels * window.width, window.width,
          group.end - group.first, m_Channels, window.length};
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
        return RowPass{m_Layout.width,
                       m_Channels,
                       static_cast<float>(next.relaxation),
                       fetchStep,
                       coefficients.back().data(),
                       nullptr,
                       static_cast<float>(next.imageShare)};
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
  Buffer scratch(m_Layout.scratchSize);
  const std::vector<float> adjointCoefficients = GetCoefficients({{}, m_Weights});

  // How many floats the primal step and each dual step fetch, for sixteen voxels.
  const Index perComponent = CacheLine / m_Kernels.lanes * m_Channels * iterations[0].primal.fetchStep;
  std::vector<Index> fetched(m_Stencil.GetNumberOfDualBlocks() + 1);
  fetched[0] = m_Stencil.GetNumberOfPrimals() * perComponent;
  for (int block = 0; block < m_Stencil.GetNumberOfDualBlocks(); ++block)
    fetched[block + 1] = m_Kernels.CountFloats(m_FirstDuals[block + 1] - m_FirstDuals[block]) * perComponent *
                         (m_IsFrobenius[block] ? 1 : 3);
  const auto locate = [&](const SweepSchedule::Miss& miss)
  {
    const Window window = GetWindow(miss.isSlot && m_SkipsOutside ? part.tasks[miss.task].row : miss.index);
    const Index floats = miss.isSlot ? m_Layout.slotFloatsPerVoxel : m_Layout.floatsPerVoxel;
    return std::span<const float>((miss.isSlot ? GetSlot(miss.index) : GetRow(miss.index)) + window.start * floats,
                                  window.width * floats);
  };
  FetchQueue queue(part.misses, static_cast<int>(iterations.size()), locate);

  for (Index position = 0; position < std::ssize(part.tasks); ++position)
  {
    const SweepSchedule::Task& task = part.tasks[position];
    __builtin_prefetch(&task + 16);
    const Index soon = part.tasks[std::min(position + 8, std::ssize(part.tasks) - 1)].row;
    m_Neighbors.Fetch(soon);
    m_Existence.Fetch(soon);
    if (task.iteration >= std::ssize(iterations))
    {
      // The duals around this row are final where its next primal step would run, and still in cache.
      if (Field* adjoint = iterations[0].terms.descent; adjoint != nullptr && task.block == SweepSchedule::Primal)
        StoreImageAdjoint(adjointCoefficients, task.row, scratch.data(), *adjoint);
      continue;
    }
    const Window window = GetWindow(task.row);
    if (window.width == 0)
      continue;
    const float* upcoming = queue.Take(position, fetched[task.block + 1] * window.width / CacheLine);
    if (upcoming == nullptr)
      upcoming = GetRow(task.row) + window.start * m_Layout.floatsPerVoxel;
    const Iteration& iteration = iterations[task.iteration];
    if (task.block == SweepSchedule::Primal)
      PrimalStep(task, window, iteration, upcoming, scratch.data());
    else
      DualStep(task, window, iteration, upcoming, scratch.data());
  }
}

void TunedSweep::FetchBeside(Index row) const
{
  if (row >= m_Grid.GetNumberOfRows())
    return;
  for (Index x = 0; HasStrengths() && x < m_Layout.width; x += CacheLine)
    __builtin_prefetch(GetInverseRadii(row, x), 0, 2);
  for (Index x = 0; m_Scales && x < m_Layout.width; x += 2 * CacheLine)
  {
    __builtin_prefetch(m_Scales->GetGain(row) + x, 0, 2);
    __builtin_prefetch(m_Scales->GetExcess(row) + x, 0, 2);
  }
}

void TunedSweep::DualStep(const SweepSchedule::Task& task, const Window& window, const Iteration& iteration,
                          const float* upcoming, float* scratch)
{
  RowPointers slots;
  for (int n = 0; n < NeighborhoodSize; ++n)
    slots[n] = GetSlot(task.slots[n]) + window.start * m_Layout.slotFloatsPerVoxel;
  float* state = GetRow(task.row) + window.start * m_Layout.floatsPerVoxel;
  const std::uint32_t* existence = m_Existence.GetRow(task.row) + window.start;
  const int block = task.block;
  RowPass pass = iteration.dual;
  pass.width = window.width;
  pass.scales = m_Scales ? m_Scales->GetExcess(task.row) + window.start : nullptr;
  pass.imageShare = block == 0 ? pass.imageShare : 0;
  const RowKernels::Block& kernels = m_Kernels.dualBlocks[block];
  if (m_IsFrobenius[block])
  {
    kernels.step(pass, slots, state, existence, GetInverseRadii(task.row, window.start), scratch, upcoming);
    return;
  }
  kernels.differentiate(pass, slots, state, existence, scratch, upcoming);
  // A projection computes much and reads nothing, so it takes twice the fetching of the differences.
  const Index perComponent = window.width / m_Kernels.lanes * m_Channels * pass.fetchStep;
  const Index first = task.row * m_Grid.size[0] + window.start;
  upcoming += m_Kernels.CountFloats(m_FirstDuals[block + 1] - m_FirstDuals[block]) * perComponent;
  for (const Stencil::Group& group : m_Groups)
    if (group.block == block)
    {
      const Index amount = 2 * m_Kernels.CountFloats(group.end - group.first) * perComponent;
      const GroupRun run = GetRun(group, scratch, window);
      DivideByStrengths(run, first);
      Project(m_Stencil.norms[block], run, static_cast<float>(iteration.dualSteps[block]), {upcoming, amount});
      MultiplyByStrengths(run, first);
      upcoming += amount;
    }
  kernels.relax(pass, scratch, state);
}

void TunedSweep::PrimalStep(const SweepSchedule::Task& task, const Window& window, const Iteration& iteration,
                            const float* upcoming, float* scratch)
{
  const RowPointers state = GetRowsAround(task.row, window.start);
  float* slot = GetSlot(task.slots[0]) + window.start * m_Layout.slotFloatsPerVoxel;
  const Index length = window.length;
  const Index first = task.row * m_Grid.size[0] + window.start;
  const float step = iteration.imageStep;
  RowPass pass = iteration.primal;
  pass.width = window.width;
  if (m_Scales)
    pass.scales = m_Scales->GetGain(task.row) + window.start;
  if (task.iteration == 0)
    FetchBeside(task.row + m_CrossSection);
  if (iteration.target != nullptr)
  {
    const Run<const float> target{iteration.target->GetComponent(0) + first, m_Grid.GetNumberOfVoxels(), first, length};
    m_Kernels.quadraticPrimalStep(pass, state, slot, target, task.iteration == 0 ? m_CrossSection * m_Grid.size[0] : 0,
                                  iteration.share, upcoming);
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
      CopyWindow(k, task.row, window, scratch + k * image.stride);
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
    Buffer computed(m_Layout.scratchSize);
    Buffer stored(m_Layout.scratchSize);
    for (const Index row : std::span(rows).subspan(begin, end - begin))
    {
      const Window window = GetWindow(row);
      const Index width = window.width;
      const Index first = row * m_Grid.size[0] + window.start;
      if (width == 0)
        continue;
      const auto copyRows = [&](int component, int count)
      {
        for (int k = 0; k < count; ++k)
          CopyWindow(component + k, row, window, stored.data() + k * width);
      };
      const RowPointers state = GetRowsAround(row, window.start);
      for (const Stencil::Group& group : m_Groups)
      {
        const int block = group.block;
        if (group.first == m_FirstDuals[block])
        {
          m_Kernels.dualBlocks[block].differentiate({width, m_Channels, 1, 0, forwardCoefficients.data()}, state,
                                                    nullptr, m_Existence.GetRow(row) + window.start, computed.data(),
                                                    state[0]);
          copyRows(primals + group.first * m_Channels, (m_FirstDuals[block + 1] - group.first) * m_Channels);
        }
        for (float* values : {computed.data(), stored.data()})
          DivideByStrengths(GetRun(group, values, window), first);
        parts.alignment +=
            m_Weights[block] * MeasureAlignment(m_Stencil.norms[block], GetRun(group, computed.data(), window),
                                                GetRun(group, stored.data(), window));
      }
      const Run<float> descent{computed.data(), width, first, window.length};
      m_Kernels.adjoint({width, m_Channels, 1, 0, adjointCoefficients.data()}, state, descent);
      for (int k = m_ImageComponents; m_Scales && k < primals; ++k)
        std::transform(descent.values + k * width, descent.values + k * width + window.length,
                       m_Scales->GetExcess(row) + window.start, descent.values + k * width,
                       [](float value, ShortFloat excess) { return value * (1 + ToFloat(excess)); });
      copyRows(0, m_ImageComponents);
      MeasureStationarity(terms, {stored.data(), width, first, window.length}, descent, parts);
    }
  };
  ParallelForRanges(std::ssize(rows), grain, m_Layout.shape.parts, measureRange);
  return AddUp(ranges, static_cast<double>(rows.size()) / static_cast<double>(m_Grid.GetNumberOfRows()));
}

} // namespace hotv::detail
