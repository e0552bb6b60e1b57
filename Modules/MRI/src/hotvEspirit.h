#ifndef hotvEspirit_h
#define hotvEspirit_h

#include "hotvField.h"

namespace hotv::detail
{

/** Replaces each coil vector of `maps`, a first guess, by the sensitivities that a fully sampled block of k-space
 * implies there: the leading eigenvector of the projection onto the block's patches, in phase with the guess. */
void RefineByEspirit(const Field& block, Field& maps, int threads);

} // namespace hotv::detail

#endif
