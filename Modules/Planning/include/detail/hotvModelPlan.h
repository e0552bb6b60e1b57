#ifndef hotvModelPlan_h
#define hotvModelPlan_h

#include "detail/hotvImageSample.h"
#include "detail/hotvNoiseDataTerm.h"
#include "detail/hotvNoiseModel.h"
#include "hotvModelOptions.h"

namespace hotv::detail
{

/** The choices that are made once for a whole image, so that its pieces agree. A model fills them in, in the order of
 * the methods here. */
struct ModelPlan
{
  /** Throws hotv::Error for unusable options, and for those of a description unless the model takes one. */
  ModelPlan(const ModelOptions& given, NoiseType usualNoise, bool describesNoise = false);

  /** Sets the noise level, its colour and gain, the curvature and the unit. The level is at least `least` times the
   * spread of the data. */
  void MeasureNoise(const ImageSample& sample, double least = 0);
  /** The same by a description: the one in the options, or else the one that the sample shows. */
  void DescribeNoise(const ImageSample& sample);

  /** The same from a level that is known, and the mean and the standard deviation of the data. */
  void SetNoise(double level, double mean, double spread);
  /** Lets the regulariser choose its open parameters. */
  void Complete(std::span<const MaskedField> tiles);

  struct Search
  {
    /** The RMS value of K* applied to noise of level 1. */
    double gain = 1;
    /** Whether the weights may lie orders of magnitude from what the noise level suggests. */
    bool isWide = false;
    /** Whether the data say so little that a piecewise affine image must be tried apart from a smooth one. */
    bool isIllPosed = false;
    /** Whether a bound may do most of the regulariser's work, so that far weaker weights must be tried too. */
    bool isSparse = false;
  };
  bool NeedsSearch() const;
  /** Sets the weights to those of least risk, times the strength. The grid is the image's. */
  void ChooseWeights(const Grid& grid, const std::function<double(const std::vector<double>&)>& risk,
                     const Search& search);

  /** The grid as the regulariser sees it, with the cost of time. */
  Grid ApplyTimeCost(Grid grid) const;

  bool HasWork() const { return weights[0] > 0; }
  /** The options for a solver: the caller's, with the task's fastest algorithm unless one was asked for. */
  SolverOptions GetSolverOptions(SolverOptions solver) const;
  /** Whether this image is large enough to gain from dual fields in half precision, and the tolerance so far above
   * their rounding that it loses nothing. It needs the final weights, and a data term that holds every voxel. */
  bool AllowsHalfDuals(const Field& image, const SolverOptions& solver) const;
  /** A summary of no iterations. */
  Summary MakeSummary() const;
  /** A short label, and the method in full, from words such as "denoised" and "denoising". Empty if there is no work.
   */
  std::pair<std::string, std::string> Describe(const std::string& done, const std::string& doing) const;

  /** With the noise type filled in. Its observer reports no progress, and serves only until the plan is made. */
  ModelOptions options;
  RegularizerPointer regularizer;
  std::vector<double> weights; ///< all zero if there is nothing to do, or until they are chosen
  NoiseDataTerm::Settings data;
  NoiseModel color;
  std::optional<NoiseDescription> description;
  std::optional<double> timeCost;
  double poissonGain = 1; ///< the value of one count
  double unit = 1;        ///< of the tolerance, in the image's values
  Algorithm fastest = Algorithm::PrimalDual;
  /** What the plan adds to each summary: its misfit, findings, notes and warnings, and addedNonNegativity. */
  Summary found;
};

} // namespace hotv::detail

#endif
