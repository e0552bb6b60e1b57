#include "hotvPlainSweep.h"

#include "hotvThreads.h"

#include <algorithm>
#include <cmath>

namespace hotv::detail
{
namespace
{

constexpr Index Grain = 8192;

} // namespace

PlainSweep::PlainSweep(const Stencil& stencil, const Domain& domain)
    : m_Stencil(stencil), m_Grid(domain.grid), m_Channels(domain.channels), m_Threads(domain.threads),
      m_Operator(stencil, m_Grid, m_Channels, domain.mask, m_Threads), m_Probe(stencil, m_Grid, m_Channels),
      m_Weights(stencil.GetNumberOfDualBlocks(), 1), m_Primal(m_Grid, stencil.GetNumberOfPrimals() * m_Channels),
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

std::vector<std::vector<double>> PlainSweep::GetBlockNorms() const
{
  return detail::GetBlockNorms(m_Stencil, m_Grid);
}

void PlainSweep::SetWeights(const std::vector<double>& weights)
{
  for (int k = 0; k < m_Dual.GetNumberOfComponents(); ++k)
  {
    const double ratio = weights[GetDualBlock(k)] / m_Weights[GetDualBlock(k)];
    for (float& value : std::span(m_Dual.GetComponent(k), m_Grid.GetNumberOfVoxels()))
      value = static_cast<float>(value * ratio);
  }
  m_Weights = weights;
}

void PlainSweep::SetImage(const Field& image)
{
  std::ranges::copy(image.GetValues(), m_Primal.GetComponent(0));
}

void PlainSweep::GetImage(Field& image) const
{
  std::copy_n(m_Primal.GetComponent(0), image.GetValues().size(), image.GetComponent(0));
}

void PlainSweep::GetDescent(const ImageTerms& terms, Field& descent) const
{
  m_Operator.Adjoint(m_Dual, descent);
  if (terms.force != nullptr)
  {
    const auto force = terms.force->GetValues();
    std::transform(force.begin(), force.end(), descent.GetComponent(0), descent.GetComponent(0), std::plus<>());
  }
}

std::vector<double> PlainSweep::GetNorms(const Field& dual, int block, Index begin, Index end) const
{
  std::vector<double> norms(end - begin);
  for (int k = 0; k < dual.GetNumberOfComponents(); ++k)
    if (GetDualBlock(k) == block)
    {
      const float* values = dual.GetComponent(k) + begin;
      for (Index i = 0; i < end - begin; ++i)
        norms[i] += static_cast<double>(values[i]) * values[i];
    }
  for (double& norm : norms)
    norm = std::sqrt(norm);
  return norms;
}

void PlainSweep::Iterate(std::span<const Steps> steps, const ImageTerms& terms, Field* extrapolated)
{
  for (const Steps& next : steps)
    IterateOnce(next.sizes, next.relaxation, terms, extrapolated);
}

void PlainSweep::IterateOnce(const PerBlock& steps, double relaxation, const ImageTerms& terms, Field* extrapolated)
{
  const Index voxels = m_Grid.GetNumberOfVoxels();
  const auto rho = static_cast<float>(relaxation);
  const auto update = [&](Field& work, Field& state, int k, auto rule)
  {
    float* a = work.GetComponent(k);
    float* b = state.GetComponent(k);
    ParallelForRanges(voxels, Grain, m_Threads,
                      [=](Index begin, Index end)
                      {
                        for (Index i = begin; i < end; ++i)
                          rule(a[i], b[i]);
                      });
  };

  GetDescent(terms, m_PrimalWork);
  for (int k = 0; k < m_Primal.GetNumberOfComponents(); ++k)
    update(m_PrimalWork, m_Primal, k,
           [step = static_cast<float>(steps.primal[GetPrimalBlock(k)])](float& g, float& x) { g = x - step * g; });
  if (terms.pointwise != nullptr)
    ParallelForRanges(voxels, Grain, m_Threads,
                      [&](Index begin, Index end)
                      {
                        terms.pointwise->Prox({m_PrimalWork.GetComponent(0) + begin, voxels, begin, end - begin},
                                              static_cast<float>(steps.primal[0]));
                      });
  for (int k = 0; k < m_Primal.GetNumberOfComponents(); ++k)
    update(m_PrimalWork, m_Primal, k,
           [rho](float& next, float& x)
           {
             const float change = next - x;
             next += change;
             x += rho * change;
           });
  if (extrapolated != nullptr)
    std::copy_n(m_PrimalWork.GetComponent(0), extrapolated->GetValues().size(), extrapolated->GetComponent(0));

  m_Operator.Forward(m_PrimalWork, m_DualWork);
  for (int k = 0; k < m_Dual.GetNumberOfComponents(); ++k)
    update(m_DualWork, m_Dual, k,
           [step = static_cast<float>(steps.dual[GetDualBlock(k)])](float& z, float& v) { z = v + step * z; });
  for (int block = 0; block < m_Stencil.GetNumberOfDualBlocks(); ++block)
    ParallelForRanges(voxels, Grain, m_Threads,
                      [&](Index begin, Index end)
                      {
                        std::vector<double> factors = GetNorms(m_DualWork, block, begin, end);
                        for (double& factor : factors)
                          factor = m_Weights[block] / std::max(m_Weights[block], factor);
                        for (int k = 0; k < m_Dual.GetNumberOfComponents(); ++k)
                          if (GetDualBlock(k) == block)
                          {
                            float* values = m_DualWork.GetComponent(k) + begin;
                            for (Index i = 0; i < end - begin; ++i)
                              values[i] *= static_cast<float>(factors[i]);
                          }
                      });
  for (int k = 0; k < m_Dual.GetNumberOfComponents(); ++k)
    update(m_DualWork, m_Dual, k, [rho](float& next, float& v) { v += rho * (next - v); });
}

GapParts PlainSweep::MeasureGap(const ImageTerms& terms, Index /*rowStep*/) const
{
  const Index voxels = m_Grid.GetNumberOfVoxels();
  GapParts parts{0, 0, std::vector<double>(m_Stencil.GetNumberOfPrimalBlocks())};
  m_Operator.Forward(m_Primal, m_DualWork);
  for (int block = 0; block < m_Stencil.GetNumberOfDualBlocks(); ++block)
    for (Index begin = 0; begin < voxels; begin += Grain)
      for (const double norm : GetNorms(m_DualWork, block, begin, std::min(voxels, begin + Grain)))
        parts.alignment += m_Weights[block] * norm;
  parts.alignment -= Dot(m_DualWork, m_Dual);

  GetDescent(terms, m_PrimalWork);
  for (int k = 0; k < m_PrimalWork.GetNumberOfComponents(); ++k)
    for (float& value : std::span(m_PrimalWork.GetComponent(k), voxels))
    {
      parts.residuals[GetPrimalBlock(k)] += static_cast<double>(value) * value;
      value = -value;
    }
  for (double& residual : parts.residuals)
    residual = std::sqrt(residual);
  if (terms.pointwise != nullptr)
  {
    parts.residuals[0] = 0;
    parts.pointwise = terms.pointwise->Gap({m_Primal.GetComponent(0), voxels, 0, voxels},
                                           {m_PrimalWork.GetComponent(0), voxels, 0, voxels});
  }
  return parts;
}

Movement PlainSweep::MeasureMovement()
{
  const auto read = [this](int component, Index row, float* values)
  {
    const int dual = component - m_Primal.GetNumberOfComponents();
    const float* all = dual < 0 ? m_Primal.GetComponent(component) : m_Dual.GetComponent(dual);
    std::copy_n(all + row * m_Grid.size[0], m_Grid.size[0], values);
  };
  return m_Probe.Measure(read, std::vector(m_Weights.size(), 1.0), m_Threads);
}

} // namespace hotv::detail
