#ifndef hotvCoilCombination_h
#define hotvCoilCombination_h

#include "hotvMapSusceptibility.h"

namespace hotv::detail
{

/** Replaces the coils of each echo by their combination, with one magnitude and one time for each echo.
 *
 * A coil's sensitivity is its first echo, smoothed after the phase that all coils share has been taken out. With
 * several echoes that shared phase follows from the first two, and the result has no offset. With one, it is that of
 * the coils' sum, whose offset stays. The scan is as NormalizeScan leaves it. */
void CombineCoils(GradientEchoes& scan, int coils, int threads);

} // namespace hotv::detail

#endif
