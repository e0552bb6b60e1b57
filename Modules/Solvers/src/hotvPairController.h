#ifndef hotvPairController_h
#define hotvPairController_h

#include "detail/hotvStepConstants.h"
#include "detail/hotvSweep.h"

namespace hotv::detail
{

/** Chooses the steps for denoising by TGV2 with paired steps; see Sweep::AdaptLocalSteps.
 *
 * The image shares its limit with the first dual block alone, and w with the second, so two ratios are free. The
 * image's step falls with the iterations, as in the accelerated method for a strongly convex term. That of w falls
 * likewise, and at each look it is set from how far w and the second dual block have moved. Of the StepConstants,
 * `imageBias` is the step of the image after twenty iterations, and `firstAuxiliary` sets that of w. */
class PairController
{
public:
  /** `norms` are those of the sweep. Unless `isFresh`, its state is the result for other weights. */
  PairController(const std::vector<std::vector<double>>& norms, const std::vector<double>& weights, bool isFresh,
                 const StepConstants& constants);

  /** Gives w its start in a fresh sweep. */
  void Start(Sweep& sweep) const;
  /** Whether AdaptLocalSteps is due before the span that leads to the look of this number. */
  static bool RenewsLocalSteps(int look);

  /** These three take the number of iterations that are done. */
  void AdaptLocalSteps(Sweep& sweep, int iterations) const;
  Steps GetSteps(int iterations) const;
  void Adapt(const PerBlock& moved, int iterations);

  /** What the estimates of the distance from the minimiser are multiplied by. */
  double GetCreep() const;

private:
  /** How far the schedule has come. It is one after about twenty iterations. */
  double GetAge(int iterations) const;

  double m_GradientNorm;
  double m_BendNorm;
  std::vector<double> m_Weights;
  double m_Ratio;     ///< of the second weight to the first
  double m_HeadStart; ///< in iterations
  StepConstants m_Constants;
  double m_FirstSlopeStep; ///< that of w at the age one, before any look
  double m_SlopeStep;
};

} // namespace hotv::detail

#endif
