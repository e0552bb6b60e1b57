#ifndef hotvFileChecks_h
#define hotvFileChecks_h

#include "common/hotvFileFormats.h"

// The libraries' readers take memory for whatever a header claims, and read some truncated files without complaint.
// These checks come first.

namespace hotv::detail
{

/** Refuses a file that is not of the format, or a PNG file that was cut short. */
void CheckFileStructure(const std::filesystem::path& path, FileFormat format);

/** Refuses a file that cannot hold the values its header describes. Returns the files that make up the image. */
std::vector<std::filesystem::path> CheckDataSize(const std::filesystem::path& path, FileFormat format,
                                                 const Geometry& geometry, const PixelFormat& pixel);

} // namespace hotv::detail

#endif
