#include "detail/hotvMisfit.h"

#include "detail/hotvMessages.h"

#include <cmath>

namespace hotv::detail
{

void NoteMisfit(Summary& summary, double misfit, const std::string& causes)
{
  if (!std::isfinite(misfit))
    return;
  summary.misfit = std::max(summary.misfit, misfit);
  // A run that was cut this short has not had the time to fit anything.
  const bool isCutShort = summary.stopReason == StopReason::IterationLimit && summary.iterations < 100;
  // The sentence has no figure of its own, so that all pieces of an image give the same one.
  if (misfit > DoubtfulMisfit && !isCutShort)
    summary.warnings.push_back(Text("differs from what the result predicts by more than ", DoubtfulMisfit,
                                    " times its noise, so the result may be wrong; likely causes are ", causes));
}

} // namespace hotv::detail
