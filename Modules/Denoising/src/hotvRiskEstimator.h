#ifndef hotvRiskEstimator_h
#define hotvRiskEstimator_h

#include "hotvGaussianDataTerm.h"
#include "hotvImageSample.h"
#include "hotvNoiseModel.h"
#include "hotvPrimalDual.h"
#include "hotvRegularizer.h"

namespace hotv::detail
{

/** Estimates the squared error of denoising with given weights, without knowing the truth: Stein's unbiased risk
 * estimate, with the divergence taken from a random probe (Monte-Carlo SURE). For noise of covariance C and a denoiser
 * with Jacobian J the risk is |u - f|^2 + 2 tr(J C) - tr(C), and a probe b of covariance C has b'J b = tr(J C) on
 * average.
 *
 * It works on a mosaic of a few tiles, from the plainest to the busiest, beside a perturbed copy of them. */
class RiskEstimator
{
public:
  /** The sample must have tiles, and the noise a level. */
  RiskEstimator(const ImageSample& sample, const NoiseModel& noise, const Regularizer& regularizer,
                const SolverOptions& options);

  /** The mean squared error, in units of the noise variance, for weights in units of the noise level. */
  double Evaluate(const std::vector<double>& weights);

private:
  MaskedField m_Mosaic; ///< in units of the noise level
  Index m_Half = 0;     ///< the distance from a voxel to its perturbed copy
  Field m_Probe;
  std::vector<Index> m_Counted; ///< voxels of the first half that are not at the cut edge of a tile
  GaussianDataTerm m_Data;
  SolverOptions m_Options;
  std::unique_ptr<Sweep> m_Sweep;
  std::unique_ptr<PrimalDual> m_Solver;
  Field m_Result;
};

} // namespace hotv::detail

#endif
