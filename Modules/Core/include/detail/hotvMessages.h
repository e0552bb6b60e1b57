#ifndef hotvMessages_h
#define hotvMessages_h

#include "hotvError.h"
#include "hotvGrid.h"

#include <filesystem>
#include <locale>
#include <sstream>
#include <string>
#include <string_view>

namespace hotv::detail
{

/** The parts as a stream prints them, whatever the program's locale. */
template <typename... TParts>
std::string Text(const TParts&... parts)
{
  std::ostringstream stream;
  stream.imbue(std::locale::classic());
  (stream << ... << parts);
  return stream.str();
}

/** Replaces line breaks and other control characters with spaces, so that text from a file cannot steer a terminal. */
std::string ToOneLine(std::string_view text);

/** Lowers the case of ASCII letters. */
std::string ToLowerCase(std::string text);

/** "400 MiB", rounded up. */
std::string DescribeBytes(Index bytes);

/** The line "file: remark". */
std::string AboutFile(const std::filesystem::path& file, std::string_view remark);

/** Throws a hotv::Error that names the file and the cause. */
[[noreturn]] void Refuse(const std::filesystem::path& file, std::string_view cause, const SourcePlace& place = {});

/** "is FORMAT, which needs the library LIBRARY; ...": the cause, for a format that this build has left out. */
std::string DescribeLeftOut(std::string_view format, std::string_view library);

/** Refuses with the system's words for `errno`: "file: cannot be written: No space left on device". */
[[noreturn]] void RefuseWithSystemError(const std::filesystem::path& file, std::string_view failure);

} // namespace hotv::detail

#endif
