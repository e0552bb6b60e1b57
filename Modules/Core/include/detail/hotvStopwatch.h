#ifndef hotvStopwatch_h
#define hotvStopwatch_h

#include <chrono>

namespace hotv::detail
{

/** Runs from its construction. */
class Stopwatch
{
public:
  double GetSeconds() const
  {
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - m_Start).count();
  }

private:
  std::chrono::steady_clock::time_point m_Start = std::chrono::steady_clock::now();
};

} // namespace hotv::detail

#endif
