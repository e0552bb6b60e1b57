#ifndef hotvDICOMPixels_h
#define hotvDICOMPixels_h

#include "hotvDICOMSlice.h"

namespace hotv::detail
{

/** Refuses an encoding that cannot be decoded, and pixel data too short for the layout. Loads no pixels. */
DICOMPixelLayout ReadPixelLayout(DcmDataset& data, const std::filesystem::path& path);

/** Loads and decodes a slice, and gives its real values. Colour comes as interleaved RGB. */
void ReadPixels(const DICOMSlice& slice, Values target);

} // namespace hotv::detail

#endif
