#ifndef hotvClassicalMethods_h
#define hotvClassicalMethods_h

#include "hotvReconstructTomography.h"

namespace hotv::detail
{

/** By the plan's method, which is one without a regulariser. */
Field ReconstructClassically(const TomographyPlan& plan, const Sinograms& sinograms, const SolverOptions& solver);

/** The sums along the rays that the values stand for; zero where the factor is. */
Field GetLineIntegrals(const Sinograms& sinograms);

/** The radians of the half turn that each angle stands for. A missing wedge counts for none. */
std::vector<double> GetAngleShares(const std::vector<double>& angles);

} // namespace hotv::detail

#endif
