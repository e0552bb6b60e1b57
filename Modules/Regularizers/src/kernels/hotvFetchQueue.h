#ifndef hotvFetchQueue_h
#define hotvFetchQueue_h

#include "hotvSweepSchedule.h"

#include <span>
#include <utility>

namespace hotv::detail
{

/** Tells the steps of a schedule which memory to fetch while they compute: the rows and slots that later steps would
 * miss in the cache, in order. The processor's own prefetcher cannot foresee the jumps between the rows of a tile.
 * `Locate` gives the floats that a miss stands for. */
template <typename Locate>
class FetchQueue
{
public:
  FetchQueue(std::span<const SweepSchedule::Miss> misses, int iterations, Locate locate)
      : m_Misses(misses), m_Iterations(iterations), m_Locate(std::move(locate))
  {
  }

  /** The address from which task number `task` should fetch `amount` floats, or null if nothing is due. */
  const float* Take(Index task, Index amount)
  {
    for (; !m_Misses.empty(); m_Misses = m_Misses.subspan(1), m_Taken = 0)
    {
      const SweepSchedule::Miss& miss = m_Misses.front();
      if (miss.task <= task || miss.iteration >= m_Iterations)
        continue;
      if (miss.task > task + Lead)
        break;
      if (const std::span<const float> floats = m_Locate(miss); m_Taken < std::ssize(floats))
        return floats.data() + std::exchange(m_Taken, m_Taken + amount);
    }
    return nullptr;
  }

private:
  /** In tasks. Misses come in bunches at the edge of a tile, and this spreads them out. */
  static constexpr Index Lead = 20;

  std::span<const SweepSchedule::Miss> m_Misses;
  int m_Iterations;
  Locate m_Locate;
  Index m_Taken = 0;
};

} // namespace hotv::detail

#endif
