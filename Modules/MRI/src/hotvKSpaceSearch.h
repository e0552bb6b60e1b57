#ifndef hotvKSpaceSearch_h
#define hotvKSpaceSearch_h

#include "hotvHeldOutSamples.h"

namespace hotv::detail
{

/** Which choices may change, beside the weights. */
struct OpenChoices
{
  bool phaseCost = false;
  bool timeRatios = false; ///< of ICTGV
};

/** From a first guess, the choices that best predict the samples that are held out. */
KSpaceChoices SearchKSpaceChoices(const HeldOutSamples& held, KSpaceChoices guess, const OpenChoices& open, double unit,
                                  const SolverOptions& solver);

} // namespace hotv::detail

#endif
