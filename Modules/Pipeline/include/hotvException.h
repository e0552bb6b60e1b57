#ifndef hotvException_h
#define hotvException_h

#include <functional>

namespace hotv::detail
{

/** Runs `work`, and turns a hotv::Error into an itk::ExceptionObject with the same description. */
void WithITKExceptions(const std::function<void()>& work);

} // namespace hotv::detail

#endif
