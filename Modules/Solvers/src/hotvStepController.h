#ifndef hotvStepController_h
#define hotvStepController_h

#include "detail/hotvStepConstants.h"
#include "detail/hotvSweep.h"

namespace hotv::detail
{

/** Chooses a step for each block.
 *
 * Given any positive scales X_j of the primal and Y_i of the dual blocks, and bounds L_ij on the blocks of the
 * operator, the steps X_j / sum_i L_ij Y_i and Y_i / sum_j L_ij X_j are as large as convergence allows (Schur's test).
 * The method is fastest when the scales are the distances that the blocks still have to travel, so they follow how far
 * the blocks have lately moved. No fixed rule does as well: an auxiliary field must climb every edge of a textured
 * image, which needs long primal steps, while on piecewise affine images the dual fields lag. */
class StepController
{
public:
  /** `norms` is L as [dual][primal]. `dualScales` start as the regulariser's weights, then come those of further
   * terms; `imageStep` is the image's first step. */
  StepController(std::vector<std::vector<double>> norms, const std::vector<double>& dualScales, int numberOfWeights,
                 double imageStep, const StepConstants& constants);

  PerBlock GetSteps() const;
  /** The factors c_i for which the steps converge with sum c_i A_i* A_i in place of the image's inverse step. */
  std::vector<double> GetImageCoefficients() const;

  /** Fixes the scale of a block that acts on the image alone so that it has this step. */
  void SetDualStep(std::size_t block, double step);

  /** With such a metric, any positive numbers may stand for the norms on the image. The best are the gains of the
   * operators on the image's movement, and this follows them. */
  void AdaptImageNorms(const std::vector<double>& gains);

  /** `moved` is the movement in the last `span` of `iterations` iterations. */
  void Adapt(const PerBlock& moved, int iterations, int span);

  /** The iterations from one look at the state to the next. Growing spans make ever fewer changes to the steps, so the
   * method's convergence carries over. */
  static int GetSpan(int iterations);

private:
  std::vector<std::vector<double>> m_Norms;
  std::vector<std::vector<double>> m_Bounds;
  StepConstants m_Constants;
  std::size_t m_NumberOfWeights;
  double m_WeightRatio;

  PerBlock m_First;
  PerBlock m_Scales;
};

} // namespace hotv::detail

#endif
