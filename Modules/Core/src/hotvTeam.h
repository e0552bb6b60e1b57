#ifndef hotvTeam_h
#define hotvTeam_h

#include "hotvGrid.h"

#include <functional>

namespace hotv::detail
{

/** Runs the tasks on this thread and on helpers that belong to it, `size` threads in all, and rethrows the first
 * exception.
 *
 * Task n is meant for thread n modulo the size, which keeps its data in one core's cache from call to call. But a
 * thread that has none left takes those of others, so nobody waits for a helper that the system has not let run.
 * Helpers give way to other processes while they wait, and soon sleep. A child of fork() starts helpers of its own. */
void RunInTeam(Index count, int size, const std::function<void(Index)>& work);

/** Whether this thread is within such a task. */
bool IsInTeam();

/** While it lives, denormal numbers count as zero on this thread. */
class FlushDenormals
{
public:
  FlushDenormals();
  FlushDenormals(const FlushDenormals&) = delete;
  FlushDenormals& operator=(const FlushDenormals&) = delete;
  ~FlushDenormals();

private:
  [[maybe_unused]] unsigned m_Saved = 0;
};

} // namespace hotv::detail

#endif
