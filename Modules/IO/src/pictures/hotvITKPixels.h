#ifndef hotvITKPixels_h
#define hotvITKPixels_h

#include "detail/hotvImageHeader.h"

#include <itkImageIOBase.h>

namespace hotv::detail
{

/** Between HOTV's pixel formats and those of an itk::ImageIOBase. The two readers refuse what HOTV cannot hold. */
itk::IOPixelEnum GetITKPixel(const PixelFormat& pixel);
PixelFormat ReadPixelFormat(const itk::ImageIOBase& io, const std::filesystem::path& path);
Geometry ReadGeometry(const itk::ImageIOBase& io, const std::filesystem::path& path);

} // namespace hotv::detail

#endif
