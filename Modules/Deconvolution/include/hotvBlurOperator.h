#ifndef hotvBlurOperator_h
#define hotvBlurOperator_h

#include "hotvLinearOperator.h"
#include "hotvPointSpreadFunction.h"

namespace hotv
{

/** The convolution of each component of an image on this grid with a point spread function. The result has the same
 * grid. Beyond its border the image repeats its nearest voxel, so nothing wraps around and a constant stays as it is.
 * Use one such operator in one thread at a time. Throws hotv::Error for an invalid grid, and for a function that
 * extends along an axis that the image lacks. */
LinearOperatorPointer MakeBlurOperator(const PointSpreadFunction& psf, const Grid& image, int components = 1,
                                       int threads = 0);

} // namespace hotv

#endif
