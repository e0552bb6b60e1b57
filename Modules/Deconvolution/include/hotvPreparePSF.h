#ifndef hotvPreparePSF_h
#define hotvPreparePSF_h

#include "hotvPointSpreadFunction.h"

#include <string>

namespace hotv
{

struct PreparedPSF
{
  PointSpreadFunction psf;
  /** What was done to it, as a sentence. Empty if it was taken as it is. */
  std::string note = {};
};

/** Makes the PSF for an image on this grid from the picture of a bead, as people do by hand.
 *
 * A uniform background is subtracted. If there was one, or the picture is noisy, all that is not joined to the bead by
 * light above the noise is cleared, and the bead is shifted onto the centre of a voxel. A picture with another spacing
 * than the image is resampled; a spacing of 1 counts as unknown. A computed PSF with the image's spacing stays as it
 * is. `center` is the voxel at which the point lies, and rules out the shift. Throws hotv::Error as the constructor of
 * PointSpreadFunction does, and for spacings that differ more than twentyfold. */
PreparedPSF PreparePSF(const Field& bead, const Grid& image, const std::optional<Coordinates>& center = {});

} // namespace hotv

#endif
