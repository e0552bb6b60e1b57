#ifndef hotvModelOptions_h
#define hotvModelOptions_h

#include "hotvField.h"
#include "hotvNoiseDescription.h"
#include "hotvNoiseType.h"
#include "hotvRegularizer.h"
#include "hotvSolverOptions.h"
#include "hotvSummary.h"

#include <limits>
#include <optional>

namespace hotv
{

/** The settings that all models of the form  S(K u) + R(u)  share. */
struct ModelOptions
{
  /** Null stands for second-order TGV. */
  RegularizerPointer regularizer;
  /** From the first-order term up. For Gaussian and Rician noise they have the unit of the image's values, and
   * otherwise none. If empty, they are chosen from the data. */
  std::vector<double> weights = {};
  /** Multiplies automatic weights. */
  double strength = 1;
  /** The standard deviation of the noise: for Poisson noise where the data have their mean value, and for Rician noise
   * that of the real and of the imaginary part. If absent, it is estimated. For bounded noise it is the bound, and must
   * be given. */
  std::optional<double> noiseLevel = {};
  SolverOptions solver = {};
  /** If absent, the model's own default. */
  std::optional<NoiseType> noise = {};
  /** The result stays within these. A lower bound of 0 is non-negativity. */
  double lowerBound = -std::numeric_limits<double>::infinity();
  double upperBound = std::numeric_limits<double>::infinity();

  // The rest is heeded by denoising, and the description by deconvolution too. The other models refuse them.

  /** With none of `weights`, `noiseLevel` and `noise`, the noise is described from the data. This gives a description
   * instead. The weights then follow the level from voxel to voxel, and are those at the description's own level.
   * Beside `noiseLevel` or `noise` only its spectra count. */
  std::optional<NoiseDescription> noiseDescription = {};
  /** The axis that is time, if any. */
  std::optional<int> timeAxis = {};
  /** What a step along it costs over the finest step in space. If absent it is chosen from the data where the noise is
   * described and the weights are automatic, and is otherwise what the spacing says. */
  std::optional<double> timeCost = {};
  /** Whether a second stage follows; see hotv::Refine. */
  bool refines = false;

  /** Throws hotv::Error, with the reason, for settings that are out of range or contradict each other. */
  void Validate() const;
};

struct ModelResult
{
  Field image;
  Summary summary;
};

} // namespace hotv

#endif
