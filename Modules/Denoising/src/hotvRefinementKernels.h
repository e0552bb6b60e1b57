#ifndef hotvRefinementKernels_h
#define hotvRefinementKernels_h

#include "detail/hotvNoiseModel.h"

namespace hotv::detail
{

/** A block of an image with a margin around it, in units of the noise level. Rows are whole vectors long, and can
 * be read a vector beyond either end. */
struct RefinementTile
{
  Grid grid;
  Box core; ///< what the kernels compute; its rows are whole vectors too
  /** The data and the pilot have so many, one after another. The non-local mean takes only the first. */
  int components;
  const float* data;
  const float* pilot;
  const float* variances;
  const float* valid; ///< 1 where there are data, and else 0
};

struct WienerBlocks
{
  /** 4 or 8 voxels, along the first axis and along the others. */
  int side;
  std::vector<int> otherAxes;
  /** The orthonormal cosine transform, as [frequency][position]. */
  std::vector<float> cosines;
  /** The weight of each position of a block along one axis. */
  std::vector<float> window;
  /** The noise's, for each coefficient, with the first axis fastest. */
  std::vector<float> powers;
};

/** Adds the estimate of each block that touches the core and has data throughout to `sums`, and its weight to
 * `weights`. The components share their gains, which follow from their mean power, and so their weights. The margin
 * is at least a block less one voxel. */
void ShrinkBlocks(const RefinementTile& tile, const WienerBlocks& blocks, float* sums, float* weights);

struct PatchSearch
{
  Coordinates searchRadius;
  Coordinates patchRadius;
  /** The mean squared difference of two patches, over the variance, at which their weight has fallen to about 1/e. */
  float width;
};

/** Likewise adds the voxels around each one of the core, by how alike their patches are. The margin is at least the
 * sum of the two radii. */
void AverageAlike(const RefinementTile& tile, const PatchSearch& search, float* sums, float* weights);

} // namespace hotv::detail

#endif
