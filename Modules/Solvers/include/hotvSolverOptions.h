#ifndef hotvSolverOptions_h
#define hotvSolverOptions_h

#include <cstdint>
#include <functional>
#include <iosfwd>
#include <limits>
#include <memory>

namespace hotv
{

namespace detail
{
class RiskRecord;
}

/** All reach the same minimiser. */
enum class Algorithm
{
  Automatic, ///< the fastest for the task
  PrimalDual,
  ADMM,
  DouglasRachford
};

/** How ADMM and Douglas-Rachford take their linear subproblem. */
enum class Preconditioner
{
  Fourier,   ///< the image's block is solved as if it were periodic
  Richardson ///< one explicit step: cheaper iterations, but more of them
};

/** "automatic", "primal-dual", "admm" or "douglas-rachford". */
std::ostream& operator<<(std::ostream& stream, Algorithm algorithm);
/** "fourier" or "richardson". */
std::ostream& operator<<(std::ostream& stream, Preconditioner preconditioner);

/** Where a solver stands. */
struct Progress
{
  int iteration = 0;
  double fraction = 0; ///< an estimate of the share of the work that is done; it never decreases
  /** As in hotv::Summary, when they were last measured. They are infinite before that, and in solvers that have none.
   */
  double gap = std::numeric_limits<double>::infinity();
  double distance = std::numeric_limits<double>::infinity();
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
  Algorithm algorithm = Algorithm::Automatic;
  Preconditioner preconditioner = Preconditioner::Fourier;
  /** A search for automatic weights that would take more bytes than this is refused; 0 for no limit. */
  std::int64_t maximumSearchMemory = 0;
  /// @cond INTERNAL
  std::shared_ptr<detail::RiskRecord> riskRecord = nullptr;
  /// @endcond

  /** Throws hotv::Error, with the reason, for a value out of range. */
  void Validate() const;
};

} // namespace hotv

#endif
