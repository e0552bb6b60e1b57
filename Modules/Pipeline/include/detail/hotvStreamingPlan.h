#ifndef hotvStreamingPlan_h
#define hotvStreamingPlan_h

#include "hotvGrid.h"

#include <functional>
#include <optional>

namespace hotv::detail
{

/** What a run from files through one filter to others needs of memory. */
struct StreamingNeeds
{
  Coordinates size{1, 1, 1, 1}; ///< of the output, whose voxels the bytes below are for
  Coordinates halo{};
  double inputBytesPerVoxel = 4;
  Index outputBytesPerVoxel = 4;
  /** Of masks and the like, which are read as far as the input is. */
  Index companionBytesPerVoxel = 0;
  /** What does not depend on the slabs. */
  Index heldBytes = 0;
  bool inputStreams = true;
  bool outputStreams = true;
  /** The filter computes all volumes, whichever is asked for. */
  bool wholeFourthAxis = false;
  /** The least that the filter can work in, beside its input and output, by solving a slab in pieces. */
  Index solverBytes = 0;
  /** Instead, for a filter that solves each slab whole: the bytes for so many slices, the halo included. */
  std::function<Index(Index slices)> getSlabSolverBytes = {};

  /** The bytes of the input and output buffers when the output is written in this many slabs. */
  Index GetBufferBytes(unsigned divisions) const;

  /** The least memory for the whole run with this many slabs. */
  Index GetBytes(unsigned divisions) const;

  /** The least memory in which the run is possible. */
  Index GetLeastBytes() const;
};

struct StreamingPlan
{
  unsigned divisions = 1;
  Index solverBytes = 0;
};

/** Shares `budget` between the slabs and the solver, so that neither spends most of its time on halos. Nothing if the
 * budget is below the least. */
std::optional<StreamingPlan> PlanStreaming(const StreamingNeeds& needs, Index budget);

} // namespace hotv::detail

#endif
