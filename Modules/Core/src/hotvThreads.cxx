#include "detail/hotvThreads.h"

#include "detail/hotvCheckpoint.h"

#include <algorithm>
#include <exception>

#include <omp.h>
#ifdef __SSE__
#include <xmmintrin.h>
#endif

namespace hotv::detail
{
namespace
{

#ifdef __SSE__
class FlushDenormals
{
public:
  FlushDenormals() { _mm_setcsr(m_Saved | FlushToZero | DenormalsAreZero); }
  FlushDenormals(const FlushDenormals&) = delete;
  FlushDenormals& operator=(const FlushDenormals&) = delete;
  ~FlushDenormals() { _mm_setcsr(m_Saved); }

private:
  static constexpr unsigned FlushToZero = 0x8000;
  static constexpr unsigned DenormalsAreZero = 0x40;
  unsigned m_Saved = _mm_getcsr();
};
#else
struct FlushDenormals // other processors handle denormals at full speed
{
};
#endif

} // namespace

int ResolveThreads(int requested)
{
  return requested > 0 ? requested : omp_get_max_threads();
}

void ParallelFor(Index count, int threads, const std::function<void(Index)>& work)
{
  Checkpoint::Pass();
  const int team = static_cast<int>(std::min<Index>(ResolveThreads(threads), count));
  if (team <= 1)
  {
    [[maybe_unused]] const FlushDenormals flush;
    for (Index task = 0; task < count; ++task)
      work(task);
    return;
  }

  std::exception_ptr failure;
#pragma omp parallel num_threads(team)
  {
    [[maybe_unused]] const FlushDenormals flush;
    // A fixed assignment keeps each task's data in one core's cache from call to call.
#pragma omp for schedule(static, 1) nowait
    for (Index task = 0; task < count; ++task)
    {
      try
      {
        work(task);
      }
      catch (...)
      {
#pragma omp critical(hotvFailure)
        if (!failure)
          failure = std::current_exception();
      }
    }
  }
  if (failure)
    std::rethrow_exception(failure);
}

void ParallelForRanges(Index count, Index grain, int threads, const std::function<void(Index, Index)>& work)
{
  ParallelFor((count + grain - 1) / grain, threads,
              [&](Index range) { work(range * grain, std::min(count, (range + 1) * grain)); });
}

} // namespace hotv::detail
