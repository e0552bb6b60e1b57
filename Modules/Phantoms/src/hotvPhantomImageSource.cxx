#include "hotvPhantomImageSource.h"

#include "detail/hotvPhantoms.h"

namespace hotv::detail
{

ImageHeader DescribePhantom(const std::string& name, const PhantomOptions& options)
{
  ImageHeader header;
  WithoutUsageErrors([&] { header = FindPhantom(name, false).Describe(options); });
  RequireMemory(name, 2 * sizeof(float) * static_cast<double>(header.geometry.GetNumberOfPixels()));
  return header;
}

GeneralImage::Pointer DrawPhantom(const std::string& name, const PhantomOptions& options)
{
  GeneralImage::Pointer image = AllocateWhole(MakeGeneralImage(DescribePhantom(name, options)));
  FindPhantom(name, false).Fill(*image, options);
  return image;
}

} // namespace hotv::detail
