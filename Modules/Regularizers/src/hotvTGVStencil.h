#ifndef hotvTGVStencil_h
#define hotvTGVStencil_h

#include "hotvStencil.h"

#include <algorithm>
#include <array>

namespace hotv::detail
{

/** A component of a symmetric tensor: how often each axis occurs among its indices. */
using MultiIndex = std::array<int, MaximumAxes>;

/** The components of a symmetric tensor, in the order xx, xy, xz, yy, yz, zz. */
constexpr std::vector<MultiIndex> GetMultiIndices(int axes, int rank)
{
  std::vector<MultiIndex> indices;
  for (int x = rank; x >= 0; --x)
    for (int y = rank - x; y >= 0; --y)
      for (int z = rank - x - y; z >= 0; --z)
      {
        const int t = rank - x - y - z;
        if ((axes > 1 || y == 0) && (axes > 2 || z == 0) && (axes > 3 || t == 0))
          indices.push_back({x, y, z, t});
      }
  return indices;
}

/** TGV of an order on symmetric tensors of a rank (0 for scalars): dual block m is E w_m - w_{m+1}, with w_0 the image,
 * w_order zero and E the symmetrised gradient. Order 1 on scalars is TV. */
constexpr Stencil MakeTGVStencil(int axes, int order, int rank = 0)
{
  Stencil stencil;
  std::vector<MultiIndex> sources = GetMultiIndices(axes, rank);
  stencil.primals.resize(sources.size());
  for (int level = 0; level < order; ++level)
  {
    const int firstSource = stencil.GetNumberOfPrimals() - static_cast<int>(sources.size());
    const auto difference = level % 2 == 0 ? Stencil::Difference::Forward : Stencil::Difference::Backward;
    const std::vector<MultiIndex> targets = GetMultiIndices(axes, rank + level + 1);
    for (const MultiIndex& target : targets)
    {
      const int dual = stencil.GetNumberOfDuals();
      stencil.dualBlocks.push_back(level);
      for (int axis = 0; axis < axes; ++axis)
        if (target[axis] > 0)
        {
          MultiIndex source = target;
          --source[axis];
          const auto position = static_cast<int>(std::find(sources.begin(), sources.end(), source) - sources.begin());
          // The weight target[axis] / rank of the symmetrisation, between components that carry the roots of their
          // multiplicities, becomes its own root.
          stencil.terms.push_back(
              {dual, firstSource + position, difference, axis, static_cast<double>(target[axis]) / (rank + level + 1)});
        }
      if (level + 1 < order)
      {
        stencil.terms.push_back({dual, stencil.GetNumberOfPrimals(), Stencil::Difference::None, 0, -1});
        stencil.primals.push_back({level + 1, dual});
      }
    }
    sources = targets;
  }
  return stencil;
}

} // namespace hotv::detail

#endif
