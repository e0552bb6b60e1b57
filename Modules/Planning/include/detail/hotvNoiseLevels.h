#ifndef hotvNoiseLevels_h
#define hotvNoiseLevels_h

#include "hotvNoiseDescription.h"

namespace hotv::detail
{

/** The standard deviation at each voxel over the description's level, within limits that keep it positive. Where the
 * image has no data it is that of the surroundings, or one. */
Field GetRelativeLevels(const MaskedField& image, const NoiseDescription& noise, int threads);

/** The voxels along each axis that have a say in that, for an image with so many axes. */
Coordinates GetLevelReach(const NoiseDescription& noise, int axes);

/** The mean of the components around each voxel, over the voxels that have data, under a tent of twice this radius. */
Field GetLocalMeans(const MaskedField& image, const Coordinates& radius, int threads);

/** The bytes for each voxel that GetRelativeLevels takes. */
inline constexpr Index LevelBytesPerVoxel = 32;

} // namespace hotv::detail

#endif
