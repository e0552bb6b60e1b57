#include "hotvOscillationRegularizers.h"

#include "hotvError.h"
#include "hotvTexture.h"
#include "stencil/hotvTGVStencil.h"

#include <cmath>
#include <numbers>

namespace hotv
{
namespace
{

using namespace detail;

std::vector<AxisVector> CheckFrequencies(std::vector<AxisVector> frequencies)
{
  CheckVectors("frequency", frequencies, OscillationICTGVRegularizer::MostFrequencies);
  for (const double entry : Flatten(frequencies))
    if (std::abs(entry) > 0.5)
      throw Error("a frequency can be at most 0.5 cycles a voxel");
  return frequencies;
}

std::map<std::string, std::vector<double>> Describe(const std::vector<AxisVector>& frequencies)
{
  if (frequencies.empty())
    return {};
  return {{"frequencies", Flatten(frequencies)}};
}

/** Appends oscillation TGV of one primal component. The grid and the frequency have the normalised axes. */
void AppendOscillation(Stencil& stencil, int primal, const Grid& grid, const AxisVector& frequency,
                       const TGVChain& chain)
{
  AppendTGV(stencil, {{{primal}}}, chain);
  const std::vector<MultiIndex> indices = GetMultiIndices(chain.gradient.entries, 2);
  int dual = stencil.GetNumberOfDuals() - static_cast<int>(indices.size());
  for (const MultiIndex& index : indices)
  {
    // The symmetrised second difference along axes a and b multiplies such a wave by -c.
    const auto isUsed = [](int count) { return count > 0; };
    const auto a = std::ranges::find_if(index, isUsed) - index.begin();
    const auto b = index.rend() - std::find_if(index.rbegin(), index.rend(), isUsed) - 1;
    const double first = 2 * std::numbers::pi * frequency[a];
    const double second = 2 * std::numbers::pi * frequency[b];
    const double c =
        (1 + std::cos(first - second) - std::cos(first) - std::cos(second)) / (grid.spacing[a] * grid.spacing[b]);
    stencil.terms.push_back({dual++, primal, c * std::abs(c) * GetMultiplicity(index)});
  }
}

} // namespace

OscillationTGVRegularizer::OscillationTGVRegularizer(const std::optional<AxisVector>& frequency,
                                                     ChannelCoupling coupling)
    : StencilRegularizer(coupling),
      m_Frequencies(CheckFrequencies(frequency ? std::vector{*frequency} : std::vector<AxisVector>()))
{
}

std::map<std::string, std::vector<double>> OscillationTGVRegularizer::GetParameters() const
{
  return Describe(m_Frequencies);
}

RegularizerPointer OscillationTGVRegularizer::Complete(const ParameterSample& sample) const
{
  if (!m_Frequencies.empty())
    return nullptr;
  return std::make_shared<OscillationTGVRegularizer>(FindFrequencies(sample.tiles, 1)[0], GetCoupling());
}

Stencil OscillationTGVRegularizer::MakeStencil(const Space& space) const
{
  if (m_Frequencies.empty())
    throw Error("oscillation TGV needs a frequency");
  Stencil stencil;
  stencil.primals.resize(1);
  AppendOscillation(stencil, 0, space.grid.Normalized(), space.Normalize(m_Frequencies[0]),
                    {Gradient::Along(space.axes)});
  return stencil;
}

OscillationICTGVRegularizer::OscillationICTGVRegularizer(std::vector<AxisVector> frequencies, ChannelCoupling coupling)
    : StencilRegularizer(coupling), m_Frequencies(CheckFrequencies(std::move(frequencies)))
{
}

std::map<std::string, std::vector<double>> OscillationICTGVRegularizer::GetParameters() const
{
  return Describe(m_Frequencies);
}

WeightScheme OscillationICTGVRegularizer::GetWeightScheme() const
{
  WeightScheme scheme = WeightScheme::MakeChain(2);
  scheme.roles.push_back({1, 0, 0.8, 0.2, 4, false});
  scheme.roles.push_back({2, 2, 1.5, 0.4, 12, false});
  scheme.roles.push_back({0, 0, 0.05, 0.005, 0.5, false});
  return scheme;
}

RegularizerPointer OscillationICTGVRegularizer::Complete(const ParameterSample& sample) const
{
  if (!m_Frequencies.empty())
    return nullptr;
  return std::make_shared<OscillationICTGVRegularizer>(FindFrequencies(sample.tiles, 8), GetCoupling());
}

Stencil OscillationICTGVRegularizer::MakeStencil(const Space& space) const
{
  if (m_Frequencies.empty())
    throw Error("oscillation ICTGV needs a frequency");
  Stencil stencil;
  stencil.primals.resize(1);
  stencil.joinsParts = true;
  Combination cartoon{{0}};
  for (int part = 1; part <= std::ssize(m_Frequencies); ++part)
  {
    stencil.primals.push_back({1});
    stencil.parts.push_back(part);
    cartoon.push_back({part, -1});
  }
  const Gradient gradient = Gradient::Along(space.axes);
  AppendTGV(stencil, {cartoon}, {gradient, 2, 0, 0, 2});
  for (const int part : stencil.parts)
  {
    AppendOscillation(stencil, part, space.grid.Normalized(), space.Normalize(m_Frequencies[part - 1]),
                      {gradient, 2, 0, 2, 3, part});
    stencil.terms.push_back({stencil.GetNumberOfDuals(), part});
    stencil.duals.push_back({4, part});
  }
  return stencil;
}

} // namespace hotv
