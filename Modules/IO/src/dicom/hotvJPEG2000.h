#ifndef hotvJPEG2000_h
#define hotvJPEG2000_h

#include "hotvDICOMSlice.h"

#include <span>

namespace hotv::detail
{

/** Decodes one frame through OpenJPEG, since DCMTK cannot. The result is what uncompressed little-endian pixel data
 * with interleaved samples would hold. Refuses a stream of another size than the layout's before it takes memory. */
std::vector<std::uint8_t> DecodeJPEG2000(std::span<const std::uint8_t> stream, const DICOMPixelLayout& layout,
                                         const std::filesystem::path& path);

} // namespace hotv::detail

#endif
