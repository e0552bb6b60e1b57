#ifndef hotvReconstructTomography_h
#define hotvReconstructTomography_h

#include "detail/hotvModelPlan.h"
#include "hotvParallelBeam.h"

namespace hotv
{

/** Measurements on the axes (bin, angle, slice), whose mean is  factors * projection + background. */
struct Sinograms
{
  /** One component for each channel. The spacing along the first axis is also that of the voxels within a slice. */
  Field values;
  /** Optional, on the same grid and not negative: attenuation times detector efficiency. Zero leaves a bin out. */
  Field factors = {};
  /** Optional, likewise: the expected randoms and scatter. */
  Field background = {};

  /** Throws hotv::Error for grids that differ, or values that cannot be. */
  void Validate(NoiseType noise) const;
};

/** A box of each of their fields. */
Sinograms Crop(const Sinograms& sinograms, const Box& box);

enum class TomographyMethod
{
  Regularized,
  FBP,  ///< filtered back-projection with the plain ramp; its result may be negative
  SIRT, ///< held at zero or above
  MLEM
};

/** "regularized", "fbp", "sirt" or "mlem". */
std::ostream& operator<<(std::ostream& stream, TomographyMethod method);

/** The default regulariser is second-order TGV, under the nuclear norm if there are several channels. The noise is
 * Poisson by default, or Gaussian. A noise level and weights that are given are those of the first
 * channel. The tolerance is in quarters of the object's brightness. */
struct TomographyOptions : ModelOptions
{
  TomographyMethod method = TomographyMethod::Regularized;
  /** Of SIRT and MLEM; 0 for 100 and 30. */
  int baselineIterations = 0;
  /** The scanner's resolution: the full width at half maximum of a Gaussian, in the unit of the spacing. */
  double psfWidth = 0;
};

/** The volume u >= 0 that minimises
 *
 *     sum over channels c of  m_c S(factors * P(psf * u_c) + background, values_c)  +  R(u_1, u_2 / s_2, ...),
 *
 * with P the sums along the rays. The scales s bring all channels near the brightness of the first, and the data
 * weights m give each the smoothing that its own noise calls for. The summary's parameters hold them as
 * "channel_scales" and "channel_weights", and the "center". With automatic weights, a projection that is far rougher
 * than the others counts less. The summary has the misfit of the worst channel. Throws hotv::Error for unusable input.
 */
ModelResult ReconstructTomography(const Sinograms& sinograms, const ParallelBeam& beam,
                                  const TomographyOptions& options = {});

namespace detail
{

/** Each correction may be empty. Throws hotv::Error for values that it cannot have. */
Sinograms MakePETSinograms(Field counts, Field attenuation, const Field& normalization, Field randoms,
                           const Field& scatter);

/** The choices for a whole volume, so that its slabs agree. */
struct TomographyPlan : ModelPlan
{
  using Reader = std::function<Sinograms(const Box&)>;

  /** It reads a few slabs of the sinograms, which lie on this grid. */
  TomographyPlan(const Grid& grid, const Reader& read, const ParallelBeam& given, const TomographyOptions& settings);

  /** Sets automatic weights that suit so many channels, for a model that adds some. */
  void WeighFor(int count);

  /** The slices beyond which a slice has no influence that matters. */
  Index GetHalo() const;
  Index EstimateMemory(const Grid& sinograms, int threads) const;
  /** Reconstructs all slices or some. */
  ModelResult Apply(const Sinograms& sinograms, const SolverOptions& solver) const;
  Summary DescribeChoices() const;
  std::pair<std::string, std::string> DescribeMethod() const;

  struct Channel
  {
    double scale = 1;
    double weight = 1;
    double curvature = 1;           ///< of the data term along a ray through the object, with the scale and the weight
    std::vector<double> trust = {}; ///< a further factor for each angle
    double variance = 0;            ///< of the noise; for Poisson noise, over the mean
  };

  ParallelBeam beam;
  Grid volume;
  TomographyMethod method;
  int baselineIterations;
  double psfWidth;
  std::vector<Channel> channels;
  double brightness = 0; ///< of the first channel's object
  bool isCenterAssumed = false;

private:
  double m_FirstWeight = 0;
};

} // namespace detail

} // namespace hotv

#endif
