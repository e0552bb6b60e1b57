#ifndef hotvMinimizer_h
#define hotvMinimizer_h

#include "detail/hotvDataPreparation.h"
#include "detail/hotvModelPlan.h"
#include "detail/hotvSolver.h"

namespace hotv::detail
{

/** What a plan is applied to. */
struct Task
{
  Field data;                              ///< finite
  Field dataWeights = {};                  ///< one component, or none
  Mask domain = {};                        ///< of the regulariser
  const LinearOperator* forward = nullptr; ///< null for the identity
  double norm = 0;                         ///< of the operator, if it is known
  Mask active = {};                        ///< behind an operator: the voxels whose convergence matters, if not all
  Field guide = {};                        ///< on the image's grid; without one, a guided regulariser takes the start
  Field strengths = {};                    ///< see Domain::strengths; one component, or none
  bool allowsHalfDuals = false;            ///< see ModelPlan::AllowsHalfDuals
};

/** A task with its data terms, its regulariser's state and a solver. */
class Minimizer
{
public:
  /** The plan and the task must outlive it. Without an operator, `start` may be the task's data. Throws hotv::Error
   * for data that the noise cannot give. */
  Minimizer(const ModelPlan& plan, const Task& task, const Field& start, const SolverOptions& options);

  /** An upper estimate of the bytes that it takes, for an image on this grid and so many values behind an operator. */
  static Index EstimateMemory(const ModelPlan& plan, const Grid& grid, int components, Index measurements, int threads);

  /** See Solver::Solve. */
  Summary Solve(const std::vector<double>& weights, const SolverOptions& options, Minimizer* twin = nullptr);

  /** The image, within its constraints. `parts`, if given, receives those of an infimal convolution. */
  void GetImage(Field& image, std::vector<Field>* parts = nullptr) const;
  /** The data that the image would give, on average. */
  Field Predict() const;

private:
  const ModelPlan& m_Plan;
  const Task& m_Task;
  Grid m_Grid;
  int m_Components;
  std::unique_ptr<DataTerm> m_Pointwise;
  std::unique_ptr<DataTerm> m_Measured;
  std::unique_ptr<Sweep> m_Sweep;
  std::unique_ptr<Solver> m_Solver;
};

} // namespace hotv::detail

#endif
