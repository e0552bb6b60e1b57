#include "hotvTunedSweep.h"

#include "hotvFetchQueue.h"
#include "hotvThreads.h"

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
  shape.tileRows = std::max<Index>(8, GetCoreCacheBytes() / (10 * rowSize * Index{sizeof(float)}));
  // A thread is worth waking only for some thousands of voxels.
  const Grid& grid = domain.grid;
  const Index worthwhile = std::min(grid.GetNumberOfVoxels() * domain.channels / 8192, grid.GetNumberOfRows() / 8);
  shape.parts = static_cast<int>(std::clamp<Index>(worthwhile, 1, ResolveThreads(domain.threads)));
}

struct TunedSweep::Iteration
{
  RowPass primal;
  RowPass dual;
  float imageStep;
  const ImageTerms& terms;
  Field* extrapolated;
  const Field* target; ///< if the image's whole step is the prox of a squared distance from it
  float share;         ///< of the way to the target that this prox goes
};

TunedSweep::TunedSweep(const Stencil& stencil, const RowKernels& kernels, const Domain& domain)
    : m_Stencil(stencil), m_Kernels(kernels), m_Grid(domain.grid), m_Channels(domain.channels),
      m_ImageComponents(stencil.GetNumberOfImageComponents() * m_Channels), m_Layout(stencil, kernels.lanes, domain),
      m_CrossSection(m_Grid.GetStride(std::max(0, m_Grid.GetNumberOfAxes() - 1))),
      m_BlockNorms(detail::GetBlockNorms(stencil, m_Grid)), m_Weights(m_BlockNorms.size(), 1),
      m_Existence(stencil, m_Grid, domain.mask, m_Layout.width), m_Neighbors(m_Grid),
      m_Schedule(stencil, m_Grid, m_Neighbors, m_Layout.shape), m_Probe(stencil, m_Grid, m_Channels),
      m_State((m_Grid.GetNumberOfRows() + 1) * m_Layout.rowSize + 2 * m_Layout.step),
      m_Slots(m_Schedule.numberOfSlots * m_Layout.slotSize + 2 * m_Layout.step),
      m_FirstRow(m_State.data() + m_Layout.step), m_FirstSlot(m_Slots.data() + m_Layout.step)
{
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

void TunedSweep::CopyComponent(int component, Index row, float* values) const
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

void TunedSweep::GetImage(Field& image) const
{
  ParallelForRanges(m_Grid.GetNumberOfRows(), CopyGrain, m_Layout.shape.parts,
                    [&](Index begin, Index end)
                    {
                      for (Index row = begin; row < end; ++row)
                        for (int k = 0; k < m_ImageComponents; ++k)
                          CopyComponent(k, row, image.GetComponent(k) + row * m_Grid.size[0]);
                    });
}

std::vector<float> TunedSweep::GetCoefficients(const PerBlock& factors) const
{
  std::vector<float> coefficients;
  for (const Stencil::Term& term : m_Stencil.terms)
    coefficients.push_back(
        static_cast<float>(GetCoefficient(term, m_Grid) *
                           (factors.primal.empty() ? 1 : factors.primal[m_Stencil.primals[term.primal].block]) *
                           factors.dual[m_Stencil.dualBlocks[term.dual]]));
  return coefficients;
}

void TunedSweep::Iterate(std::span<const Steps> steps, const ImageTerms& terms, Field* extrapolated)
{
  const bool isProxAlone = terms.pointwise != nullptr && terms.force == nullptr && extrapolated == nullptr;
  const Field* target = isProxAlone ? terms.pointwise->GetQuadraticTarget() : nullptr;
  while (!steps.empty())
  {
    const auto count = std::min<Index>(m_Layout.shape.iterations, std::ssize(steps));
    // Several iterations share the fetching of each row, so they can do it more gently.
    const Index fetchStep = count > 1 ? (3 * m_Kernels.lanes + 3) / 4 : m_Kernels.lanes;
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
      std::vector<double> dualSteps = next.sizes.dual;
      for (std::size_t block = 0; block < dualSteps.size(); ++block)
        dualSteps[block] /= m_Weights[block];
      iterations.push_back({makePass({next.sizes.primal, m_Weights}), makePass({{}, dualSteps}),
                            static_cast<float>(next.sizes.primal[0]), terms, extrapolated, target,
                            static_cast<float>(next.sizes.primal[0] / (1 + next.sizes.primal[0]))});
    }
    const int parts = m_Layout.shape.parts;
    for (Index phase = 0; phase < std::min(2 * count, std::ssize(m_Schedule.phases)); ++phase)
      ParallelFor(parts, parts, [&](Index part) { RunTasks(m_Schedule.phases[phase][part], iterations); });
    steps = steps.subspan(count);
  }
}

