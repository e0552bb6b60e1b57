#ifndef hotvPictureDepth_h
#define hotvPictureDepth_h

#include "common/hotvFileFormats.h"

// What PNG and TIFF can hold of an image.

namespace hotv::detail
{

/** Refuses more axes or components than the format has. */
void CheckPictureShape(const std::filesystem::path& path, FileFormat format, const ImageHeader& image);

/** The type to store. Refuses values that it would destroy, and adds a warning for those that it changes. */
ComponentType ChoosePictureDepth(const std::filesystem::path& path, FileFormat format, const ImageHeader& image,
                                 ConstValues values, std::vector<std::string>& warnings);

} // namespace hotv::detail

#endif
