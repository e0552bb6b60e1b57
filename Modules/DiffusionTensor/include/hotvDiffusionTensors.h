#ifndef hotvDiffusionTensors_h
#define hotvDiffusionTensors_h

#include "hotvExtractBrain.h"
#include "hotvModelOptions.h"

// A field of tensors has the components xx, xy, xz, yy, yz, zz, in mm^2/s and along the axes of its grid. Results are
// positive definite inside the mask, and zero outside.

namespace hotv
{

/** One entry for each volume. */
struct GradientTable
{
  std::vector<double> bValues;                   ///< s/mm^2
  std::vector<std::array<double, 3>> directions; ///< of any length; zero where a volume has none

  bool operator==(const GradientTable&) const = default;

  /** Throws hotv::Error unless it has so many volumes, one of them with b up to 100, and six independent directions. */
  void Validate(int volumes) const;
};

enum class TensorMethod
{
  Direct,         ///< the regulariser acts within the fit
  FitThenDenoise, ///< it acts on the fitted tensors, in the Frobenius norm
  Fit             ///< weighted least squares on the logarithms, voxel by voxel
};

/** "direct", "fit-then-denoise" or "fit". */
std::ostream& operator<<(std::ostream& stream, TensorMethod method);

/** The noise is Rician, by default, or Gaussian, and its level is that of the signals. Weights are in mm^2/s. A
 * TensorTGVRegularizer acts on symmetrised derivatives. Any other, and the default TGV, takes the entries of a tensor
 * as channels. The default couples them by the nuclear norm. */
struct TensorOptions : ModelOptions
{
  TensorMethod method = TensorMethod::Direct;
  /** Whether a Bregman step gives back the contrast that the regulariser takes. With the direct method and automatic
   * weights, a second stage then also gives back fine detail, by the Wiener shrinkage of hotv::Refine. */
  bool debias = true;
  /** For signals that have no mask. */
  MaskMethod maskMethod = MaskMethod::Automatic;
  /** In s/mm^2. Volumes above it take no part. */
  double maximumBValue = std::numeric_limits<double>::infinity();
  /** Whether slices that have lost their signal are found and given no weight. The plain fit keeps them. */
  bool rejectsOutliers = true;
};

/** Tensors from diffusion-weighted signals, which have a component for each volume. The direct method minimises
 *
 *     sum over volumes of  w (b g' D g + log(S / S0))^2 / 2  +  R(D)   over S0 and positive semi-definite D,
 *
 * with weights w that are the squared signals, scaled to a mean curvature of one at the median voxel. It takes the
 * weights and the logarithms about its own result, which frees them of their bias in noise and of the Rician floor.
 *
 * Unless the noise level is given, the noise is described from the signals (see NoiseDescription), and w follows it
 * from place to place. A sample that is not finite is left out by itself.
 *
 * The summary's findings tell what was found, if anything: "outlier_slices" as pairs of a volume and a slice that
 * count from 0, "high_shells" as the b-values that are too high for a tensor, the number of "missing_samples",
 * "second_stage" as 1 if that ran, and "found_brain" as 1 or 0 if it made the mask. It does that if there is none.
 * Throws hotv::Error for unusable input. */
ModelResult ReconstructTensors(const MaskedField& signals, const GradientTable& table,
                               const TensorOptions& options = {});

/** The minimiser of  |D - F|^2 / 2 + R(D)  over positive semi-definite D. Zero tensors count as outside the mask. The
 * noise level is that of a diagonal entry, and the method has no say. Throws hotv::Error. */
ModelResult DenoiseTensors(const MaskedField& tensors, const TensorOptions& options = {});

/** The unweighted signal that fits these tensors best; zero where they are. */
Field FitUnweightedSignal(const Field& signals, const GradientTable& table, const Field& tensors);

} // namespace hotv

#endif
