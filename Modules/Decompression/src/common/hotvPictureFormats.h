#ifndef hotvPictureFormats_h
#define hotvPictureFormats_h

#include "hotvCodedPicture.h"

#include <optional>

// Each reads the headers and takes at most `memory` bytes. The file's bytes must outlive the picture.
namespace hotv::detail
{

/** `isRGB`, if given, overrules what the stream suggests of its three components. */
std::unique_ptr<CodedPicture> OpenJPEG(Bytes bytes, Index memory, std::optional<bool> isRGB = {});

/** A code stream or a JP2 file. With `isYCbCr`, three components without a transform of their own are that. */
std::unique_ptr<CodedPicture> OpenJPEG2000(Bytes bytes, bool isYCbCr = false);

/** The chunks of one layer, in order. */
std::unique_ptr<CodedPicture> OpenIW44(std::vector<Bytes> chunks);

} // namespace hotv::detail

#endif
