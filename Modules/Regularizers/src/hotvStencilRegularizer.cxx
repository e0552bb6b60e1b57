#include "hotvStencilRegularizer.h"

#include "hotvPlainSweep.h"
#include "hotvTunedSweep.h"

#include <algorithm>

namespace hotv::detail
{
namespace
{

Domain Normalize(Domain domain)
{
  domain.grid.Validate();
  domain.grid = domain.grid.Normalized();
  return domain;
}

/** A single voxel counts as a line, on which no difference exists. */
int CountAxes(const Domain& domain)
{
  return std::max(1, domain.grid.GetNumberOfAxes());
}

} // namespace

std::unique_ptr<Sweep> StencilRegularizer::MakeSweep(const Domain& domain) const
{
  const Stencil stencil = MakeStencil(CountAxes(domain));
  if (const RowKernels* kernels = domain.plain ? nullptr : FindRowKernels(stencil))
    return std::make_unique<TunedSweep>(stencil, *kernels, Normalize(domain));
  return std::make_unique<PlainSweep>(stencil, Normalize(domain));
}

Index StencilRegularizer::EstimateMemory(const Domain& domain) const
{
  const Stencil stencil = MakeStencil(CountAxes(domain));
  if (const RowKernels* kernels = domain.plain ? nullptr : FindRowKernels(stencil))
    return TunedSweep::EstimateMemory(stencil, *kernels, Normalize(domain));
  return PlainSweep::EstimateMemory(stencil, Normalize(domain));
}

} // namespace hotv::detail
