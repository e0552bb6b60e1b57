#ifndef hotvPhaseUnwrapping_h
#define hotvPhaseUnwrapping_h

#include "hotvField.h"

#include <numbers>

namespace hotv::detail
{

inline constexpr float Turn = 2 * std::numbers::pi_v<float>;

/** Into [-pi, pi]. */
inline float Wrap(float angle)
{
  // Adding and taking away this much rounds to a whole number, which needs no call into the library.
  constexpr float shift = 0x1.8p23F;
  return angle - Turn * ((angle * (1 / Turn) + shift) - shift);
}

/** Adds whole turns, growing each piece of the mask along its most trustworthy steps first. The mask must not touch the
 * border of the grid. `trust` runs from 0 to 1. */
void Unwrap(Field& phase, const Mask& mask, const Field& trust);

/** The same for all voxels, with the coherence as the trust. */
void UnwrapWhole(Field& phase, int threads);

/** The mean cosine of the second differences around each voxel: near 1 where the phase is smooth, however steep, and
 * near 0 in noise. */
Field MeasureCoherence(const Field& phase, int threads);

} // namespace hotv::detail

#endif
