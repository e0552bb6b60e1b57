#include "hotvTeam.h"

#include <atomic>
#include <chrono>
#include <condition_variable>
#include <exception>
#include <memory>
#include <mutex>
#include <thread>
#include <utility>
#include <vector>

#include <pthread.h>
#ifdef __SSE__
#include <xmmintrin.h>
#endif

namespace hotv::detail
{
namespace
{

using namespace std::chrono_literals;
using Clock = std::chrono::steady_clock;

/** A helper looks for the next job this long before it sleeps, and the leader for the end of a job. Waking a thread
 * takes tens of microseconds, and the loops of an iteration follow each other sooner than that. */
constexpr Clock::duration HelperPatience = 1ms;
constexpr Clock::duration LeaderPatience = 200us;

thread_local bool isInTeam = false;

class Job
{
public:
  Job(Index count, int size, const std::function<void(Index)>& work) : m_Count(count), m_Lanes(size), m_Work(work) {}

  void Share(std::size_t member)
  {
    const FlushDenormals flush;
    isInTeam = true;
    for (std::size_t n = 0; n < m_Lanes.size(); ++n)
      Drain((member + n) % m_Lanes.size());
    isInTeam = false;
  }

  void Rethrow() const
  {
    if (m_Failure)
      std::rethrow_exception(m_Failure);
  }

private:
  /** On a cache line of its own. */
  struct alignas(64) Lane
  {
    std::atomic<Index> taken = 0;
  };

  void Drain(std::size_t lane)
  {
    const auto take = [&] { return static_cast<Index>(lane) + m_Lanes[lane].taken++ * std::ssize(m_Lanes); };
    try
    {
      for (Index task = take(); task < m_Count; task = take())
        m_Work(task);
    }
    catch (...)
    {
      if (!m_HasFailed.exchange(true))
        m_Failure = std::current_exception();
    }
  }

  Index m_Count;
  std::vector<Lane> m_Lanes;
  const std::function<void(Index)>& m_Work;
  std::atomic<bool> m_HasFailed = false;
  std::exception_ptr m_Failure;
};

/** Lets one thread wait for what another makes true. It costs the other next to nothing while this one is awake. */
class Signal
{
public:
  /** With `givesWay`, any other thread that wants the processor gets it meanwhile. */
  template <typename Condition>
  void Await(Condition isMet, Clock::duration patience, bool givesWay)
  {
    for (const Clock::time_point end = Clock::now() + patience; !isMet() && Clock::now() < end;)
      if (givesWay)
        std::this_thread::yield();
    if (isMet())
      return;
    std::unique_lock lock(m_Mutex);
    m_IsAsleep = true;
    m_Condition.wait(lock, isMet);
    m_IsAsleep = false;
  }

  void Notify()
  {
    if (!m_IsAsleep)
      return;
    // Once the lock is free, the sleeper is waiting and cannot miss the call.
    m_Mutex.lock();
    m_Mutex.unlock();
    m_Condition.notify_one();
  }

private:
  std::atomic<bool> m_IsAsleep = false;
  std::mutex m_Mutex;
  std::condition_variable m_Condition;
};

class Helper
{
public:
  explicit Helper(std::size_t member) : m_Thread([this, member] { Serve(member); }) {}
  Helper(const Helper&) = delete;
  Helper& operator=(const Helper&) = delete;
  ~Helper()
  {
    m_State = State::Dismissed;
    m_Offered.Notify();
    m_Thread.join();
  }

  void Offer(Job& job)
  {
    m_Job = &job;
    m_State = State::Offered;
    m_Offered.Notify();
  }

  /** Takes the offer back or, if it has been accepted, waits for the helper's last task. */
  void Withdraw()
  {
    if (State offered = State::Offered; !m_State.compare_exchange_strong(offered, State::Idle))
      m_Finished.Await([&] { return m_State == State::Idle; }, LeaderPatience, false);
  }

private:
  enum class State
  {
    Idle,
    Offered,
    Working,
    Dismissed
  };

  void Serve(std::size_t member)
  {
    while (m_State != State::Dismissed)
    {
      m_Offered.Await([&] { return m_State != State::Idle; }, HelperPatience, true);
      if (State offered = State::Offered; m_State.compare_exchange_strong(offered, State::Working))
      {
        m_Job->Share(member);
        m_State = State::Idle;
        m_Finished.Notify();
      }
    }
  }

  std::atomic<State> m_State = State::Idle;
  Job* m_Job = nullptr;
  Signal m_Offered;
  Signal m_Finished;
  std::thread m_Thread;
};

using Helpers = std::vector<std::unique_ptr<Helper>>;

Helpers& GetHelpers()
{
  thread_local Helpers helpers;
  // The child has the forking thread alone. Its helpers are gone, so they can be neither used nor joined.
  [[maybe_unused]] static const int registered = pthread_atfork(nullptr, nullptr, [] { new (&helpers) Helpers(); });
  return helpers;
}

} // namespace

void RunInTeam(Index count, int size, const std::function<void(Index)>& work)
{
  Helpers& helpers = GetHelpers();
  try
  {
    while (std::ssize(helpers) + 1 < size)
      helpers.push_back(std::make_unique<Helper>(helpers.size() + 1));
  }
  catch (const std::system_error&)
  {
    size = static_cast<int>(helpers.size()) + 1; // the system allows no more threads
  }
  Job job(count, size, work);
  for (int n = 0; n + 1 < size; ++n)
    helpers[n]->Offer(job);
  job.Share(0);
  for (int n = 0; n + 1 < size; ++n)
    helpers[n]->Withdraw();
  job.Rethrow();
}

bool IsInTeam()
{
  return isInTeam;
}

#ifdef __SSE__
FlushDenormals::FlushDenormals() : m_Saved(_mm_getcsr())
{
  constexpr unsigned flushToZero = 0x8000;
  constexpr unsigned denormalsAreZero = 0x40;
  _mm_setcsr(m_Saved | flushToZero | denormalsAreZero);
}

FlushDenormals::~FlushDenormals()
{
  _mm_setcsr(m_Saved);
}
#else
// Other processors handle denormals at full speed.
FlushDenormals::FlushDenormals() = default;
FlushDenormals::~FlushDenormals() = default;
#endif

} // namespace hotv::detail
