#include "detail/hotvNumberTable.h"

#include "detail/hotvMemoryFiles.h"
#include "detail/hotvMessages.h"
#include "hotvError.h"
#include "hotvNumberText.h"

#include <fstream>
#include <limits>

namespace hotv::detail
{
namespace
{

void ReplaceAll(std::string& text, std::string_view from, char to)
{
  std::string result;
  for (std::string_view rest = text; !rest.empty();)
  {
    const bool matches = rest.starts_with(from);
    result += matches ? to : rest[0];
    rest.remove_prefix(matches ? from.size() : 1);
  }
  text = std::move(result);
}

double ParseEntry(std::string_view word, std::size_t line)
{
  if (const auto number = ParseNumber(word))
    return *number;
  const std::string lower = ToLowerCase(std::string(word));
  if (lower != "nan" && lower != "-nan")
    throw Error(Text("has \"", ToOneLine(word.substr(0, 20)), "\" on line ", line, ", which is not a number"));
  return std::numeric_limits<double>::quiet_NaN();
}

std::string ReadTableFile(const std::filesystem::path& path)
{
  if (const MemoryFiles* memory = MemoryFiles::Find(path))
    return memory->GetText(path);
  std::error_code error;
  const std::uintmax_t size = std::filesystem::file_size(path, error);
  if (error)
    Refuse(path, "cannot be read: " + error.message());
  if (size > std::uintmax_t{64} << 20U)
    Refuse(path, "is larger than the limit of 64 MiB for a table of numbers");
  std::string bytes(size, '\0');
  if (!std::ifstream(path, std::ios::binary).read(bytes.data(), std::ssize(bytes)))
    RefuseWithSystemError(path, "cannot be read");
  return bytes;
}

} // namespace

std::string DecodeText(std::string_view bytes)
{
  const bool isBigEndian = bytes.starts_with("\xFE\xFF");
  if (!isBigEndian && !bytes.starts_with("\xFF\xFE"))
    return std::string(bytes.substr(bytes.starts_with("\xEF\xBB\xBF") ? 3 : 0));
  std::string text;
  for (std::size_t i = 2; i + 1 < bytes.size(); i += 2)
  {
    const unsigned unit = static_cast<unsigned char>(bytes[i + (isBigEndian ? 1 : 0)]) +
                          256U * static_cast<unsigned char>(bytes[i + (isBigEndian ? 0 : 1)]);
    text += unit < 0x80 ? static_cast<char>(unit) : unit == 0x2212 ? '-' : '?';
  }
  return text;
}

NumberTable ParseNumberTable(std::string_view bytes)
{
  std::string text = DecodeText(bytes);
  ReplaceAll(text, "\r\n", '\n');
  ReplaceAll(text, "\xE2\x88\x92", '-'); // the minus sign
  ReplaceAll(text, "\xC2\xA0", ' ');     // the no-break space
  NumberTable table;
  std::string_view rest = text;
  for (std::size_t line = 1; !rest.empty(); ++line)
  {
    std::string_view words = rest.substr(0, rest.find_first_of("\r\n"));
    rest.remove_prefix(std::min(rest.size(), words.size() + 1));
    words = words.substr(0, words.find('#'));
    std::vector<double> row;
    while (!words.empty())
    {
      const std::string_view word = words.substr(0, words.find_first_of(" \t,;\""));
      words.remove_prefix(std::min(words.size(), word.size() + 1));
      if (!word.empty())
        row.push_back(ParseEntry(word, line));
    }
    if (row.empty())
      continue;
    if (!table.empty() && row.size() != table[0].size())
      throw Error(Text("has ", row.size(), " numbers on line ", line, ", and ", table[0].size(), " on the first"));
    table.push_back(std::move(row));
  }
  return table;
}

NumberTable ReadNumberTable(const std::filesystem::path& path)
{
  const std::string bytes = ReadTableFile(path);
  NumberTable table;
  try
  {
    table = ParseNumberTable(bytes);
  }
  catch (const Error& cause)
  {
    Refuse(path, cause.what());
  }
  if (table.empty())
    Refuse(path, "holds no numbers");
  return table;
}

} // namespace hotv::detail
