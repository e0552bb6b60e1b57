#ifndef hotvTexture_h
#define hotvTexture_h

#include "hotvStencilRegularizer.h"

// The directions and frequencies of textures: given ones checked, and others found in the tiles of an image.

namespace hotv::detail
{

double GetLength(const AxisVector& vector);
std::vector<double> Flatten(const std::vector<AxisVector>& vectors);
/** Throws hotv::Error if there are too many, or one is zero or not finite. */
void CheckVectors(const std::string& what, const std::vector<AxisVector>& vectors, int most);

/** The unit vector along which the tiles vary least. Throws hotv::Error if there are none. */
AxisVector FindDirection(std::span<const MaskedField> tiles);

/** The frequencies, in cycles a voxel, that stand out of the tiles' spectra: the strongest first, and at least one.
 * Throws hotv::Error if there are no tiles. */
std::vector<AxisVector> FindFrequencies(std::span<const MaskedField> tiles, int most);

} // namespace hotv::detail

#endif
