#include "detail/hotvFileErrors.h"

#include "detail/hotvException.h"
#include "detail/hotvMessages.h"

#include <itkMacro.h>

namespace hotv::detail
{

namespace fs = std::filesystem;

void WithFileErrors(const fs::path& path, const std::function<void()>& work)
{
  WithITKExceptions(
      [&]
      {
        try
        {
          work();
        }
        catch (const fs::filesystem_error& error)
        {
          Refuse(error.path1().empty() ? path : error.path1(), error.code().message());
        }
        catch (const itk::MemoryAllocationError&)
        {
          Refuse(path, "does not fit in memory");
        }
        catch (const std::bad_alloc&)
        {
          Refuse(path, "does not fit in memory");
        }
      });
}

void RequireImageType(const fs::path& path, const ImageHeader& header, unsigned dimension, unsigned components)
{
  for (unsigned axis = 4; axis > dimension; --axis)
    if (header.geometry.size[axis - 1] > 1)
      Refuse(path, Text("has ", axis, " axes, and the image type has ", dimension));
  if (components != 0 && components != header.pixel.components)
    Refuse(path, Text("has ", header.pixel.components, " components a pixel, and the image type has ", components));
}

} // namespace hotv::detail
