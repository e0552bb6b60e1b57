#include "detail/hotvMessages.h"

#include "hotvError.h"

#include <cerrno>
#include <system_error>

namespace hotv::detail
{

std::string ToOneLine(std::string_view text)
{
  std::string line;
  bool afterControl = false;
  for (std::size_t i = 0; i < text.size(); ++i)
  {
    const auto byte = static_cast<unsigned char>(text[i]);
    // U+0080 to U+009F, in UTF-8, are control characters too.
    const bool wideControl = byte == 0xC2 && i + 1 < text.size() && (text[i + 1] & 0xE0) == 0x80;
    if (byte < 0x20 || byte == 0x7F || wideControl)
    {
      i += wideControl ? 1 : 0;
      afterControl = true;
      continue;
    }
    if (afterControl && !line.empty())
      line += ' ';
    afterControl = false;
    line += text[i];
  }
  return line;
}

std::string ToLowerCase(std::string text)
{
  for (char& letter : text)
    if (letter >= 'A' && letter <= 'Z')
      letter = static_cast<char>(letter - 'A' + 'a');
  return text;
}

std::string DescribeBytes(Index bytes)
{
  constexpr Index mebibyte = 1 << 20;
  return std::to_string((bytes + mebibyte - 1) / mebibyte) + " MiB";
}

std::string AboutFile(const std::filesystem::path& file, std::string_view remark)
{
  return ToOneLine(Text(file.string(), ": ", remark));
}

void Refuse(const std::filesystem::path& file, std::string_view cause, const SourcePlace& place)
{
  throw Error(AboutFile(file, cause), place);
}

std::string DescribeLeftOut(std::string_view format, std::string_view library)
{
  return Text("is ", format, ", which needs the library ", library, "; this HOTV was built without it");
}

void RefuseWithSystemError(const std::filesystem::path& file, std::string_view failure)
{
  const int code = errno;
  Refuse(file, Text(failure, ": ", std::generic_category().message(code)));
}

} // namespace hotv::detail
