#ifndef hotvDICOMMosaic_h
#define hotvDICOMMosaic_h

#include "hotvDICOMSlice.h"
#include "hotvSiemensCSA.h"

namespace hotv::detail
{

/** The slices in a Siemens mosaic or a UIH grid, which hold a volume as tiles of one picture. Any other picture is
 * returned as it is. */
std::vector<DICOMSlice> UnpackMosaic(const DICOMSlice& picture, DcmDataset& data, const CSAHeader& csa);

} // namespace hotv::detail

#endif
