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
    const SourcePlace& place = error.GetPlace();
    throw Exception(place.file, place.line, error.what(), place.function);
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
