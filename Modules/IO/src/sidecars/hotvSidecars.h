#ifndef hotvSidecars_h
#define hotvSidecars_h

#include "detail/hotvSliceSink.h"

// The .bval, .bvec and .json files that share an image file's name.

namespace hotv::detail
{

/** Sets the header's acquisition from the side-cars of `image`, if it has any, and counts them among its files. */
void ReadSidecars(const std::filesystem::path& image, ImageHeader& header, std::vector<std::string>& warnings);

/** A sink that writes the header's acquisition beside what `sink` writes to `image`. */
std::unique_ptr<SliceSink> AddSidecars(std::unique_ptr<SliceSink> sink, const std::filesystem::path& image,
                                       const ImageHeader& header, bool overwrite, Sidecars sidecars);

} // namespace hotv::detail

#endif
