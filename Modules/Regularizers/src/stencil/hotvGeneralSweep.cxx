#include "hotvGeneralSweep.h"

#include "detail/hotvThreads.h"
#include "hotvExistence.h"

#include <cmath>

namespace hotv::detail
{
namespace
{

constexpr Index ChunkLength = Modulation::LongestRun;
constexpr int Bits = Existence::MaximumComponents;

Index RoundUp(Index length)
{
  return (length + CombinationWidth - 1) / CombinationWidth * CombinationWidth;
}

/** The zeros between components. */
Index GetMargin(const Stencil& stencil, const Grid& grid)
{
  Index margin = 0;
  for (const Stencil::Term& term : stencil.terms)
    for (const MultiIndex& counts : {term.forward, term.backward})
      margin = std::max(margin, grid.ToOffset({counts[0], counts[1], counts[2], counts[3]}) +
                                    std::abs(grid.ToOffset(term.shift)));
  return RoundUp(margin);
}

/** An odd number of cache lines, so that the components of a voxel do not compete for one set of the cache. */
Index GetStride(const Stencil& stencil, const Grid& grid)
{
  return RoundUp(grid.GetNumberOfVoxels()) + GetMargin(stencil, grid) + 80;
}

Index CountFloats(const Stencil& stencil, const Domain& domain)
{
  return (2 * stencil.GetNumberOfPrimals() + stencil.GetNumberOfDuals()) * Index{domain.channels} *
             GetStride(stencil, domain.grid) +
         GetMargin(stencil, domain.grid);
}

/** Neighbouring differences share voxels. */
void Add(std::vector<Addend>& sum, const Addend& addend)
{
  const auto same = std::ranges::find(sum, addend.values, &Addend::values);
  if (same != sum.end())
    same->factor += addend.factor;
  else
    sum.push_back(addend);
}

} // namespace

GeneralSweep::GeneralSweep(const Stencil& stencil, const Domain& domain, Modulation modulation)
    : StencilSweep(stencil, domain), m_Primals(stencil.GetNumberOfPrimals() * m_Channels),
      m_Duals(stencil.GetNumberOfDuals() * m_Channels), m_Voxels(m_Grid.GetNumberOfVoxels()),
      m_Stride(GetStride(stencil, m_Grid)), m_State(CountFloats(stencil, domain)),
      m_First(m_State.data() + GetMargin(stencil, m_Grid)), m_Modulation(std::move(modulation))
{
  for (const Stencil::Term& term : stencil.terms)
  {
    auto& taps = m_Taps.emplace_back();
    for (const Tap& tap : GetTaps(term))
      taps.emplace_back(m_Grid.ToOffset(tap.offset), static_cast<float>(tap.factor));
  }
  const std::vector<Footprint> footprints = GetFootprints(stencil);
  const Index length = m_Grid.size[0];
  for (std::size_t first = 0; first < footprints.size(); first += Bits)
  {
    const Existence existence({&footprints[first], std::min<std::size_t>(Bits, footprints.size() - first)}, m_Grid,
                              domain.mask, length);
    auto& bits = m_Existence.emplace_back(RoundUp(m_Voxels));
    for (Index row = 0; row < m_Grid.GetNumberOfRows(); ++row)
      std::copy_n(existence.GetRow(row), length, bits.data() + row * length);
  }
}

Index GeneralSweep::EstimateMemory(const Stencil& stencil, const Domain& domain)
{
  const Index words = stencil.GetNumberOfDuals() / Bits + (domain.mask != nullptr ? 2 : 1);
  return (CountFloats(stencil, domain) + words * domain.grid.GetNumberOfVoxels()) * Index{sizeof(float)} +
         MovementProbe::EstimateMemory(stencil, domain.grid, domain.channels);
}

void GeneralSweep::CopyRow(int component, Index row, float* values) const
{
  std::copy_n(GetPrimal(component) + row * m_Grid.size[0], m_Grid.size[0], values);
}

void GeneralSweep::SetImage(const Field& image)
{
  for (int k = 0; k < m_ImageComponents; ++k)
    std::copy_n(image.GetComponent(k), m_Voxels, GetPrimal(k));
}

GeneralSweep::Sums GeneralSweep::GetForward(const std::vector<float>& coefficients, const float* source) const
{
  Sums sums(m_Duals);
  for (std::size_t t = 0; t < m_Taps.size(); ++t)
    for (int c = 0; c < m_Channels; ++c)
      for (const auto& [shift, factor] : m_Taps[t])
        Add(sums[m_Stencil.terms[t].dual * m_Channels + c],
            {source + (m_Stencil.terms[t].primal * m_Channels + c) * m_Stride + shift, coefficients[t] * factor});
  return sums;
}

GeneralSweep::Sums GeneralSweep::GetAdjoint(const std::vector<float>& coefficients) const
{
  Sums sums(m_Primals);
  for (std::size_t t = 0; t < m_Taps.size(); ++t)
    for (int c = 0; c < m_Channels; ++c)
      for (const auto& [shift, factor] : m_Taps[t])
        Add(sums[m_Stencil.terms[t].primal * m_Channels + c],
            {GetDual(m_Stencil.terms[t].dual * m_Channels + c) - shift, coefficients[t] * factor});
  return sums;
}

GroupRun GeneralSweep::Differentiate(const Sums& forward, const Stencil::Group& group, const Chunk& chunk) const
{
  float* out = chunk.scratch;
  for (int d = group.first; d < group.end; ++d)
    for (int c = 0; c < m_Channels; ++c, out += ChunkLength)
      Combine(out, chunk.width, forward[d * m_Channels + c], chunk.first, m_Existence[d / Bits].data() + chunk.first,
              1U << d % Bits);
  return {chunk.scratch, ChunkLength, group.end - group.first, m_Channels, chunk.length};
}

GroupRun GeneralSweep::GetDuals(const Stencil::Group& group, const Chunk& chunk) const
{
  return {GetDual(group.first * m_Channels) + chunk.first, m_Stride, group.end - group.first, m_Channels, chunk.length};
}

void GeneralSweep::ForChunks(Index step, const std::function<void(const Chunk&)>& work) const
{
  int components = m_Primals;
  for (const Stencil::Group& group : m_Groups)
    components = std::max(components, (group.end - group.first) * m_Channels);
  const std::vector<Index> chunks = SampleRows((m_Voxels + ChunkLength - 1) / ChunkLength, step);
  ParallelForRanges(std::ssize(chunks), (std::ssize(chunks) + m_Threads - 1) / m_Threads, m_Threads,
                    [&](Index begin, Index end)
                    {
                      Buffer scratch(components * ChunkLength);
                      for (Index n = begin; n < end; ++n)
                      {
                        const Index length = std::min(ChunkLength, m_Voxels - chunks[n] * ChunkLength);
                        work({chunks[n] * ChunkLength, length, RoundUp(length), scratch.data()});
                      }
                    });
}

void GeneralSweep::GetImageAdjoint(Field& image) const
{
  const Sums adjoint = GetAdjoint(GetCoefficients({{}, m_Weights}));
  ForChunks(1,
            [&](const Chunk& chunk)
            {
              for (int k = 0; k < m_ImageComponents; ++k)
              {
                Combine(chunk.scratch, chunk.width, adjoint[k], chunk.first);
                std::copy_n(chunk.scratch, chunk.length, image.GetComponent(k) + chunk.first);
              }
            });
}

void GeneralSweep::PrimalStep(const Sums& adjoint, const Steps& steps, const ImageTerms& terms, Field* extrapolated,
                              const Chunk& chunk)
{
  const Index first = chunk.first;
  const Index length = chunk.length;
  const Index width = chunk.width;
  const auto step = static_cast<float>(steps.sizes.primal[0]);
  const auto advance = [&](int k, const float* descent)
  {
    float* state = GetPrimal(k) + first;
    Combine(GetExtrapolated(k) + first, width, std::array<Addend, 2>{{{state, 1}, {descent, -2}}});
    Combine(state, width, std::array<Addend, 2>{{{state, 1}, {descent, -static_cast<float>(steps.relaxation)}}});
  };

  for (int k = 0; k < m_ImageComponents; ++k)
  {
    float* descent = chunk.scratch + k * ChunkLength;
    if (terms.descent != nullptr)
      std::fill(std::copy_n(terms.descent->GetComponent(k) + first, length, descent), descent + width, 0.0F);
    else
      Combine(descent, width, adjoint[k], first);
    if (terms.force != nullptr)
      for (Index i = 0; i < length; ++i)
        descent[i] += step * terms.force->GetComponent(k)[first + i];
  }
  if (terms.pointwise != nullptr)
  {
    const auto subtractFromImage = [&]
    {
      for (int k = 0; k < m_ImageComponents; ++k)
        Combine(chunk.scratch + k * ChunkLength, width,
                std::array<Addend, 2>{{{GetPrimal(k) + first, 1}, {chunk.scratch + k * ChunkLength, -1}}});
    };
    subtractFromImage();
    terms.pointwise->Prox({chunk.scratch, ChunkLength, first, length}, step);
    subtractFromImage();
  }
  for (int k = 0; k < m_ImageComponents; ++k)
  {
    advance(k, chunk.scratch + k * ChunkLength);
    if (extrapolated != nullptr)
      std::copy_n(GetExtrapolated(k) + first, length, extrapolated->GetComponent(k) + first);
  }
  for (int k = m_ImageComponents; k < m_Primals; ++k)
  {
    Combine(chunk.scratch, width, adjoint[k], first);
    advance(k, chunk.scratch);
  }
}

void GeneralSweep::Iterate(std::span<const Steps> steps, const ImageTerms& terms, Field* extrapolated)
{
  for (const Steps& next : steps)
  {
    const Sums adjoint = GetAdjoint(GetCoefficients({next.sizes.primal, m_Weights}));
    ForChunks(1, [&](const Chunk& chunk) { PrimalStep(adjoint, next, terms, extrapolated, chunk); });

    const std::vector<double> dualSteps = ScaleDualSteps(next.sizes.dual);
    Sums forward = GetForward(GetCoefficients({{}, dualSteps}), GetExtrapolated(0));
    for (int k = 0; k < m_Duals; ++k)
      forward[k].push_back({GetDual(k), 1});
    const auto relaxation = static_cast<float>(next.relaxation);
    ForChunks(1,
              [&](const Chunk& chunk)
              {
                for (const Stencil::Group& group : m_Groups)
                {
                  const GroupRun run = Differentiate(forward, group, chunk);
                  const Norm& norm = m_Stencil.norms[group.block];
                  const auto step = static_cast<float>(dualSteps[group.block]);
                  DivideByStrengths(run, chunk.first);
                  if (const std::size_t number = &group - m_Groups.data(); m_Modulation.Affects(number))
                  {
                    const GroupRun stored = GetDuals(group, chunk);
                    DivideByStrengths(stored, chunk.first);
                    m_Modulation.Project(number, norm, run, stored, chunk.first, step);
                    MultiplyByStrengths(stored, chunk.first);
                  }
                  else
                    Project(norm, run, step);
                  MultiplyByStrengths(run, chunk.first);
                  for (int k = 0; k < run.components * m_Channels; ++k)
                  {
                    float* dual = GetDual(group.first * m_Channels + k) + chunk.first;
                    Combine(dual, chunk.width,
                            std::array<Addend, 2>{{{dual, 1 - relaxation}, {run.values + k * run.stride, relaxation}}});
                  }
                }
              });
  }
  if (terms.descent != nullptr)
    GetImageAdjoint(*terms.descent);
}

GapParts GeneralSweep::MeasureGap(const ImageTerms& terms, Index rowStep) const
{
  const Sums forward = GetForward(GetCoefficients({{}, std::vector(m_Weights.size(), 1.0)}), GetPrimal(0));
  const Sums adjoint = GetAdjoint(GetCoefficients({{}, m_Weights}));
  const int blocks = m_Stencil.GetNumberOfPrimalBlocks();
  std::vector<GapParts> chunks((m_Voxels + ChunkLength - 1) / ChunkLength);
  const auto measure = [&](const Chunk& chunk)
  {
    GapParts& parts = chunks[chunk.first / ChunkLength];
    parts.residuals.resize(blocks);
    for (const Stencil::Group& group : m_Groups)
    {
      const GroupRun z = Differentiate(forward, group, chunk);
      GroupRun v = GetDuals(group, chunk);
      Buffer copy;
      const std::size_t number = &group - m_Groups.data();
      if (m_Modulation.Affects(number) || HasStrengths())
      {
        copy = Buffer(v.components * m_Channels * ChunkLength);
        for (int k = 0; k < v.components * m_Channels; ++k)
          std::copy_n(v.values + k * v.stride, v.length, copy.data() + k * ChunkLength);
        v = {copy.data(), ChunkLength, v.components, m_Channels, v.length};
        DivideByStrengths(z, chunk.first);
        DivideByStrengths(v, chunk.first);
      }
      if (m_Modulation.Affects(number))
      {
        m_Modulation.Apply(number, z, chunk.first, false);
        m_Modulation.Apply(number, v, chunk.first, true);
      }
      parts.alignment += m_Weights[group.block] * MeasureAlignment(m_Stencil.norms[group.block], z, v);
    }
    for (int k = 0; k < m_Primals; ++k)
      Combine(chunk.scratch + k * ChunkLength, chunk.width, adjoint[k], chunk.first);
    MeasureStationarity(terms, {GetPrimal(0) + chunk.first, m_Stride, chunk.first, chunk.length},
                        {chunk.scratch, ChunkLength, chunk.first, chunk.length}, parts);
  };
  ForChunks(rowStep, measure);

  const auto whole = static_cast<double>(chunks.size());
  std::erase_if(chunks, [](const GapParts& parts) { return parts.residuals.empty(); });
  return AddUp(chunks, static_cast<double>(chunks.size()) / whole);
}

} // namespace hotv::detail
