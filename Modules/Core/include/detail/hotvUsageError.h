#ifndef hotvUsageError_h
#define hotvUsageError_h

#include <stdexcept>

namespace hotv::detail
{

/** A wrong call, whatever its files hold. It ends the program with status 2; any other exception, with 1. */
class UsageError : public std::runtime_error
{
public:
  using std::runtime_error::runtime_error;
};

} // namespace hotv::detail

#endif
