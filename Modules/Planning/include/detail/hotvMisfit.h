#ifndef hotvMisfit_h
#define hotvMisfit_h

#include "hotvSummary.h"

namespace hotv::detail
{

/** From this misfit on, a reconstruction is in doubt. Measured scans that reconstruct well have 0.8 to 1.5. */
constexpr double DoubtfulMisfit = 2;

/** Sets Summary::misfit, and warns with these likely causes if it is doubtful. A misfit that is higher stays. */
void NoteMisfit(Summary& summary, double misfit, const std::string& causes);

} // namespace hotv::detail

#endif
