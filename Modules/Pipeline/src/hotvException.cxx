#include "detail/hotvException.h"

#include "hotvError.h"

namespace hotv::detail
{
namespace
{

template <typename Exception>
void Translate(const std::function<void()>& work)
{
  try
  {
    work();
  }
  catch (const Error& error)
  {
    throw Exception("hotv", 0, error.what(), "");
  }
}

} // namespace

void WithITKExceptions(const std::function<void()>& work)
{
  Translate<itk::ExceptionObject>(work);
}

void WithModelExceptions(const std::function<void()>& work)
{
  Translate<ModelException>(work);
}

} // namespace hotv::detail
