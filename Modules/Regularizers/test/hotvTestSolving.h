#ifndef hotvTestSolving_h
#define hotvTestSolving_h

#include "detail/hotvGaussianDataTerm.h"
#include "detail/hotvSolver.h"
#include "hotvRegularizer.h"
#include "hotvTestFields.h"

namespace hotv::test
{

inline SolverOptions Exactly(int iterations)
{
  return {0, iterations, 1, {}};
}

inline std::pair<Field, Summary> Solve(const Regularizer& regularizer, const Field& data,
                                       const std::vector<double>& weights, const SolverOptions& options,
                                       const Mask& mask = {}, double unit = 1)
{
  const detail::GaussianDataTerm term(data);
  const int components = data.GetNumberOfComponents();
  const auto sweep = regularizer.MakeSweep({data.GetGrid(), components, &mask, 1});
  sweep->SetImage(data);
  const Summary summary =
      detail::Solver(*sweep, {data.GetGrid(), components, &term, {}, unit}, options).Solve(weights, options);
  Field result = data;
  sweep->GetImage(result);
  return {result, summary};
}

inline Field MakeStep(const Grid& grid, int axis, double low, double high, int components = 1)
{
  return MakeField(
      grid, [=](auto... at) { return std::array{at...}[axis] < 4 ? low : high; }, components);
}

} // namespace hotv::test

#endif
