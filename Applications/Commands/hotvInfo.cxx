#include "Support/hotvFileArguments.h"
#include "detail/hotvGridAlignment.h"
#include "detail/hotvMessages.h"
#include "hotvSeriesList.h"

#include <nlohmann/json.hpp>

#include <iomanip>
#include <iostream>
#include <map>
#include <set>

namespace hotv::app
{
namespace
{

using detail::Text;
using JSON = nlohmann::ordered_json;
using Row = std::vector<std::string>;

struct Arguments
{
  std::string path;
  bool json = false;
};

JSON ToJSON(const SeriesInfo& series)
{
  const Acquisition& acquisition = series.acquisition;
  const auto textOrNull = [](const std::string& text) { return text.empty() ? JSON() : JSON(text); };
  const JSON number = JSON::parse(acquisition.seriesNumber, nullptr, false);
  const bool hasGrid = series.size[0] > 0;
  return {{"selector", textOrNull(series.selector)},
          {"number", number.is_number() ? number : JSON()},
          {"uid", textOrNull(series.uid)},
          {"description", textOrNull(acquisition.seriesDescription)},
          {"modality", textOrNull(acquisition.modality)},
          {"part", textOrNull(acquisition.part)},
          {"size", hasGrid ? JSON(series.size) : JSON()},
          {"spacing", hasGrid ? JSON(series.spacing) : JSON()},
          {"echo_times", acquisition.echoTimes},
          {"b_values", acquisition.bValues},
          {"fourth_axis", acquisition.fourthAxis},
          {"channels", series.channelNames},
          {"files", series.files.size()},
          {"problem", textOrNull(series.problem)}};
}

std::string ListEchoes(const std::vector<double>& times)
{
  const std::set<double> distinct(times.begin(), times.end());
  if (distinct.size() > 4)
    return Text(std::setprecision(4), 1000 * *distinct.begin(), " to ", 1000 * *distinct.rbegin(), " (",
                distinct.size(), ')');
  std::string text;
  for (const double time : distinct)
    text += Text(text.empty() ? "" : ", ", std::setprecision(4), 1000 * time);
  return text;
}

/** Each shell with its number of volumes. Scanners scatter the values of a shell, so they are rounded. */
std::string ListShells(const std::vector<double>& bValues)
{
  std::map<double, int> shells;
  for (const double b : bValues)
  {
    const double step = b < 200 ? 10 : 50;
    ++shells[step * std::round(b / step)];
  }
  std::string text;
  for (const auto& [b, count] : shells)
    text += Text(text.empty() ? "" : ", ", b, count > 1 ? Text(" (", count, ')') : "");
  return text;
}

Row ToRow(const SeriesInfo& series)
{
  const Acquisition& acquisition = series.acquisition;
  const bool hasGrid = series.size[0] > 0;
  const bool namesPart = !series.hasOtherParts && !acquisition.part.empty() && acquisition.part != "magnitude";
  return {series.selector.empty() ? acquisition.seriesNumber : series.selector,
          acquisition.seriesDescription,
          acquisition.modality + (namesPart ? " " + acquisition.part : ""),
          hasGrid ? detail::DescribeSize(series.size) : "",
          hasGrid ? Text(std::setprecision(3), series.spacing[0], " x ", series.spacing[1], " x ", series.spacing[2])
                  : "",
          ListEchoes(acquisition.echoTimes),
          ListShells(acquisition.bValues)};
}

/** What the table's columns do not show. */
std::string DescribeAxes(const SeriesInfo& series)
{
  std::string text;
  for (const std::string& name : series.acquisition.fourthAxis)
    if (name != "echo" && name != "diffusion")
      text += (text.empty() ? "along the fourth axis: " : ", ") +
              (name == "time" ? Text("time in steps of ", series.spacing[3], " s") : name);
  for (std::size_t c = 0; c < series.channelNames.size(); ++c)
    text += Text(c > 0          ? ", "
                 : text.empty() ? "channels: "
                                : "; channels: ",
                 series.channelNames[c].empty() ? Text(c + 1) : series.channelNames[c]);
  return text;
}

std::size_t CountCharacters(const std::string& text)
{
  return std::ranges::count_if(text, [](char byte) { return (byte & 0xC0) != 0x80; });
}

void PrintTable(const std::vector<SeriesInfo>& list)
{
  std::vector<Row> rows{{"Series", "Description", "Modality", "Size", "Spacing (mm)", "Echoes (ms)", "b-values"}};
  std::ranges::transform(list, std::back_inserter(rows), ToRow);
  std::vector<std::size_t> widths(rows[0].size());
  for (Row& row : rows)
    for (std::size_t column = 0; column < row.size(); ++column)
    {
      row[column] = row[column].empty() ? "-" : detail::ToOneLine(row[column]);
      widths[column] = std::max(widths[column], CountCharacters(row[column]));
    }
  for (const Row& row : rows)
  {
    for (std::size_t column = 0; column + 1 < row.size(); ++column)
      std::cout << row[column] << std::string(widths[column] + 2 - CountCharacters(row[column]), ' ');
    std::cout << row.back() << '\n';
  }
  for (const SeriesInfo& series : list)
    for (const std::string& remark : {series.problem, DescribeAxes(series)})
      if (!remark.empty())
        std::cout << detail::ToOneLine(series.selector.empty() ? remark
                                                               : Text("Series ", series.selector, ": ", remark))
                  << '\n';
}

void Info(const Arguments& arguments)
{
  std::vector<std::string> warnings;
  const std::vector<SeriesInfo> list = ListSeries(arguments.path, &warnings);
  std::ranges::for_each(warnings, Warn);
  if (!arguments.json)
  {
    PrintTable(list);
    return;
  }
  JSON all = JSON::array();
  std::ranges::transform(list, std::back_inserter(all), ToJSON);
  std::cout << JSON{{"format", 1}, {"series", all}}.dump(2, ' ', true, JSON::error_handler_t::replace) << '\n';
}

} // namespace

void DeclareInfo(const Command& command)
{
  const auto arguments = std::make_shared<Arguments>();
  command.AddArgument("PATH", arguments->path, InputHelp);
  command.AddFlag("--json", arguments->json,
                  "Print the list as JSON, with every volume's echo time in seconds and b-value");
  command.SetExamples({"hotv info study/", "hotv info dwi.nii.gz --json"});
  command.SetAction([arguments] { Info(*arguments); });
}

} // namespace hotv::app
