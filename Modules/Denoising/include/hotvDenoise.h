#ifndef hotvDenoise_h
#define hotvDenoise_h

#include "detail/hotvModelPlan.h"
#include "hotvModelOptions.h"

namespace hotv
{

using DenoisingOptions = ModelOptions;
using DenoisingResult = ModelResult;

/** The minimiser of
 *
 *     S(u) + R(u),  by default with  S(u) = |u - f|^2 / 2,
 *
 * on the image's own values, with the components of a voxel as channels. Voxels that are outside the mask or not finite
 * take no part and keep their values. With none of the weights, the noise level and the noise type given, the noise is
 * described from the data, and R counts each voxel in proportion to the level there. Automatic weights minimise an
 * estimate of the error; scaling the image scales the result alike. Throws hotv::Error for unusable input. */
DenoisingResult Denoise(const MaskedField& image, const DenoisingOptions& options = {});

/** The same, with the parts into which an infimal convolution splits the result; see Regularizer::GetPartNames. They
 * are zero where the image takes no part. */
DenoisingResult Denoise(const MaskedField& image, const DenoisingOptions& options, std::vector<Field>& parts);

namespace detail
{

struct Task;

/** The plan of a model whose data lie on the image's own voxels. */
struct DenoisingPlan : ModelPlan
{
  /** The observer is called meanwhile, with no progress yet. */
  DenoisingPlan(ImageSample sample, const ModelOptions& given, NoiseType usualNoise = NoiseType::Gaussian);

  /** Beyond this many of the finest steps, a voxel has no influence that matters. */
  double GetReach() const;
  /** Turns the halo for that reach, on the image's own grid, into the one that all stages need. */
  void AdjustHalo(Coordinates& halo) const;

  /** The description, or one that says what the noise model does. Throws hotv::Error if that has no level. */
  NoiseDescription GetNoise() const;

  /** An upper estimate of the bytes that Apply takes. */
  Index EstimateMemory(const Grid& piece, int components, int threads) const;

  /** Denoises the whole image or a piece of it, in place. Voxels that are not finite leave the mask, and the values
   * outside the mask are for the caller to restore. */
  Summary Apply(MaskedField& image, const SolverOptions& solver, std::vector<Field>* parts = nullptr) const;

  /** Plans for a whole image and applies the plan. */
  static ModelResult Run(const MaskedField& image, const std::function<DenoisingPlan(ImageSample)>& plan,
                         const SolverOptions& solver, std::vector<Field>* parts = nullptr);

protected:
  /** For a model that judges its weights in a way of its own. */
  using ModelPlan::ModelPlan;

  /** With the probe's components at these multiples of the noise level, if given. For the view, see RiskEstimator. */
  void ChooseByStein(const ImageSample& sample, const std::vector<double>& levels,
                     const std::function<void(Field&)>& view = {});
  /** The noise level of each component by itself. */
  std::vector<double> MeasureComponents(const ImageSample& sample) const;
  void LimitUnit();

private:
  void ChooseByDescription(const ImageSample& sample);
  void ChooseForCounts(const ImageSample& sample);
  /** Whether the plan as it stands leaves a trial its changes in time. */
  bool KeepsChanges(const Task& task, const Field& start) const;
  /** The levels over the plan's own, or no components where they are all one. Under a description, the image then keeps
   * only the holes of its data weights. */
  Field TakeLevels(MaskedField& image, int threads) const;

  bool m_HasHoles = false;
  bool m_IsWeighted = false;
  Grid m_Grid;
  double m_Largest = 0;
};

} // namespace detail

} // namespace hotv

#endif
