#ifndef hotvTVStencil_h
#define hotvTVStencil_h

#include "hotvTGVStencil.h"

namespace hotv::detail
{

/** Appends the full tensor of the differences of one order as a dual block. They are forward and backward in turn, and
 * commute, so entries with the same forward and the same backward axes are one component. */
inline void AppendDerivative(Stencil& stencil, const Combination& source, int axes, int order, int block)
{
  for (const MultiIndex& forward : GetMultiIndices(axes, (order + 1) / 2))
    for (const MultiIndex& backward : GetMultiIndices(axes, order / 2))
    {
      const double multiplicity = GetMultiplicity(forward) * GetMultiplicity(backward);
      for (const Summand& summand : source)
        stencil.terms.push_back(
            {stencil.GetNumberOfDuals(), summand.primal, summand.sign * multiplicity, forward, backward});
      stencil.duals.push_back({block});
    }
}

inline Stencil MakeTVStencil(int axes, int order)
{
  Stencil stencil;
  stencil.primals.resize(1);
  AppendDerivative(stencil, {{0}}, axes, order, 0);
  return stencil;
}

} // namespace hotv::detail

#endif
