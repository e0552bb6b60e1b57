#ifndef hotvReconstructMRI_h
#define hotvReconstructMRI_h

#include "hotvKSpace.h"
#include "hotvModelOptions.h"

namespace hotv
{

enum class MRIMethod
{
  Regularized,
  Sense,       ///< least squares by conjugate gradients, stopped at the level of the noise
  SumOfSquares ///< of the coils' zero-filled images, with the density of the samples compensated
};

/** The time ratios of ICTGV's parts and their balance, from Schloegl et al. (2017). */
enum class MRIPreset
{
  Cine,
  Perfusion,
  Automatic ///< chosen with the weights; those of Cine if the weights are given
};

/** "regularized", "sense" or "sum-of-squares". */
std::ostream& operator<<(std::ostream& stream, MRIMethod method);
/** "cine", "perfusion" or "automatic". */
std::ostream& operator<<(std::ostream& stream, MRIPreset preset);

/** The regulariser is TGV by default, and ICTGV if there are frames. The noise is Gaussian, its level is that of the
 * real part of a sample, and there are no bounds. */
struct MRIOptions : ModelOptions
{
  MRIMethod method = MRIMethod::Regularized;
  MRIPreset preset = MRIPreset::Automatic;
  /** The coils are compressed to so many. With 0, more than 8 become as few as hold 99.9 % of the signal's energy. */
  int virtualCoils = 0;
  /** The bytes that the model may take, its input included; 0 for no limit. It refuses to take more. */
  std::int64_t maximumMemory = 0;
  /** The regulariser sees the image with its smooth phase taken out, and its imaginary part multiplied by this, which
   * is at least 1. If absent it is chosen with the weights; with given weights there is then no such cost. */
  std::optional<double> phaseCost = {};
  /** Whether the gradient delays of radial spokes are estimated, and the trajectory moved by them. */
  bool correctsDelays = true;
  /** Whether the measured samples of a Cartesian scan are put back, noise and all, so that the model only fills the
   * gaps. The parts are still those of the model's image. */
  bool keepsSamples = false;
  /** If given, it is called with the one or two sets of sensitivities that are used, in the coils of the scan. */
  std::function<void(const std::vector<Field>&)> sensitivityObserver = {};

  /** As given, or the default for so many frames. */
  RegularizerPointer ChooseRegularizer(Index frames) const;
};

/** The complex image, as two components, that minimises
 *
 *     sum over coils of  |F(sensitivity u) - samples|^2 / 2  +  R(u),
 *
 * in the units of the data. It is zero where all sensitivities are. With estimated ones, its phase is that seen by the
 * coils' principal combination. `parts`, if given, receives those of an infimal convolution.
 *
 * With two sets of sensitivities there are two images under one regulariser. The result has their joint magnitude,
 * and the phase of the first.
 *
 * Automatic weights are those that best predict samples which are held out. The summary has the misfit, and the
 * findings "sensitivity_sets", "phase_cost" and, for radial scans, "gradient_delays". Throws hotv::Error for unusable
 * input.
 */
ModelResult ReconstructMRI(KSpace scan, const MRIOptions& options = {}, std::vector<Field>* parts = nullptr);

/** The noise level, regulariser, weights and cost of phase that it would take, so that several slices can share them.
 */
Summary PlanMRI(KSpace scan, const MRIOptions& options = {});

} // namespace hotv

#endif
