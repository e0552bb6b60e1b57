#ifndef hotvDenoise_h
#define hotvDenoise_h

#include "hotvField.h"
#include "hotvImageSample.h"
#include "hotvRegularizer.h"
#include "hotvSolverOptions.h"
#include "hotvSummary.h"

#include <optional>

namespace hotv
{

struct DenoisingOptions
{
  /** Null stands for second-order TGV. */
  RegularizerPointer regularizer;

  /** From the first-order term up, in the units of the image's values. If empty, they are chosen from the data. */
  std::vector<double> weights;

  /** Multiplies automatic weights. */
  double strength = 1;

  /** The standard deviation of the noise. If absent, it is estimated. */
  std::optional<double> noiseLevel;

  SolverOptions solver;

  /** Throws hotv::Error, with the reason, for settings that are out of range or contradict each other. */
  void Validate() const;
};

struct DenoisingResult
{
  Field image;
  Summary summary;
};

/** The minimiser of
 *
 *     |u - f|^2 / 2 + R(u),
 *
 * on the image's own values, with the components of a voxel as channels that are coupled by the Frobenius norm. Voxels
 * that are outside the mask or not finite take no part and keep their values. Automatic weights minimise an estimate of
 * the squared error; scaling the image scales them, and the result, alike. Throws hotv::Error for unusable input. */
DenoisingResult Denoise(const MaskedField& image, const DenoisingOptions& options = {});

namespace detail
{

/** The choices that are made once for a whole image, so that its pieces agree. */
struct DenoisingPlan
{
  /** The observer is called meanwhile, with no progress yet. */
  DenoisingPlan(const ImageSample& sample, const DenoisingOptions& options);

  RegularizerPointer regularizer;
  std::vector<double> weights; ///< all zero if there is nothing to remove
  double noiseLevel = 0;
  double unit = 1; ///< of the tolerance

  bool HasWork() const { return weights[0] > 0; }

  /** Beyond this many of the finest steps, a voxel has no influence that matters. */
  double GetReach() const;

  /** An upper estimate of the bytes that Apply takes. */
  Index EstimateMemory(const Grid& piece, int components, int threads) const;

  /** A short label, and the method in full. Both are empty if there is no work. */
  std::pair<std::string, std::string> Describe() const;

  /** Denoises the whole image or a piece of it, in place. Voxels that are not finite leave the mask, and the values
   * outside the mask are for the caller to restore. */
  Summary Apply(MaskedField& image, const SolverOptions& options) const;
};

} // namespace detail
} // namespace hotv

#endif
