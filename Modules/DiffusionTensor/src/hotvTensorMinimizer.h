#ifndef hotvTensorMinimizer_h
#define hotvTensorMinimizer_h

#include "detail/hotvModelPlan.h"
#include "detail/hotvSolver.h"
#include "hotvTensorDataTerm.h"

namespace hotv::detail
{

/** A quadratic with the regulariser's state and a solver. */
class TensorMinimizer
{
public:
  /** The mask must outlive it. */
  TensorMinimizer(const ModelPlan& plan, const Mask& mask, const Field& start, const SolverOptions& options,
                  bool allowsHalfDuals = false);

  /** It may be changed between two runs. */
  Quadratic& GetQuadratic() { return m_Quadratic; }

  /** See Solver::Solve. */
  Summary Solve(const std::vector<double>& weights, const SolverOptions& options, TensorMinimizer* twin = nullptr);
  const Field& GetTensors() const { return m_Tensors; }

  /** A Bregman step: adds to the data what the regulariser has taken from them. */
  void AddBackResidual();

private:
  const Mask& m_Mask;
  int m_Threads;
  Field m_Tensors;
  Quadratic m_Quadratic;
  TensorDataTerm m_Term{m_Quadratic};
  std::unique_ptr<Sweep> m_Sweep;
  Solver m_Solver;
};

/** Stein's unbiased estimate of the error in the quadratic's own norm, up to a constant; see RiskEstimator. */
class TensorRisk
{
public:
  /** `probe` is what a draw of the noise adds to the pull. The masks must outlive it. */
  TensorRisk(const ModelPlan& plan, const Mask& mask, const Mask& counted, const Field& start, const Quadratic& data,
             Field probe, bool debias);

  /** In tens of squared noise levels. */
  double Evaluate(const std::vector<double>& weights);

private:
  const Mask& m_Counted;
  double m_Unit;
  SolverOptions m_Options;
  Field m_Pull;
  Field m_Probe;
  bool m_Debias;
  TensorMinimizer m_Minimizer;
  TensorMinimizer m_Twin;
};

} // namespace hotv::detail

#endif
