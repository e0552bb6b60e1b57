#ifndef hotvSidecarSearch_h
#define hotvSidecarSearch_h

#include <filesystem>
#include <vector>

namespace hotv::detail
{

/** The files with one of these endings that describe an image. The last is the nearest: the one of the image's own
 * name, if there is one. In a BIDS dataset, those that the image inherits come before it. */
std::vector<std::filesystem::path> FindSidecars(const std::filesystem::path& image,
                                                std::initializer_list<const char*> endings);

} // namespace hotv::detail

#endif
