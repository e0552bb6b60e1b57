#ifndef hotvDICOMContrast_h
#define hotvDICOMContrast_h

#include "hotvDICOMFrames.h"
#include "hotvDICOMSlice.h"
#include "hotvSiemensCSA.h"

namespace hotv::detail
{

/** Sets what tells a slice from others at its place: its part, echo, time and diffusion weighting. Its plane is known.
 */
void ReadContrast(const SliceAttributes& attributes, const CSAHeader& csa, DICOMSlice& slice);

} // namespace hotv::detail

#endif
