#include "hotvStencilOperator.h"

#include "hotvThreads.h"

#include <algorithm>

namespace hotv::detail
{
namespace
{

/** A term reads its primal component at `ahead` with its coefficient, and at `behind` with the opposite one. */
struct Taps
{
  Taps(const Stencil::Term& term, const Grid& grid)
      : ahead(term.difference == Stencil::Difference::Forward ? grid.GetStride(term.axis) : 0),
        behind(term.difference == Stencil::Difference::Backward ? -grid.GetStride(term.axis) : 0),
        coefficient(static_cast<float>(GetCoefficient(term, grid))),
        isDifference(term.difference != Stencil::Difference::None)
  {
  }

  Index ahead;
  Index behind;
  float coefficient;
  bool isDifference;
};

} // namespace

StencilOperator::StencilOperator(const Stencil& stencil, const Grid& grid, int channels, const Mask* mask, int threads)
    : m_Stencil(stencil), m_Grid(grid), m_Channels(channels), m_Threads(threads),
      m_Exists(grid, stencil.GetNumberOfDuals())
{
  const auto footprints = GetFootprints(stencil);
  const bool isMasked = mask != nullptr && !mask->empty();
  ForVoxels(0, grid.GetNumberOfVoxels(),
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

void StencilOperator::ForVoxels(Index first, Index last, const std::function<void(Index, Index)>& work) const
{
  ParallelForRanges(last - first, 32768, m_Threads, [&](Index begin, Index end) { work(first + begin, first + end); });
}

void StencilOperator::Forward(const Field& primal, Field& dual) const
{
  std::ranges::fill(dual.GetValues(), 0.0F);
  for (const Stencil::Term& term : m_Stencil.terms)
    for (int c = 0; c < m_Channels; ++c)
    {
      const Taps taps(term, m_Grid);
      const float* in = primal.GetComponent(term.primal * m_Channels + c);
      const float* exists = m_Exists.GetComponent(term.dual);
      float* out = dual.GetComponent(term.dual * m_Channels + c);
      ForVoxels(-taps.behind, m_Grid.GetNumberOfVoxels() - taps.ahead,
                [=](Index begin, Index end)
                {
                  const float back = taps.isDifference ? 1 : 0;
                  for (Index i = begin; i < end; ++i)
                    out[i] += exists[i] * taps.coefficient * (in[i + taps.ahead] - back * in[i + taps.behind]);
                });
    }
}

void StencilOperator::Adjoint(const Field& dual, Field& primal) const
{
  std::ranges::fill(primal.GetValues(), 0.0F);
  for (const Stencil::Term& term : m_Stencil.terms)
    for (int c = 0; c < m_Channels; ++c)
    {
      const Taps taps(term, m_Grid);
      const float* in = dual.GetComponent(term.dual * m_Channels + c);
      const float* exists = m_Exists.GetComponent(term.dual);
      float* out = primal.GetComponent(term.primal * m_Channels + c);
      const auto scatter = [&](Index offset, float coefficient)
      {
        ForVoxels(-taps.behind, m_Grid.GetNumberOfVoxels() - taps.ahead,
                  [=](Index begin, Index end)
                  {
                    for (Index i = begin; i < end; ++i)
                      out[i + offset] += coefficient * exists[i] * in[i];
                  });
      };
      scatter(taps.ahead, taps.coefficient);
      if (taps.isDifference)
        scatter(taps.behind, -taps.coefficient);
    }
}

} // namespace hotv::detail
