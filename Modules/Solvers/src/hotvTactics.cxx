#include "hotvTactics.h"

#include "hotvProblem.h"

namespace hotv::detail
{

Tactics Tactics::For(const Problem& problem)
{
  if (problem.tactics)
    return *problem.tactics;

  // In the order of the members.
  constexpr Tactics squaredDistance{0, 0.7, 1, 0.6, 1, 1.15, 0.6, 0.17, 0};
  constexpr Tactics otherCurved{1, 0.7, 1, 0.6, 1, 1.15, 0.6, 0.3, 0};
  constexpr Tactics uncurved{2, 0.7, 1, 1.1, 1.2, 1.15, 0.6, 0.5, 0};
  constexpr Tactics leastSquaresBlur{6, 0.22, 1, 0.9, 1.25, 1.15, 0.5, 0.17, 2.5};
  constexpr Tactics otherOperator{3, 0.4, 0.6, 0.6, 1.5, 0.35, 0.35, 0.5, 0};

  const Problem::Term first = problem.terms.empty() ? Problem::Term{nullptr, problem.pointwise} : problem.terms[0];
  if (first.forward != nullptr)
    return first.data->IsQuadratic() && first.forward->GetTransferFunction() != nullptr ? leastSquaresBlur
                                                                                        : otherOperator;
  Tactics tactics = uncurved;
  if (first.data != nullptr && first.data->IsCurved())
    tactics = first.data->GetQuadraticTarget() != nullptr ? squaredDistance : otherCurved;
  if (problem.hasParts)
  {
    tactics.imageBias = 1.2;
    tactics.auxiliaryBias = 2;
  }
  return tactics;
}

} // namespace hotv::detail
