#include "hotvStencilOperator.h"

#include "detail/hotvThreads.h"

#include <algorithm>

namespace hotv::detail
{

StencilOperator::StencilOperator(const Stencil& stencil, const Grid& grid, int channels, const Mask* mask, int threads)
    : m_Stencil(stencil), m_Grid(grid), m_Channels(channels), m_Threads(threads),
      m_Exists(grid, stencil.GetNumberOfDuals())
{
  const auto footprints = GetFootprints(stencil);
  const bool isMasked = mask != nullptr && !mask->empty();
  ForVoxels(0,
            [&](Index begin, Index end)
            {
              for (Index i = begin; i < end; ++i)
              {
                const Coordinates at = grid.ToCoordinates(i);
                const auto isInside = [&](const Coordinates& offset)
                { return grid.Contains(Add(at, offset)) && (!isMasked || (*mask)[i + grid.ToOffset(offset)] != 0); };
                for (int dual = 0; dual < stencil.GetNumberOfDuals(); ++dual)
                  m_Exists.GetComponent(dual)[i] = std::ranges::all_of(footprints[dual], isInside) ? 1 : 0;
              }
            });
}

void StencilOperator::ForVoxels(Index shift, const std::function<void(Index, Index)>& work) const
{
  const Index first = std::max<Index>(0, -shift);
  ParallelForRanges(std::max<Index>(0, m_Grid.GetNumberOfVoxels() - std::abs(shift)), 32768, m_Threads,
                    [&](Index begin, Index end) { work(first + begin, first + end); });
}

void StencilOperator::Forward(const Field& primal, Field& dual) const
{
  std::ranges::fill(dual.GetValues(), 0.0F);
  for (const Stencil::Term& term : m_Stencil.terms)
    for (const Tap& tap : GetTaps(term))
      for (int c = 0; c < m_Channels; ++c)
      {
        const Index shift = m_Grid.ToOffset(tap.offset);
        const auto factor = static_cast<float>(GetCoefficient(term, m_Grid) * tap.factor);
        const float* in = primal.GetComponent(term.primal * m_Channels + c);
        const float* exists = m_Exists.GetComponent(term.dual);
        float* out = dual.GetComponent(term.dual * m_Channels + c);
        ForVoxels(shift,
                  [=](Index begin, Index end)
                  {
                    for (Index i = begin; i < end; ++i)
                      out[i] += exists[i] * factor * in[i + shift];
                  });
      }
}

void StencilOperator::Adjoint(const Field& dual, Field& primal, const std::vector<double>& factors) const
{
  std::ranges::fill(primal.GetValues(), 0.0F);
  for (const Stencil::Term& term : m_Stencil.terms)
    for (const Tap& tap : GetTaps(term))
      for (int c = 0; c < m_Channels; ++c)
      {
        const Index shift = m_Grid.ToOffset(tap.offset);
        const auto factor = static_cast<float>(GetCoefficient(term, m_Grid) * tap.factor *
                                               (factors.empty() ? 1 : factors[m_Stencil.duals[term.dual].block]));
        const float* in = dual.GetComponent(term.dual * m_Channels + c);
        const float* exists = m_Exists.GetComponent(term.dual);
        float* out = primal.GetComponent(term.primal * m_Channels + c);
        ForVoxels(shift,
                  [=](Index begin, Index end)
                  {
                    for (Index i = begin; i < end; ++i)
                      out[i + shift] += factor * exists[i] * in[i];
                  });
      }
}

} // namespace hotv::detail
