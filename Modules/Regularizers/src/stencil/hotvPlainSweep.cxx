#include "hotvPlainSweep.h"

#include "detail/hotvThreads.h"

#include <algorithm>
#include <cmath>

namespace hotv::detail
{
namespace
{

constexpr Index Grain = 4096;

} // namespace

PlainSweep::PlainSweep(const Stencil& stencil, const Domain& domain)
    : StencilSweep(stencil, domain), m_Operator(stencil, m_Grid, m_Channels, domain.mask, m_Threads),
      m_Primal(m_Grid, stencil.GetNumberOfPrimals() * m_Channels),
      m_Dual(m_Grid, stencil.GetNumberOfDuals() * m_Channels), m_PrimalWork(m_Primal), m_DualWork(m_Dual)
{
}

Index PlainSweep::EstimateMemory(const Stencil& stencil, const Domain& domain)
{
  const int components =
      2 * (stencil.GetNumberOfPrimals() + stencil.GetNumberOfDuals()) * domain.channels + stencil.GetNumberOfDuals();
  return components * domain.grid.GetNumberOfVoxels() * Index{sizeof(float)} +
         MovementProbe::EstimateMemory(stencil, domain.grid, domain.channels);
}

void PlainSweep::CopyRow(int component, Index row, float* values) const
{
  const int dual = component - m_Primal.GetNumberOfComponents();
  const float* all = dual < 0 ? m_Primal.GetComponent(component) : m_Dual.GetComponent(dual);
  std::copy_n(all + row * m_Grid.size[0], m_Grid.size[0], values);
}

void PlainSweep::SetImage(const Field& image)
{
  std::ranges::copy(image.GetValues(), m_Primal.GetComponent(0));
}

void PlainSweep::ComputeDescent(const Field* force) const
{
  m_Operator.Adjoint(m_Dual, m_PrimalWork, m_Weights);
  if (force != nullptr)
    std::ranges::transform(force->GetValues(), m_PrimalWork.GetValues(), m_PrimalWork.GetComponent(0), std::plus<>());
}

void PlainSweep::GetImageAdjoint(Field& image) const
{
  ComputeDescent(nullptr);
  std::copy_n(m_PrimalWork.GetComponent(0), image.GetValues().size(), image.GetComponent(0));
}

template <typename Rule>
void PlainSweep::Update(Field& a, Field& b, int component, Rule rule) const
{
  ParallelForRanges(m_Grid.GetNumberOfVoxels(), 2 * Grain, m_Threads,
                    [rule, left = a.GetComponent(component), right = b.GetComponent(component)](Index begin, Index end)
                    {
                      for (Index i = begin; i < end; ++i)
                        rule(left[i], right[i]);
                    });
}

GroupRun PlainSweep::Extract(const Field& dual, const Stencil::Group& group, Index begin, Index end,
                             Buffer& storage) const
{
  const int count = (group.end - group.first) * m_Channels;
  const Index width = (end - begin + 15) / 16 * 16;
  storage = Buffer(count * width);
  for (int k = 0; k < count; ++k)
    std::copy_n(dual.GetComponent(group.first * m_Channels + k) + begin, end - begin, storage.data() + k * width);
  return {storage.data(), width, group.end - group.first, m_Channels, end - begin};
}

void PlainSweep::Iterate(std::span<const Steps> steps, const ImageTerms& terms, Field* extrapolated)
{
  for (const Steps& next : steps)
    IterateOnce(next.sizes, next.relaxation, terms, extrapolated);
  if (terms.descent != nullptr)
    GetImageAdjoint(*terms.descent);
}

void PlainSweep::IterateOnce(const PerBlock& steps, double relaxation, const ImageTerms& terms, Field* extrapolated)
{
  const Index voxels = m_Grid.GetNumberOfVoxels();
  const auto rho = static_cast<float>(relaxation);

  ComputeDescent(terms.force);
  if (terms.descent != nullptr)
    std::ranges::copy(terms.descent->GetValues(), m_PrimalWork.GetComponent(0));
  for (int k = 0; k < m_Primal.GetNumberOfComponents(); ++k)
  {
    const double step = terms.descent != nullptr && k < m_ImageComponents ? 1 : steps.primal[GetPrimalBlock(k)];
    Update(m_PrimalWork, m_Primal, k, [tau = static_cast<float>(step)](float& g, float& x) { g = x - tau * g; });
  }
  if (terms.pointwise != nullptr)
    ParallelForRanges(voxels, Grain, m_Threads,
                      [&](Index begin, Index end)
                      {
                        terms.pointwise->Prox({m_PrimalWork.GetComponent(0) + begin, voxels, begin, end - begin},
                                              static_cast<float>(steps.primal[0]));
                      });
  for (int k = 0; k < m_Primal.GetNumberOfComponents(); ++k)
    Update(m_PrimalWork, m_Primal, k,
           [rho](float& next, float& x)
           {
             const float change = next - x;
             next += change;
             x += rho * change;
           });
  if (extrapolated != nullptr)
    std::copy_n(m_PrimalWork.GetComponent(0), extrapolated->GetValues().size(), extrapolated->GetComponent(0));

  const std::vector<double> dualSteps = ScaleDualSteps(steps.dual);
  m_Operator.Forward(m_PrimalWork, m_DualWork);
  for (int k = 0; k < m_Dual.GetNumberOfComponents(); ++k)
    Update(m_DualWork, m_Dual, k,
           [step = static_cast<float>(dualSteps[GetDualBlock(k)])](float& z, float& v) { z = v + step * z; });
  for (const Stencil::Group& group : m_Groups)
    ParallelForRanges(voxels, Grain, m_Threads,
                      [&](Index begin, Index end)
                      {
                        Buffer storage;
                        const GroupRun run = Extract(m_DualWork, group, begin, end, storage);
                        DivideByStrengths(run, begin);
                        Project(m_Stencil.norms[group.block], run, static_cast<float>(dualSteps[group.block]));
                        MultiplyByStrengths(run, begin);
                        for (int k = 0; k < run.components * m_Channels; ++k)
                          std::copy_n(run.values + k * run.stride, run.length,
                                      m_DualWork.GetComponent(group.first * m_Channels + k) + begin);
                      });
  for (int k = 0; k < m_Dual.GetNumberOfComponents(); ++k)
    Update(m_DualWork, m_Dual, k, [rho](float& next, float& v) { v += rho * (next - v); });
}

GapParts PlainSweep::MeasureGap(const ImageTerms& terms, Index /*rowStep*/) const
{
  const Index voxels = m_Grid.GetNumberOfVoxels();
  GapParts parts{0, 0, std::vector<double>(m_Stencil.GetNumberOfPrimalBlocks())};
  m_Operator.Forward(m_Primal, m_DualWork);
  for (const Stencil::Group& group : m_Groups)
  {
    Buffer z;
    Buffer v;
    const GroupRun derivatives = Extract(m_DualWork, group, 0, voxels, z);
    const GroupRun duals = Extract(m_Dual, group, 0, voxels, v);
    DivideByStrengths(derivatives, 0);
    DivideByStrengths(duals, 0);
    parts.alignment += m_Weights[group.block] * MeasureAlignment(m_Stencil.norms[group.block], derivatives, duals);
  }
  ComputeDescent(nullptr);
  MeasureStationarity(terms, {m_Primal.GetComponent(0), voxels, 0, voxels},
                      {m_PrimalWork.GetComponent(0), voxels, 0, voxels}, parts);
  return AddUp({parts}, 1);
}

} // namespace hotv::detail
