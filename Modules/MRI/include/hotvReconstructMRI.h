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
  Perfusion
};

/** "regularized", "sense" or "sum-of-squares". */
std::ostream& operator<<(std::ostream& stream, MRIMethod method);
/** "cine" or "perfusion". */
std::ostream& operator<<(std::ostream& stream, MRIPreset preset);

/** The regulariser is TGV by default, and ICTGV if there are frames. The noise is Gaussian, its level is that of the
 * real part of a sample, and there are no bounds. */
struct MRIOptions : ModelOptions
{
  MRIMethod method = MRIMethod::Regularized;
  MRIPreset preset = MRIPreset::Cine;
  /** The coils are compressed to so many. With 0, more than 8 become as few as hold 99.9 % of the signal's energy. */
  int virtualCoils = 0;
  /** The bytes that the model may take, its input included; 0 for no limit. It refuses to take more. */
  std::int64_t maximumMemory = 0;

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
 * Automatic weights follow from the noise, the sampling and the image's contrast. Throws hotv::Error for unusable
 * input.
 */
ModelResult ReconstructMRI(KSpace scan, const MRIOptions& options = {}, std::vector<Field>* parts = nullptr);

/** The noise level and the weights that it would take, so that several slices can share them. */
Summary PlanMRI(KSpace scan, const MRIOptions& options = {});

} // namespace hotv

#endif
