#ifndef hotvWeightSearch_h
#define hotvWeightSearch_h

#include "hotvRegularizer.h"

#include <functional>
#include <vector>

namespace hotv::detail
{

using Risk = std::function<double(const std::vector<double>& weights)>;

/** What is known of the common factor of the weights. */
enum class Strength
{
  Fixed,     ///< it has no effect
  Near,      ///< to what the noise suggests
  Ambiguous, ///< the same, but weak weights with a high ratio may be a second valley
  Sparse,    ///< the same, and the strength may be far lower
  Unknown
};

/** The weights of least risk, found in a dozen or so evaluations for two of them. Weights are in units of the noise
 * level, and `roughness` is the RMS norm of the gradient of the noise in those units.
 *
 * In TGV the cheapest term sets the strength, so the risk has a bent valley in the plane of the weights. The search
 * straightens it: one coordinate is the strength, a soft minimum of the weights, and the others are their ratios. */
std::vector<double> SearchWeights(const WeightScheme& scheme, double roughness, Strength strength, const Risk& risk);

} // namespace hotv::detail

#endif
