#include "hotvSolverOptions.h"

#include "hotvError.h"

#include <array>
#include <cmath>
#include <ostream>

namespace hotv
{

std::ostream& operator<<(std::ostream& stream, Algorithm algorithm)
{
  constexpr std::array names{"automatic", "primal-dual", "admm", "douglas-rachford"};
  return stream << names.at(static_cast<std::size_t>(algorithm));
}

std::ostream& operator<<(std::ostream& stream, Preconditioner preconditioner)
{
  return stream << (preconditioner == Preconditioner::Fourier ? "fourier" : "richardson");
}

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
