#ifndef hotvDICOMDiffusion_h
#define hotvDICOMDiffusion_h

#include "hotvDICOMSlice.h"
#include "hotvDICOMVendors.h"

namespace hotv::detail
{

/** Sets the b-value and the gradient of a slice whose plane is known. */
void ReadDiffusion(const SliceAttributes& attributes, Vendor vendor, const CSAHeader& csa, DICOMSlice& slice);

} // namespace hotv::detail

#endif
