#include "detail/hotvThreads.h"

#include "detail/hotvCheckpoint.h"
#include "detail/hotvProcessorQuota.h"
#include "hotvTeam.h"

#include <algorithm>
#include <cstdlib>

#include <omp.h>

namespace hotv::detail
{

int ResolveThreads(int requested)
{
  if (requested > 0)
    return requested;
  // OpenMP starts no threads here. It says how many the user has allowed, by OMP_NUM_THREADS or the affinity.
  static const int quota = std::getenv("OMP_NUM_THREADS") != nullptr ? 0 : GetProcessorQuota();
  return quota > 0 ? std::min(quota, omp_get_max_threads()) : omp_get_max_threads();
}

void ParallelFor(Index count, int threads, const std::function<void(Index)>& work)
{
  Checkpoint::Pass();
  if (const Index size = std::min<Index>(ResolveThreads(threads), count);
      size > 1 && !IsInTeam() && omp_in_parallel() == 0)
  {
    RunInTeam(count, static_cast<int>(size), work);
    return;
  }
  const FlushDenormals flush;
  for (Index task = 0; task < count; ++task)
    work(task);
}

void ParallelForRanges(Index count, Index grain, int threads, const std::function<void(Index, Index)>& work)
{
  ParallelFor((count + grain - 1) / grain, threads,
              [&](Index range) { work(range * grain, std::min(count, (range + 1) * grain)); });
}

} // namespace hotv::detail
