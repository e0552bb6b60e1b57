#include "hotvStencilRegularizer.h"

#include "hotvError.h"
#include "hotvGeneralSweep.h"
#include "hotvPlainSweep.h"
#include "kernels/hotvPairedSweep.h"

#include <algorithm>
#include <ostream>

namespace hotv
{

std::ostream& operator<<(std::ostream& stream, ChannelCoupling coupling)
{
  constexpr std::array names{"separate", "frobenius", "nuclear", "spectral"};
  return stream << names.at(static_cast<std::size_t>(coupling));
}

namespace detail
{

AxisVector StencilRegularizer::Space::Normalize(const AxisVector& vector) const
{
  AxisVector result{};
  for (int a = 0, next = 0; a < MaximumAxes; ++a)
    if (grid.size[a] > 1)
      result[next++] = vector[a];
  return result;
}

int StencilRegularizer::CheckOrder(const std::string& name, int order, int lowest)
{
  if (order < lowest || order > HighestOrder)
    throw Error("the order of " + name + " must lie between " + std::to_string(lowest) + " and " +
                std::to_string(HighestOrder) + ", not " + std::to_string(order));
  return order;
}

void StencilRegularizer::RefuseMatrixCouplings(const std::string& name) const
{
  if (m_Coupling == ChannelCoupling::Nuclear || m_Coupling == ChannelCoupling::Spectral)
    throw Error("the channels of " + name + " can only be separate or under the Frobenius norm");
}

Modulation StencilRegularizer::Modulate(const Domain& /*domain*/) const
{
  return {};
}

std::pair<Stencil, Domain> StencilRegularizer::Prepare(Domain domain) const
{
  domain.grid.Validate();
  // A single voxel counts as a line, on which no difference exists.
  Stencil stencil = MakeStencil({domain.grid, std::max(1, domain.grid.GetNumberOfAxes()), domain.channels});
  domain.grid = domain.grid.Normalized();
  domain.channels /= stencil.GetNumberOfImageComponents();

  const WeightScheme scheme = GetWeightScheme();
  stencil.norms.resize(stencil.GetNumberOfDualBlocks());
  for (std::size_t block = 0; block < stencil.norms.size() && domain.channels > 1; ++block)
  {
    Norm& norm = stencil.norms[block];
    norm.separatesChannels = m_Coupling == ChannelCoupling::Separate;
    if (scheme.roles[block].order == 1 && m_Coupling == ChannelCoupling::Nuclear)
      norm.shape = Norm::Shape::Nuclear;
    if (scheme.roles[block].order == 1 && m_Coupling == ChannelCoupling::Spectral)
      norm.shape = Norm::Shape::Spectral;
  }
  return {std::move(stencil), domain};
}

std::unique_ptr<Sweep> StencilRegularizer::MakeSweep(const Domain& domain) const
{
  const auto [stencil, normalized] = Prepare(domain);
  if (IsGuided())
    return std::make_unique<GeneralSweep>(stencil, normalized, Modulate(normalized));
  if (domain.plain)
    return std::make_unique<PlainSweep>(stencil, normalized);
  if (const RowKernels* kernels = FindRowKernels(stencil, domain.allowsHalfDuals))
    return PairedSweep::Suits(stencil, *kernels, normalized.grid)
               ? std::make_unique<PairedSweep>(stencil, *kernels, normalized)
               : std::make_unique<TunedSweep>(stencil, *kernels, normalized);
  return std::make_unique<GeneralSweep>(stencil, normalized);
}

Index StencilRegularizer::EstimateMemory(const Domain& domain) const
{
  const auto [stencil, normalized] = Prepare(domain);
  if (IsGuided()) // its factors, and a guide in three forms
    return GeneralSweep::EstimateMemory(stencil, normalized) +
           (std::ssize(stencil.GetGroups()) + 3 * domain.channels + 3) * domain.grid.GetNumberOfVoxels() *
               Index{sizeof(float)};
  if (domain.plain)
    return PlainSweep::EstimateMemory(stencil, normalized);
  if (const RowKernels* kernels = FindRowKernels(stencil, domain.allowsHalfDuals))
    return PairedSweep::Suits(stencil, *kernels, normalized.grid)
               ? PairedSweep::EstimateMemory(stencil, *kernels, normalized)
               : TunedSweep::EstimateMemory(stencil, *kernels, normalized);
  return GeneralSweep::EstimateMemory(stencil, normalized);
}

} // namespace detail

} // namespace hotv
