#ifndef hotvError_h
#define hotvError_h

#include <stdexcept>

namespace hotv
{

/** Input or settings that cannot be used. The message is one line that names the cause. ITK pipeline objects pass it
 * on as an itk::ExceptionObject with the same description. */
class Error : public std::runtime_error
{
public:
  using std::runtime_error::runtime_error;
};

} // namespace hotv

#endif
