#ifndef hotvMicroscopePSF_h
#define hotvMicroscopePSF_h

#include "hotvOptics.h"
#include "hotvPreparePSF.h"

namespace hotv
{

/** The PSF of a wide-field or confocal fluorescence microscope, for an image on this grid with its spacing in
 * millimetres. The third axis is that of the focus; without it, this is the plane of best focus.
 *
 * It is the scalar model of Gibson and Lanni (J. Opt. Soc. Am. A 9, 154, 1992), with the spherical aberration of a
 * sample whose refractive index is not that of the immersion medium. The confocal PSF is that of the excitation times
 * that of the emission summed over the pinhole. Each voxel has the mean over its volume, and the brightest plane is the
 * centre.
 *
 * The numerical aperture and the emission wavelength must be known. For the rest the note says what was assumed: a
 * wide-field microscope, or a confocal one if there is a pinhole; air up to an aperture of 0.95, water up to 1.27 and
 * oil above; a sample of the same index; one Airy unit; and excitation at the emission wavelength. Throws hotv::Error
 * for optics that are incomplete or impossible, and for voxels larger than 50 micrometres or smaller than 2 nanometres.
 */
PreparedPSF ComputePSF(const Optics& optics, const Grid& image, int threads = 0);

} // namespace hotv

#endif
