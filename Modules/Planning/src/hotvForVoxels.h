#ifndef hotvForVoxels_h
#define hotvForVoxels_h

#include "detail/hotvThreads.h"

namespace hotv::detail
{

/** Calls `work(voxel)` for each voxel of a grid, from several threads. */
template <typename Work>
void ForVoxels(const Grid& grid, int threads, const Work& work)
{
  ParallelForRanges(grid.GetNumberOfVoxels(), 1 << 16, threads,
                    [&](Index begin, Index end)
                    {
                      const Work own = work; // whose captures no store can change
                      for (Index i = begin; i < end; ++i)
                        own(i);
                    });
}

} // namespace hotv::detail

#endif
