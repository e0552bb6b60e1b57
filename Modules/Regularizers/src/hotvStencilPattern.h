#ifndef hotvStencilPattern_h
#define hotvStencilPattern_h

#include "hotvStencil.h"

#include <algorithm>
#include <array>
#include <utility>

namespace hotv::detail
{

/** The stencil `Make(Arguments...)` as compile-time constants. */
template <auto Make, auto... Arguments>
struct StencilPattern
{
  static constexpr int Primals = Make(Arguments...).GetNumberOfPrimals();
  static constexpr int ImageComponents = Make(Arguments...).GetNumberOfImageComponents();
  static constexpr int Duals = Make(Arguments...).GetNumberOfDuals();
  static constexpr int DualBlocks = Make(Arguments...).GetNumberOfDualBlocks();
  static constexpr int Terms = static_cast<int>(Make(Arguments...).terms.size());

  static constexpr auto terms = []
  {
    std::array<Stencil::Term, Terms> result{};
    std::copy_n(Make(Arguments...).terms.data(), Terms, result.data());
    return result;
  }();

  static constexpr auto dualBlocks = []
  {
    std::array<int, Duals> result{};
    std::copy_n(Make(Arguments...).dualBlocks.data(), Duals, result.data());
    return result;
  }();

  static constexpr int GetFirstDual(int block)
  {
    return static_cast<int>(std::lower_bound(dualBlocks.begin(), dualBlocks.end(), block) - dualBlocks.begin());
  }

  static bool Matches(const Stencil& stencil)
  {
    const auto isAlike = [](const Stencil::Term& a, const Stencil::Term& b)
    { return a.dual == b.dual && a.primal == b.primal && a.difference == b.difference && a.axis == b.axis; };
    return stencil.GetNumberOfPrimals() == Primals && stencil.GetNumberOfImageComponents() == ImageComponents &&
           std::ranges::equal(stencil.dualBlocks, dualBlocks) && std::ranges::equal(stencil.terms, terms, isAlike);
  }
};

} // namespace hotv::detail

#endif
