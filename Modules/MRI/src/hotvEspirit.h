#ifndef hotvEspirit_h
#define hotvEspirit_h

#include "hotvField.h"

namespace hotv::detail
{

/** The sensitivities that the fully sampled patches of the centre of k-space imply: in each voxel the leading
 * eigenvector of the projection onto those patches, in phase with the coils' `images` at low resolution. A second set
 * follows if a notable part of the object has two such eigenvectors. `block` is the size of the fully sampled middle
 * of the centre, and `noise` the level of its samples, or more. */
std::vector<Field> FindEspiritMaps(const Field& center, const Coordinates& block, double noise, const Field& images,
                                   int threads);

} // namespace hotv::detail

#endif
