#ifndef hotvTIFFCheck_h
#define hotvTIFFCheck_h

#include <filesystem>

namespace hotv::detail
{

/** Refuses a TIFF file that is damaged, or that ITK would read as something it is not. */
void CheckTIFF(const std::filesystem::path& path);

} // namespace hotv::detail

#endif
