#include "detail/hotvFixedSteps.h"

#include <numeric>

namespace hotv::detail
{

Steps MakeFixedSteps(const Sweep& sweep, const std::vector<double>& weights, double imageTravel, double otherTravel)
{
  const std::vector<std::vector<double>> norms = sweep.GetBlockNorms();
  std::vector<double> travels(norms[0].size(), otherTravel);
  travels[0] = imageTravel;
  Steps steps{{travels, weights}};
  for (std::size_t j = 0; j < travels.size(); ++j)
  {
    double pull = 1e-12;
    for (std::size_t i = 0; i < weights.size(); ++i)
      pull += norms[i][j] * weights[i];
    steps.sizes.primal[j] /= pull;
  }
  for (std::size_t i = 0; i < weights.size(); ++i)
    steps.sizes.dual[i] /= std::inner_product(travels.begin(), travels.end(), norms[i].begin(), 1e-12);
  return steps;
}

} // namespace hotv::detail
