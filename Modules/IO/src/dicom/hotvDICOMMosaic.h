#ifndef hotvDICOMMosaic_h
#define hotvDICOMMosaic_h

#include "hotvDCMTK.h"
#include "hotvDICOMSlice.h"
#include "hotvSiemensCSA.h"

namespace hotv::detail
{

/** Such a file has an orientation, but its positions are those of its tiles. */
bool IsUIHGrid(DcmItem& data);

/** The slices in a Siemens mosaic or a UIH grid, which hold a volume as tiles of one picture. Any other picture is
 * returned as it is. What describes the tiling is taken out of the data set. */
std::vector<DICOMSlice> UnpackMosaic(const DICOMSlice& picture, DcmDataset& data, const CSAHeader& csa);

} // namespace hotv::detail

#endif
