#ifndef hotvMemoryPlan_h
#define hotvMemoryPlan_h

#include "detail/hotvGeneralModelFilter.h"
#include "detail/hotvMemoryBudget.h"

#include <vector>

namespace hotv::detail
{

/** What a run that writes a filter's output slab by slab takes beside the filter. */
struct SlabRun
{
  /** The inputs that stream with the slabs. The first gives the size that the halo is counted in. */
  std::vector<GeneralImage*> inputs = {};
  bool outputStreams = true;
  /** Of each slab of the inputs and the output: more than one if a reader or a writer keeps its own. */
  Index copies = 1;
  /** See StreamingNeeds. The held bytes are taken after the automatic choices. */
  Index companionBytesPerVoxel = 0;
  Index heldBytes = 0;
  std::function<Index(Index slices)> getSlabSolverBytes = {};
  /** The automatic choices read slabs of up to so many slices, keep a sample, and solve a small problem that takes at
   * least the bytes of the search. */
  Index planningSlices = 24;
  Index sampleBytes = Index{12} << 20;
  Index searchBytes = Index{12} << 20;
};

/** What a run takes beside a filter that needs its inputs whole. */
struct WholeRun
{
  Index heldBytes = 0;    ///< while the filter solves
  Index readingBytes = 0; ///< further ones, while the inputs are read
  /** Set for a filter that knows its own need only once it has read its inputs, and then refuses by itself. */
  bool filterChecksItself = false;
};

/** Makes the filter's automatic choices, shares out the memory, and returns the number of slabs. Throws hotv::Error if
 * the budget is too small. The filter's output information must be up to date. */
unsigned FitIntoMemory(GeneralModelFilter& filter, const MemoryBudget& budget, const SlabRun& run);
void FitIntoMemory(GeneralModelFilter& filter, const MemoryBudget& budget, const WholeRun& run);

/** For copying the image to an output, with no halo and no solver. */
StreamingNeeds GetCopyingNeeds(GeneralImage& image, bool outputStreams);

} // namespace hotv::detail

#endif
