#ifndef hotvWeightSearch_h
#define hotvWeightSearch_h

#include <functional>
#include <vector>

namespace hotv::detail
{

using Risk = std::function<double(const std::vector<double>& weights)>;

/** The weights of least risk, found in a dozen or so evaluations. Weights are in units of the noise level, and
 * `roughness` is the RMS norm of the gradient of the noise in those units.
 *
 * In TGV the cheapest term sets the strength, so the risk has a bent valley in the plane of the weights. The search
 * straightens it: one coordinate is the strength, a soft minimum of the weights, and the others are their ratios. */
std::vector<double> SearchWeights(int numberOfWeights, double roughness, const Risk& risk);

} // namespace hotv::detail

#endif
