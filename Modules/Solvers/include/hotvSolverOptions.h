#ifndef hotvSolverOptions_h
#define hotvSolverOptions_h

#include <functional>

namespace hotv
{

/** Where a solver stands. */
struct Progress
{
  int iteration = 0;
  double fraction = 0; ///< an estimate of the share of the work that is done; it never decreases
};

/** When a solver stops, and how it may use the machine. */
struct SolverOptions
{
  /** Stop at this estimated RMS distance from the minimiser, in units of the noise level. With 0, all iterations run.
   */
  double tolerance = 0.01;

  int maximumIterations = 5000;

  /** 0 takes all processors. The result does not depend on it. */
  int threads = 0;

  /** Called on the caller's thread every few iterations. It may throw to abandon the work. */
  std::function<void(const Progress&)> observer;

  /** Throws hotv::Error, with the reason, for a value out of range. */
  void Validate() const;
};

} // namespace hotv

#endif
