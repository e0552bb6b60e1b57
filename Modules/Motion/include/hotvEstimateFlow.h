#ifndef hotvEstimateFlow_h
#define hotvEstimateFlow_h

#include "hotvModelOptions.h"

namespace hotv
{

/** What must agree between a voxel and its match. */
enum class MatchTerm
{
  Census,   ///< the signs of the differences from its neighbours, softened; brightness may change
  Intensity ///< the values themselves
};

/** "census" or "intensity". */
std::ostream& operator<<(std::ostream& stream, MatchTerm term);

/** Of ModelOptions, the regulariser, the weights, the strength, the threads and the observer count. The default
 * regulariser is image-driven TGV, and the guide is the first image. The problem is not convex, so it takes a fixed
 * course and has no tolerance. */
struct FlowOptions : ModelOptions
{
  MatchTerm match = MatchTerm::Census;
  /** How often the match is linearised at each scale. */
  int warps = 8;
};

/** The displacement v with  first(x) = second(x + v(x)),  in voxels, with one component for each of two axes, or of
 * three if the third is longer than one. It minimises a robust mismatch plus R(v) from coarse to fine. The images have
 * one grid and the same channels, and values that are not finite count as unknown. Throws hotv::Error. */
ModelResult EstimateFlow(const Field& first, const Field& second, const FlowOptions& options = {});

namespace detail
{

Index EstimateFlowMemory(const Grid& grid, int channels, const FlowOptions& options);

} // namespace detail

} // namespace hotv

#endif
