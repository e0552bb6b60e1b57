#include "hotvRowState.h"

#include "stencil/hotvStencilSweep.h"

#include <algorithm>

#include <unistd.h>

namespace hotv::detail
{
namespace
{

constexpr Index SmallCoreCache = 512 << 10;

Index GetCoreCacheBytes()
{
#ifdef _SC_LEVEL2_CACHE_SIZE
  static const Index reported = sysconf(_SC_LEVEL2_CACHE_SIZE);
  return std::max(SmallCoreCache, reported);
#else
  return SmallCoreCache;
#endif
}

} // namespace

RowState::Layout::Layout(const Stencil& stencil, const RowKernels& kernels, const Domain& domain)
    : lanes(kernels.lanes), channels(domain.channels), width(RoundUp(domain.grid.size[0], lanes)),
      floatsPerVoxel((stencil.GetNumberOfPrimals() + kernels.CountFloats(stencil.GetNumberOfDuals())) * channels),
      step(floatsPerVoxel * lanes), rowSize(width * floatsPerVoxel),
      scratchSize(width * (stencil.GetNumberOfPrimals() + stencil.GetNumberOfDuals()) * channels), shape()
{
  shape.iterations = 2; // with more, the rows that tiles share cost as much as is saved
  // The cross-sections of a tile that are in use, and their slots, share the core's own cache.
  const Index fitting = GetCoreCacheBytes() / (10 * rowSize * Index{sizeof(float)});
  hasLongRows = fitting < 6;
  shape.tileRows = hasLongRows ? 5 : std::max<Index>(8, fitting);
  // A small cache of that kind comes with a quick shared one, so spilling into that costs less than more edges would.
  if (GetCoreCacheBytes() == SmallCoreCache)
    shape.tileRows = std::max(shape.tileRows, SmallCoreCache / (3 * rowSize * Index{sizeof(float)}));
  shape.parts = CountUsefulThreads(domain);
}

RowState::RowState(const Stencil& stencil, const RowKernels& kernels, const Domain& domain)
    : m_Kernels(kernels), m_Grid(domain.grid), m_Primals(stencil.GetNumberOfPrimals()),
      m_Layout(stencil, kernels, domain),
      m_Existence(GetFootprints(stencil), m_Grid, domain.mask, m_Layout.width, m_Layout.lanes), m_Neighbors(m_Grid),
      m_Values((m_Grid.GetNumberOfRows() + 1) * m_Layout.rowSize + 2 * m_Layout.step),
      m_FirstRow(m_Values.data() + m_Layout.step)
{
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

Index RowState::EstimateMemory(const Layout& layout, const Domain& domain)
{
  const Index rows = domain.grid.GetNumberOfRows();
  const Index floats = (rows + 1) * layout.rowSize + (domain.mask != nullptr ? rows * layout.width : 0);
  return floats * Index{sizeof(float)} + rows * (24 + Index{sizeof(Window)});
}

float* RowState::GetComponent(int component, Index row, Index start) const
{
  const int channels = m_Layout.channels;
  const Index primals = std::min(component / channels, m_Primals);
  const Index duals = component / channels - primals;
  return GetRow(row, start) + component % channels * (m_Layout.step / channels) + primals * m_Kernels.lanes +
         duals * m_Kernels.lanes / m_Kernels.dualsPerFloat;
}

void RowState::Read(int component, Index row, const Window& window, float* values) const
{
  const auto gather = component < m_Primals * m_Layout.channels ? m_Kernels.gather : m_Kernels.gatherDual;
  gather(GetComponent(component, row, window.start), m_Layout.step, values, window.length);
}

void RowState::WritePrimal(int component, Index row, const float* values)
{
  m_Kernels.scatter(values, m_Grid.size[0], GetComponent(component, row, 0), m_Layout.step);
}

} // namespace hotv::detail
