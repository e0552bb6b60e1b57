#ifndef hotvException_h
#define hotvException_h

#include <itkMacro.h>

#include <functional>

namespace hotv::detail
{

/** A filter's refusal of its input or settings. Unlike a reader's, its description names no file. */
class ModelException : public itk::ExceptionObject
{
public:
  using itk::ExceptionObject::ExceptionObject;
};

/** Runs `work`, and turns a hotv::Error into an itk::ExceptionObject with the same description. */
void WithITKExceptions(const std::function<void()>& work);
/** The same, into a ModelException. */
void WithModelExceptions(const std::function<void()>& work);

} // namespace hotv::detail

#endif
