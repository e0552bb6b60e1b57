#include "hotvStencilSweep.h"

#include "detail/hotvThreads.h"

#include <cmath>

namespace hotv::detail
{

GapParts AddUp(const std::vector<GapParts>& ranges, double share)
{
  GapParts total{0, 0, std::vector<double>(ranges[0].residuals.size())};
  for (const GapParts& range : ranges)
  {
    total.alignment += range.alignment / share;
    total.pointwise += range.pointwise / share;
    std::ranges::transform(total.residuals, range.residuals, total.residuals.begin(), std::plus<>());
  }
  for (double& residual : total.residuals)
    residual = std::sqrt(residual / share);
  return total;
}

int CountUsefulThreads(const Domain& domain)
{
  const Grid& grid = domain.grid;
  const Index worthwhile = std::min(grid.GetNumberOfVoxels() * domain.channels / 8192, grid.GetNumberOfRows() / 8);
  return static_cast<int>(std::clamp<Index>(worthwhile, 1, ResolveThreads(domain.threads)));
}

StencilSweep::StencilSweep(const Stencil& stencil, const Domain& domain)
    : m_Stencil(stencil), m_Groups(stencil.GetGroups()), m_Grid(domain.grid), m_Channels(domain.channels),
      m_ImageComponents(stencil.GetNumberOfImageComponents() * m_Channels), m_Threads(CountUsefulThreads(domain)),
      m_Weights(stencil.GetNumberOfDualBlocks(), 1), m_BlockNorms(detail::GetBlockNorms(stencil, m_Grid)),
      m_Probe(stencil, m_Grid, m_Channels)
{
  if (domain.strengths == nullptr)
    return;
  m_InverseStrengths = Buffer(m_Grid.GetNumberOfVoxels());
  std::ranges::transform(domain.strengths->GetValues(), m_InverseStrengths.data(),
                         [](float value) { return 1 / value; });
}

void StencilSweep::DivideByStrengths(const GroupRun& run, Index first) const
{
  for (int k = 0; HasStrengths() && k < run.components * run.channels; ++k)
    std::transform(run.values + k * run.stride, run.values + k * run.stride + run.length,
                   m_InverseStrengths.data() + first, run.values + k * run.stride, std::multiplies<>());
}

void StencilSweep::MultiplyByStrengths(const GroupRun& run, Index first) const
{
  for (int k = 0; HasStrengths() && k < run.components * run.channels; ++k)
    std::transform(run.values + k * run.stride, run.values + k * run.stride + run.length,
                   m_InverseStrengths.data() + first, run.values + k * run.stride, std::divides<>());
}

void StencilSweep::GetComponents(int first, Field& field) const
{
  ParallelForRanges(m_Grid.GetNumberOfRows(), 1024, m_Threads,
                    [&](Index begin, Index end)
                    {
                      for (Index row = begin; row < end; ++row)
                        for (int k = 0; k < field.GetNumberOfComponents(); ++k)
                          CopyRow(first + k, row, field.GetComponent(k) + row * m_Grid.size[0]);
                    });
}

std::vector<Field> StencilSweep::GetParts(const Field& image) const
{
  std::vector<Field> parts{image};
  for (const int primal : m_Stencil.parts)
  {
    Field& part = parts.emplace_back(image);
    GetComponents(primal * m_Channels, part);
    std::ranges::transform(parts[0].GetValues(), part.GetValues(), parts[0].GetComponent(0), std::minus<>());
    if (m_Stencil.joinsParts && parts.size() > 2)
    {
      std::ranges::transform(parts[1].GetValues(), part.GetValues(), parts[1].GetComponent(0), std::plus<>());
      parts.pop_back();
    }
  }
  return parts;
}

std::vector<float> StencilSweep::GetImageSymbol(int block, const Coordinates& size) const
{
  return detail::GetImageSymbol(m_Stencil, block, {size, m_Grid.spacing});
}

Movement StencilSweep::MeasureMovement()
{
  return m_Probe.Measure([this](int component, Index row, float* values) { CopyRow(component, row, values); },
                         [this](Index row, float* values) { DivideByLocalScales(row, values); }, m_Weights, m_Threads);
}

std::vector<float> StencilSweep::GetCoefficients(const PerBlock& factors) const
{
  std::vector<float> coefficients;
  coefficients.reserve(m_Stencil.terms.size());
  for (const Stencil::Term& term : m_Stencil.terms)
    coefficients.push_back(
        static_cast<float>(GetCoefficient(term, m_Grid) *
                           (factors.primal.empty() ? 1 : factors.primal[m_Stencil.primals[term.primal].block]) *
                           factors.dual[m_Stencil.duals[term.dual].block]));
  return coefficients;
}

void StencilSweep::MeasureStationarity(const ImageTerms& terms, const Run<const float>& image,
                                       const Run<float>& descent, GapParts& parts) const
{
  for (int k = 0; k < m_Stencil.GetNumberOfPrimals() * m_Channels; ++k)
  {
    const bool isImage = k < m_ImageComponents;
    float* slope = descent.values + k * descent.stride;
    if (isImage && terms.force != nullptr)
      std::transform(slope, slope + image.length, terms.force->GetComponent(k) + image.first, slope, std::plus<>());
    double squares = 0;
#pragma omp simd reduction(+ : squares)
    for (Index i = 0; i < image.length; ++i)
    {
      slope[i] = -slope[i];
      squares += static_cast<double>(slope[i]) * slope[i];
    }
    parts.residuals[m_Stencil.primals[k / m_Channels].block] += isImage && terms.pointwise != nullptr ? 0 : squares;
  }
  if (terms.pointwise != nullptr)
    parts.pointwise += terms.pointwise->Gap(image, {descent.values, descent.stride, image.first, image.length});
}

std::vector<double> StencilSweep::ScaleDualSteps(std::vector<double> steps) const
{
  std::ranges::transform(steps, m_Weights, steps.begin(), std::divides<>());
  return steps;
}

} // namespace hotv::detail
