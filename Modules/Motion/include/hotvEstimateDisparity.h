#ifndef hotvEstimateDisparity_h
#define hotvEstimateDisparity_h

#include "hotvModelOptions.h"

namespace hotv
{

/** Of ModelOptions, the weights, the strength, the threads and the observer count. The regulariser is image-driven. */
struct StereoOptions : ModelOptions
{
  int minimumDisparity = 0;
  int maximumDisparity = 0;
  /** 1 for TV, 2 for TGV. */
  int order = 2;
};

/** The disparity d with  left(x, y) = right(x - d, y),  to a fraction of a pixel, of a rectified pair.
 *
 * Census costs plus TV are minimised over the subgraph of d, which is a convex problem. For TGV that alternates with a
 * minimisation over the slope. Pixels on which the two views disagree take the farther of their neighbours'
 * disparities; `occlusions`, if given, receives 1 there. Throws hotv::Error. */
ModelResult EstimateDisparity(const Field& left, const Field& right, const StereoOptions& options,
                              Field* occlusions = nullptr);

namespace detail
{

/** Throws hotv::Error for a range that the images cannot have. */
Index EstimateStereoMemory(const Grid& grid, const StereoOptions& options);

} // namespace detail

} // namespace hotv

#endif
