#ifndef hotvFileErrors_h
#define hotvFileErrors_h

#include "detail/hotvImageHeader.h"

#include <filesystem>
#include <functional>

namespace hotv::detail
{

/** Runs `work`. Whatever goes wrong with files becomes an itk::ExceptionObject of one line. */
void WithFileErrors(const std::filesystem::path& path, const std::function<void()>& work);

/** Refuses a file whose axes or components the image type has no room for. Zero components stand for any number. */
void RequireImageType(const std::filesystem::path& path, const ImageHeader& header, unsigned dimension,
                      unsigned components);

} // namespace hotv::detail

#endif
