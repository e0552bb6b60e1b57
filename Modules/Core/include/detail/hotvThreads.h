#ifndef hotvThreads_h
#define hotvThreads_h

#include "hotvGrid.h"

#include <functional>

namespace hotv::detail
{

/** `requested` if it is positive, else the number of processors that this process may use. */
int ResolveThreads(int requested);

/** Calls `work(task)` for tasks 0 to count - 1 on up to `threads` threads, and rethrows the first exception. Denormal
 * numbers count as zero meanwhile: values that decay in an empty background would slow arithmetic a hundredfold. */
void ParallelFor(Index count, int threads, const std::function<void(Index)>& work);

/** Calls `work(begin, end)` on consecutive ranges of `grain` items. The ranges do not depend on the number of threads,
 * so neither does a sum that is formed for each range and then added up in order. */
void ParallelForRanges(Index count, Index grain, int threads, const std::function<void(Index, Index)>& work);

} // namespace hotv::detail

#endif