void TunedSweep::RunTasks(const SweepSchedule::Part& part, const std::vector<Iteration>& iterations)
{
  Buffer scratch(std::max(m_Layout.step, m_ImageComponents * m_Layout.width));

  // How many floats the primal step and each dual step fetch.
  const Index perComponent = m_Layout.width / m_Kernels.lanes * m_Channels * iterations[0].primal.fetchStep;
  std::vector<Index> fetched(m_Stencil.GetNumberOfDualBlocks() + 1);
  fetched[0] = m_Stencil.GetNumberOfPrimals() * perComponent;
  for (const int block : m_Stencil.dualBlocks)
    fetched[block + 1] += perComponent;
  FetchQueue queue(part.misses, static_cast<int>(iterations.size()), {m_FirstRow, m_Layout.rowSize},
                   {m_FirstSlot, m_Layout.slotSize});

  for (Index position = 0; position < std::ssize(part.tasks); ++position)
  {
    const SweepSchedule::Task& task = part.tasks[position];
    __builtin_prefetch(&task + 16);
    if (task.iteration >= std::ssize(iterations))
      continue;
    const float* upcoming = queue.Take(position, fetched[task.block + 1]);
    if (upcoming == nullptr)
      upcoming = GetRow(task.row);
    const Iteration& iteration = iterations[task.iteration];
    if (task.block == SweepSchedule::Primal)
      PrimalStep(task, iteration, upcoming, scratch.data());
    else
    {
      RowPointers slots;
      for (int n = 0; n < NeighborhoodSize; ++n)
        slots[n] = GetSlot(task.slots[n]);
      m_Kernels.dualSteps[task.block](iteration.dual, slots, GetRow(task.row), m_Existence.GetRow(task.row),
                                      scratch.data(), upcoming);
    }
  }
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
  m_Kernels.primalStep(iteration.primal, state, slot, image, upcoming);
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
  // Everything is divided by the first weight on the way, which keeps squares within single precision.
  const double unit = m_Weights[0];
  std::vector<double> weights = m_Weights;
  for (double& weight : weights)
    weight /= unit;
  const std::vector<float> adjointCoefficients = GetCoefficients({{}, weights});
  const std::vector<float> forwardCoefficients = GetCoefficients({{}, std::vector(weights.size(), 1 / unit)});
  const Index width = m_Layout.width;
  const RowPass adjoint{width, m_Channels, 1, 0, adjointCoefficients.data()};
  const RowPass forward{width, m_Channels, 1, 0, forwardCoefficients.data()};

  struct Sums
  {
    std::vector<double> alignments;
    std::vector<double> squares;
    double pointwise = 0;
  };
  constexpr Index grain = 64;
  const std::vector<Index> rows = SampleRows(m_Grid.GetNumberOfRows(), rowStep);
  const auto sampled = static_cast<Index>(rows.size());
  const Index length = m_Grid.size[0];
  std::vector<Sums> ranges((sampled + grain - 1) / grain);
  const auto measureRange = [&](Index begin, Index end)
  {
    Sums sums{std::vector<double>(weights.size()), std::vector<double>(m_Stencil.GetNumberOfPrimals())};
    Buffer image(m_ImageComponents * width);
    Buffer slope(m_ImageComponents * width);
    for (Index position = begin; position < end; ++position)
    {
      const Index row = rows[position];
      const Index first = row * length;
      const RowPointers state = GetRowsAround(row);
      m_Kernels.alignment(forward, state, m_Existence.GetRow(row), sums.alignments.data());
      m_Kernels.adjoint(adjoint, state, {slope.data(), width, first, length}, sums.squares.data());
      for (int k = 0; k < m_ImageComponents; ++k)
      {
        float* values = slope.data() + k * width;
        if (terms.force != nullptr)
          AddScaled(values, terms.force->GetComponent(k) + first, length, static_cast<float>(1 / unit));
        if (terms.pointwise == nullptr)
          for (Index x = 0; x < length; ++x)
            sums.squares[0] += values[x] * values[x];
        for (Index x = 0; x < length; ++x)
          values[x] *= static_cast<float>(-unit);
        CopyComponent(k, row, image.data() + k * width);
      }
      if (terms.pointwise != nullptr)
        sums.pointwise +=
            terms.pointwise->Gap({image.data(), width, first, length}, {slope.data(), width, first, length});
    }
    ranges[begin / grain] = std::move(sums);
  };
  ParallelForRanges(sampled, grain, m_Layout.shape.parts, measureRange);

  const double share = static_cast<double>(sampled) / static_cast<double>(m_Grid.GetNumberOfRows());
  GapParts parts{0, 0, std::vector<double>(m_Stencil.GetNumberOfPrimalBlocks())};
  for (const Sums& sums : ranges)
  {
    parts.pointwise += sums.pointwise / share;
    for (std::size_t block = 0; block < weights.size(); ++block)
      parts.alignment += m_Weights[block] * unit * sums.alignments[block] / share;
    for (std::size_t p = 0; p < sums.squares.size(); ++p)
      parts.residuals[m_Stencil.primals[p].block] += sums.squares[p] / share;
  }
  for (double& residual : parts.residuals)
    residual = unit * std::sqrt(residual);
  return parts;
}

Movement TunedSweep::MeasureMovement()
{
  return m_Probe.Measure([this](int component, Index row, float* values) { CopyComponent(component, row, values); },
                         m_Weights, m_Layout.shape.parts);
}

} // namespace hotv::detail
