#include "hotvException.h"

#include "hotvError.h"

#include <itkMacro.h>

namespace hotv::detail
{

void WithITKExceptions(const std::function<void()>& work)
{
  try
  {
    work();
  }
  catch (const Error& error)
  {
    throw itk::ExceptionObject("hotv", 0, error.what(), "");
  }
}

} // namespace hotv::detail
