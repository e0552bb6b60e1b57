#include "hotvGradientTable.h"

#include "detail/hotvMessages.h"
#include "detail/hotvNumberTable.h"
#include "hotvError.h"

#include <algorithm>
#include <cmath>

namespace hotv::detail
{
namespace
{

using Table = NumberTable;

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

std::vector<double> CheckBValues(std::vector<double> values)
{
  for (std::size_t volume = 0; volume < values.size(); ++volume)
    if (!(values[volume] >= 0))
      throw Error(Text("has the b-value ", values[volume], " for volume ", volume + 1));
  return values;
}

std::array<double, 3> GetVector(const Table& table, std::size_t volume)
{
  const double length = std::hypot(table[0][volume], table[1][volume], table[2][volume]);
  const bool isKnown = std::ranges::none_of(table, [&](const auto& row) { return std::isnan(row[volume]); });
  if (!isKnown || !std::isnormal(length))
    return {};
  // Rounding to two places changes a length by less than 1 %.
  constexpr double clearlyShort = 0.97;
  const double unit = length < clearlyShort ? 1 : length;
  return {table[0][volume] / unit, table[1][volume] / unit, table[2][volume] / unit};
}

} // namespace

std::vector<double> ParseBValues(std::string_view bytes, std::size_t volumes)
{
  return CheckBValues(Orient(ParseNumberTable(bytes), 1, volumes)[0]);
}

std::vector<std::array<double, 3>> ParseBVectors(std::string_view bytes, std::size_t volumes)
{
  const Table table = Orient(ParseNumberTable(bytes), 3, volumes);
  std::vector<std::array<double, 3>> vectors(volumes);
  for (std::size_t volume = 0; volume < volumes; ++volume)
    vectors[volume] = GetVector(table, volume);
  return vectors;
}

std::vector<std::array<double, 4>> ParseMRtrixTable(std::string_view bytes, std::size_t volumes)
{
  const Table table = Orient(ParseNumberTable(bytes), 4, volumes);
  std::vector<std::array<double, 4>> rows;
  for (const double b : CheckBValues(table[3]))
  {
    const auto [x, y, z] = GetVector(table, rows.size());
    rows.push_back({x, y, z, b});
  }
  return rows;
}

} // namespace hotv::detail
