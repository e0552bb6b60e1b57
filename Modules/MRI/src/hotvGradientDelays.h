#ifndef hotvGradientDelays_h
#define hotvGradientDelays_h

#include "hotvKSpace.h"

namespace hotv::detail
{

/** Late gradients move a spoke whose samples lie a step s apart by D s, with a symmetric matrix D (Peters et al.,
 * 2003). This finds the D with which the spokes agree best where they cross, and moves the trajectory by it. Samples
 * that then lie outside the grid are dropped.
 *
 * Returns D in samples, as xx, yy and xy, and then zz, xz and yz if the spokes leave the plane. It is zero if the
 * spokes agree as they are, and empty unless the readouts are evenly sampled lines through the centre. */
std::vector<double> CorrectGradientDelays(KSpace& scan);

} // namespace hotv::detail

#endif
