#ifndef hotvColorProfile_h
#define hotvColorProfile_h

#include "common/hotvFileFormats.h"

namespace hotv::detail
{

/** Adds an ICC profile to a PNG or TIFF file that has just been written. Returns whether that went well. */
bool AddColorProfile(const std::filesystem::path& path, FileFormat format, const std::string& profile);

} // namespace hotv::detail

#endif
