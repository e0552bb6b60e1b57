#include "hotvDecompressionOptions.h"

#include "hotvError.h"

#include <cmath>
#include <ostream>

namespace hotv
{

std::ostream& operator<<(std::ostream& stream, DecompressionModel model)
{
  return stream << std::array{"likely", "pure", "standard"}.at(static_cast<std::size_t>(model));
}

void DecompressionOptions::Validate() const
{
  solver.Validate();
  if (!std::isfinite(strength) || strength <= 0 || page < 0 || maximumMemory < 0)
    throw Error("the strength must be positive, and the page and the memory not negative");
  if (solver.algorithm != Algorithm::Automatic && solver.algorithm != Algorithm::PrimalDual)
    throw Error("decompression has the primal-dual algorithm only");
  if (regularizer && regularizer->IsGuided())
    throw Error("decompression takes no guided regulariser");
}

} // namespace hotv
