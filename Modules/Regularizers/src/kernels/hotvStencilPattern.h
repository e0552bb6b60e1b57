#ifndef hotvStencilPattern_h
#define hotvStencilPattern_h

#include "stencil/hotvStencil.h"

#include <algorithm>
#include <array>
#include <utility>

namespace hotv::detail
{

/** A term as the tuned kernels know it: with one difference at most, and without its factor. */
struct SimpleTerm
{
  enum class Difference
  {
    None,
    Forward,
    Backward,
    Several
  };

  static constexpr SimpleTerm From(const Stencil::Term& term)
  {
    SimpleTerm simple{term.dual, term.primal};
    for (int a = 0; a < MaximumAxes; ++a)
      if (term.forward[a] + term.backward[a] > 0)
      {
        simple.axis = a;
        simple.difference = term.forward[a] > 0 ? Difference::Forward : Difference::Backward;
      }
    if (term.GetOrder() > 1)
      simple.difference = Difference::Several;
    return simple;
  }
  constexpr bool operator==(const SimpleTerm&) const = default;

  int dual = 0;
  int primal = 0;
  Difference difference = Difference::None;
  int axis = 0;
};

/** The stencil `Make(Arguments...)` as compile-time constants. Its dual components are in the order of their blocks. */
template <auto Make, auto... Arguments>
struct StencilPattern
{
  static constexpr int Primals = Make(Arguments...).GetNumberOfPrimals();
  static constexpr int ImageComponents = Make(Arguments...).GetNumberOfImageComponents();
  static constexpr int Duals = Make(Arguments...).GetNumberOfDuals();
  static constexpr int DualBlocks = Make(Arguments...).GetNumberOfDualBlocks();
  static constexpr int PrimalBlocks = Make(Arguments...).GetNumberOfPrimalBlocks();
  static constexpr int Terms = static_cast<int>(Make(Arguments...).terms.size());

  static constexpr auto terms = []
  {
    const Stencil stencil = Make(Arguments...);
    std::array<SimpleTerm, Terms> result{};
    for (int t = 0; t < Terms; ++t)
      result[t] = SimpleTerm::From(stencil.terms[t]);
    return result;
  }();

  static constexpr auto dualBlocks = []
  {
    const Stencil stencil = Make(Arguments...);
    std::array<int, Duals> result{};
    for (int d = 0; d < Duals; ++d)
      result[d] = stencil.duals[d].block;
    return result;
  }();

  static constexpr int GetFirstDual(int block)
  {
    return static_cast<int>(std::lower_bound(dualBlocks.begin(), dualBlocks.end(), block) - dualBlocks.begin());
  }

  static bool Matches(const Stencil& stencil)
  {
    return stencil.GetNumberOfPrimals() == Primals && stencil.GetNumberOfImageComponents() == ImageComponents &&
           std::ranges::equal(stencil.duals, dualBlocks, {}, &Stencil::Dual::block) &&
           std::ranges::equal(stencil.terms, terms, {}, SimpleTerm::From);
  }
};

} // namespace hotv::detail

#endif
