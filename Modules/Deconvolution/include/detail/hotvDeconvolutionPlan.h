#ifndef hotvDeconvolutionPlan_h
#define hotvDeconvolutionPlan_h

#include "detail/hotvMinimizer.h"
#include "hotvPointSpreadFunction.h"

namespace hotv::detail
{

class Convolution;

/** See hotv::Deconvolve. */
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
  /** The image within its frame, and the start: its values continued outward. */
  std::pair<Task, Field> Embed(MaskedField image, const Convolution& blur, int threads) const;

  // The automatic choices.
  void Choose(const ImageSample& sample, const std::function<MaskedField(double voxels)>& readBlock);
  /** Fits a block with weak weights. If that leaves far more than the noise, this counts the misfit as noise, sets the
   * weights for it, and returns true. */
  bool AllowForMisfit(const MaskedField& block, const Grid& image);
  /** Sets the weights, and raises the lower bound to `darkest` if that lowers the risk. */
  void SearchOn(const MaskedField& block, std::optional<double> darkest);
  /** The weights that the noise suggests, times a factor. */
  std::vector<double> GuessWeights(const Grid& grid, double factor);

  PointSpreadFunction m_PSF;
  double m_Reach = 0;
};

} // namespace hotv::detail

#endif
