#include "hotvSolverOptions.h"

#include "hotvError.h"

#include <cmath>

namespace hotv
{

void SolverOptions::Validate() const
{
  if (!(std::isfinite(tolerance) && tolerance >= 0))
    throw Error("the tolerance must be zero or a positive number");
  if (maximumIterations < 1)
    throw Error("the iteration limit must be at least 1");
  if (threads < 0)
    throw Error("the number of threads must not be negative");
}

} // namespace hotv
