#ifndef hotvTGVStencil_h
#define hotvTGVStencil_h

#include "hotvStencil.h"

#include <algorithm>
#include <array>

namespace hotv::detail
{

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

/** How many entries of the full tensor a component stands for. */
constexpr double GetMultiplicity(const MultiIndex& index)
{
  double multiplicity = 1;
  int total = 0;
  for (const int count : index)
    for (int k = 1; k <= count; ++k)
      multiplicity = multiplicity * ++total / k;
  return multiplicity;
}

/** The gradient that a TGV takes: its entry i is the sum of factors[i][a] times the difference along axis a. */
struct Gradient
{
  static constexpr Gradient Along(int axes)
  {
    Gradient gradient{axes};
    for (int a = 0; a < axes; ++a)
      gradient.factors[a][a] = 1;
    return gradient;
  }

  int entries = 1;
  std::array<std::array<double, MaximumAxes>, MaximumAxes> factors{};
};

/** A sum of primal components with signs. */
struct Summand
{
  int primal;
  int sign = 1;
};
using Combination = std::vector<Summand>;

/** One TGV within a stencil. */
struct TGVChain
{
  Gradient gradient;
  int order = 2;
  int rank = 0; ///< of the symmetric tensors that it acts on
  int firstDualBlock = 0;
  int firstPrimalBlock = 1; ///< of its auxiliary fields
  int group = 0;
};

/** Appends the dual blocks E w_m - w_{m+1}, with w_0 the `sources`, w_order zero and E the symmetrised gradient. */
constexpr void AppendTGV(Stencil& stencil, std::vector<Combination> sources, const TGVChain& chain)
{
  const int entries = chain.gradient.entries;
  for (int level = 0; level < chain.order; ++level)
  {
    const int rank = chain.rank + level + 1;
    const std::vector<MultiIndex> below = GetMultiIndices(entries, rank - 1);
    std::vector<Combination> next;
    for (const MultiIndex& target : GetMultiIndices(entries, rank))
    {
      const int dual = stencil.GetNumberOfDuals();
      stencil.duals.push_back({chain.firstDualBlock + level, chain.group});
      for (int i = 0; i < entries; ++i)
        for (int axis = 0; axis < MaximumAxes; ++axis)
          if (const double factor = chain.gradient.factors[i][axis]; target[i] > 0 && factor != 0)
          {
            MultiIndex source = target;
            --source[i];
            // The weight target[i] / rank of the symmetrisation, between components that carry the roots of their
            // multiplicities, becomes its own root.
            const double square = factor * (factor < 0 ? -factor : factor) * target[i] / rank;
            for (const Summand& summand : sources[std::find(below.begin(), below.end(), source) - below.begin()])
            {
              Stencil::Term term{dual, summand.primal, summand.sign * square};
              (level % 2 == 0 ? term.forward : term.backward)[axis] = 1;
              stencil.terms.push_back(term);
            }
          }
      if (level + 1 < chain.order)
      {
        next.emplace_back().push_back({stencil.GetNumberOfPrimals()});
        stencil.terms.push_back({dual, stencil.GetNumberOfPrimals(), -1});
        stencil.primals.push_back({chain.firstPrimalBlock + level, dual});
      }
    }
    sources = next;
  }
}

/** TGV with any gradient. Order 1 on scalars is TV. */
constexpr Stencil MakeTGVStencilWith(const Gradient& gradient, int order, int rank)
{
  Stencil stencil;
  std::vector<Combination> sources(GetMultiIndices(gradient.entries, rank).size());
  for (Combination& source : sources)
  {
    source.push_back({stencil.GetNumberOfPrimals()});
    stencil.primals.emplace_back();
  }
  AppendTGV(stencil, sources, {gradient, order, rank});
  return stencil;
}

/** TGV of an order on symmetric tensors of a rank (0 for scalars). */
constexpr Stencil MakeTGVStencil(int axes, int order, int rank = 0)
{
  return MakeTGVStencilWith(Gradient::Along(axes), order, rank);
}

/** Second-order TGVs, one for each gradient: the first of what the others leave of the image, and those of a part each.
 * All but the first share their blocks. */
constexpr Stencil MakeConvolutionStencil(const std::vector<Gradient>& gradients)
{
  Stencil stencil;
  std::vector<Combination> rest(1);
  for (int part = 0; part < static_cast<int>(gradients.size()); ++part)
  {
    rest[0].push_back({part, part == 0 ? 1 : -1});
    stencil.primals.push_back({part == 0 ? 0 : 1});
    if (part > 0)
      stencil.parts.push_back(part);
  }
  AppendTGV(stencil, rest, {gradients[0], 2, 0, 0, 2});
  for (int part = 1; part < static_cast<int>(gradients.size()); ++part)
  {
    std::vector<Combination> own(1);
    own[0].push_back({part});
    AppendTGV(stencil, own, {gradients[part], 2, 0, 2, 3, part});
  }
  return stencil;
}

/** The infimal convolution of two TGVs along the axes, whatever their weights for each. */
constexpr Stencil MakeICTGVStencil(int axes)
{
  return MakeConvolutionStencil(std::vector<Gradient>(2, Gradient::Along(axes)));
}

/** TGV(A - B) + TGV(B) on an image of the two components A and B. */
constexpr Stencil MakeDifferenceStencil(int axes)
{
  Stencil stencil = MakeICTGVStencil(axes);
  stencil.parts.clear();
  for (Stencil::Primal& primal : stencil.primals)
    primal.block = std::max(0, primal.block - 1);
  return stencil;
}

} // namespace hotv::detail

#endif
