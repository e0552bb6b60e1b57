#ifndef hotvDeconvolve_h
#define hotvDeconvolve_h

#include "detail/hotvMinimizer.h"
#include "hotvPointSpreadFunction.h"

namespace hotv
{

/** The minimiser of
 *
 *     S(k * u) + R(u),  by default with  S(v) = |v - f|^2 / 2,
 *
 * for the point spread function k. The unknown u is larger than the image by as much as k reaches, so nothing is
 * assumed of what lies beyond the border, and the border does not ring. The result is the image's own part of it. With
 * Poisson noise it is not negative. Each component is blurred alike. Voxels that are outside the mask or not finite
 * give no data, and keep their values. Automatic weights minimise an estimate of the error. Throws hotv::Error for
 * unusable input. */
ModelResult Deconvolve(const MaskedField& image, const PointSpreadFunction& psf, const ModelOptions& options = {});

namespace detail
{

struct DeconvolutionPlan : ModelPlan
{
  /** The arguments between are those of an ImageSample. */
  DeconvolutionPlan(PointSpreadFunction psf, const Grid& grid, const ImageSample::Reader& read,
                    const std::array<bool, MaximumAxes>& isSeparate, const ModelOptions& given);

  /** Beyond this many of the finest steps, a voxel has no influence that matters. */
  double GetReach() const { return m_Reach; }
  /** An upper estimate of the bytes that Apply takes. */
  Index EstimateMemory(const Grid& piece, int components, int threads) const;
  /** Deconvolves the whole image or a piece of it, in place. Voxels that are not finite leave the mask, and the values
   * outside the mask are for the caller to restore. */
  Summary Apply(MaskedField& image, const SolverOptions& solver) const;

private:
  /** The RMS value of blurred white noise. */
  double GetGain() const;
  void SearchOn(const MaskedField& block);
  /** In a bright image the error of the PSF outweighs the noise, and weights that suit the noise turn it into streaks.
   * Light is never negative, but those streaks are. If a result shows them, this raises the weights until they fade,
   * holds the result at zero or above, and returns true. */
  bool AllowForMisfit(const Task& task, const Field& start);

  PointSpreadFunction m_PSF;
  double m_Reach = 0;
};

} // namespace detail

} // namespace hotv

#endif
