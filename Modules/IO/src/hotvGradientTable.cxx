#include "hotvGradientTable.h"

#include "detail/hotvMessages.h"
#include "hotvError.h"
#include "hotvNumberText.h"

#include <limits>

namespace hotv::detail
{
namespace
{

using Table = std::vector<std::vector<double>>;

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

/** Rows of equal length, without the empty ones. */
Table ParseTable(std::string_view bytes)
{
  std::string text = DecodeText(bytes);
  ReplaceAll(text, "\r\n", '\n');
  ReplaceAll(text, "\xE2\x88\x92", '-'); // the minus sign
  ReplaceAll(text, "\xC2\xA0", ' ');     // the no-break space
  Table table;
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

/** As `rows` rows of `volumes` values, turned if need be. A square table is taken as it is, as FSL does. */
Table Orient(const Table& table, std::size_t rows, std::size_t volumes)
{
  const std::size_t columns = table.empty() ? 0 : table[0].size();
  if (table.size() == rows && columns == volumes)
    return table;
  if (table.size() != volumes || columns != rows)
    throw Error(Text("has ", table.size(), " x ", columns, " numbers, and the image's ", volumes, " volumes need ",
                     rows, " x ", volumes, " (with a point as the decimal mark)"));
  Table turned(rows, std::vector<double>(volumes));
  for (std::size_t row = 0; row < rows; ++row)
    for (std::size_t volume = 0; volume < volumes; ++volume)
      turned[row][volume] = table[volume][row];
  return turned;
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

std::vector<double> ParseBValues(std::string_view bytes, std::size_t volumes)
{
  std::vector<double> values = Orient(ParseTable(bytes), 1, volumes)[0];
  for (std::size_t volume = 0; volume < volumes; ++volume)
    if (!(values[volume] >= 0))
      throw Error(Text("has the b-value ", values[volume], " for volume ", volume + 1));
  return values;
}

std::vector<std::array<double, 3>> ParseBVectors(std::string_view bytes, std::size_t volumes)
{
  const Table table = Orient(ParseTable(bytes), 3, volumes);
  std::vector<std::array<double, 3>> vectors(volumes);
  for (std::size_t volume = 0; volume < volumes; ++volume)
  {
    const double length = std::hypot(table[0][volume], table[1][volume], table[2][volume]);
    const bool isKnown = std::ranges::none_of(table, [&](const auto& row) { return std::isnan(row[volume]); });
    if (isKnown && std::isnormal(length))
      vectors[volume] = {table[0][volume] / length, table[1][volume] / length, table[2][volume] / length};
  }
  return vectors;
}

} // namespace hotv::detail
