#ifndef hotvStreamingPlan_h
#define hotvStreamingPlan_h

#include "hotvGrid.h"

#include <optional>

namespace hotv::app
{

/** What a run from one file through one filter to another needs of memory. */
struct StreamingNeeds
{
  Coordinates size{1, 1, 1, 1};
  Coordinates halo{};
  Index bytesPerVoxel = 4;
  Index maskBytesPerVoxel = 0;
  bool inputStreams = true;
  bool outputStreams = true;
  /** The filter computes all volumes, whichever is asked for. */
  bool wholeFourthAxis = false;
  /** The least that the filter can work in, beside its input and output. */
  Index solverBytes = 0;

  /** The bytes of the input and output buffers when the output is written in this many slabs. */
  Index GetBufferBytes(unsigned divisions) const;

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

} // namespace hotv::app

#endif
