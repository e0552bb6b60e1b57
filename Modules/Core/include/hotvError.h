#ifndef hotvError_h
#define hotvError_h

#include <stdexcept>
#include <string>

namespace hotv
{

/** A line of source code; by default that of the call. std::source_location needs a later Clang than is supported. */
struct SourcePlace
{
  SourcePlace(const char* ownFile = __builtin_FILE(), unsigned ownLine = __builtin_LINE(),
              const char* ownFunction = __builtin_FUNCTION())
      : file(ownFile), line(ownLine), function(ownFunction)
  {
  }

  const char* file;
  unsigned line;
  const char* function;
};

/** Input or settings that cannot be used. The message is one line that names the cause. ITK pipeline objects pass it
 * on as an itk::ExceptionObject with the same description. */
class Error : public std::runtime_error
{
public:
  explicit Error(const std::string& message, const SourcePlace& place = {})
      : std::runtime_error(message), m_Place(place)
  {
  }
  explicit Error(const char* message, const SourcePlace& place = {}) : std::runtime_error(message), m_Place(place) {}

  /** Where it was raised. */
  const SourcePlace& GetPlace() const { return m_Place; }

private:
  SourcePlace m_Place;
};

} // namespace hotv

#endif
