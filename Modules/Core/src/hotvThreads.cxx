#include "detail/hotvThreads.h"

#include "detail/hotvCheckpoint.h"
#include "detail/hotvProcessorQuota.h"
#include "hotvTeam.h"

#include <algorithm>
#include <cstdlib>

#if HOTV_HAS_OPENMP
#include <omp.h>
#else
#include <sched.h>
#include <thread>
#endif

namespace hotv::detail
{
namespace
{

#if HOTV_HAS_OPENMP
/** OpenMP starts no threads here. It says how many the user has allowed, by OMP_NUM_THREADS, a call or the affinity. */
int CountAllowedThreads()
{
  return omp_get_max_threads();
}

bool IsInOpenMPRegion()
{
  return omp_in_parallel() != 0;
}
#else
int CountAllowedThreads()
{
  if (const char* text = std::getenv("OMP_NUM_THREADS"); text != nullptr)
    if (const long count = std::strtol(text, nullptr, 10); count > 0)
      return static_cast<int>(std::min<long>(count, CPU_SETSIZE));
  cpu_set_t allowed;
  return sched_getaffinity(0, sizeof(allowed), &allowed) == 0
             ? CPU_COUNT(&allowed)
             : std::max(1, static_cast<int>(std::thread::hardware_concurrency()));
}

bool IsInOpenMPRegion()
{
  return false;
}
#endif

} // namespace

int ResolveThreads(int requested)
{
  if (requested > 0)
    return requested;
  static const int quota = std::getenv("OMP_NUM_THREADS") != nullptr ? 0 : GetProcessorQuota();
  return quota > 0 ? std::min(quota, CountAllowedThreads()) : CountAllowedThreads();
}

void ParallelFor(Index count, int threads, const std::function<void(Index)>& work)
{
  Checkpoint::Pass();
  if (const Index size = std::min<Index>(ResolveThreads(threads), count);
      size > 1 && !IsInTeam() && !IsInOpenMPRegion())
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
