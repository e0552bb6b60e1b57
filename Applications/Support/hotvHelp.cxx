#include "hotvHelp.h"

#include <iterator>

namespace hotv::app
{
namespace
{

constexpr std::size_t TextColumn = 30;
constexpr std::size_t LineWidth = 100;

std::vector<std::string> SplitWords(const std::string& text)
{
  std::istringstream stream(text);
  return {std::istream_iterator<std::string>(stream), {}};
}

/** A name, and beside it a text that is wrapped between words. */
std::string FormatRow(const std::string& name, const std::string& text, std::size_t column = TextColumn)
{
  std::string rows;
  std::string line = "  " + name + ' ';
  for (bool isFirst = true; const std::string& word : SplitWords(text))
  {
    if (isFirst ? line.size() >= column : line.size() + 1 + word.size() > LineWidth)
    {
      rows += line.substr(0, line.find_last_not_of(' ') + 1) + '\n';
      line.clear();
    }
    line.resize(std::max(column, line.size() + 1), ' ');
    line += word;
    isFirst = false;
  }
  return rows + line + '\n';
}

std::string FormatEntry(const Manual::Entry& entry)
{
  std::string name;
  for (const std::string& spelling : entry.names)
    name += (name.empty() ? "" : ",") + spelling;
  if (entry.valueName.find_first_not_of(' ') != std::string::npos)
    name += ' ' + entry.valueName;
  return FormatRow(name, entry.help);
}

std::string FormatAllOptions(const Manual& manual)
{
  std::vector<std::string> groups;
  for (const Manual::Entry& option : manual.options)
    if (std::ranges::count(groups, option.group) == 0)
      groups.insert(option.group == "Options" ? groups.begin() : groups.end(), option.group);
  std::string text;
  for (const std::string& group : groups)
  {
    text += '\n' + group + ":\n";
    for (const Manual::Entry& option : manual.options)
      if (option.group == group)
        text += FormatEntry(option);
  }
  return text;
}

std::string FormatCommonOptions(const Subcommand& subcommand, const Manual& manual)
{
  const std::vector<std::string> common = SplitWords(subcommand.common);
  std::string text = "\nOptions:\n";
  for (const std::string& name : common)
  {
    const auto option =
        std::ranges::find_if(manual.options, [&](const Manual::Entry& entry) { return entry.names[0] == "--" + name; });
    if (option == manual.options.end())
      throw std::logic_error(std::string(subcommand.name) + " has no option --" + name);
    text += FormatEntry(*option);
  }
  return text + FormatRow("--help-all", "List all " + std::to_string(manual.options.size()) + " options");
}

} // namespace

std::string GetProgramHelp(const std::vector<Subcommand>& subcommands)
{
  std::string text = "Higher-order total variation for images.\nUsage: hotv SUBCOMMAND ...\n\nSubcommands:\n";
  for (const Subcommand& subcommand : subcommands)
    if (subcommand.declare != nullptr)
      text += FormatRow(subcommand.name, subcommand.summary, 16);
  return text +
         "\nhotv SUBCOMMAND --help shows the options that most people need, with examples, and --help-all shows\n"
         "them all. hotv --version prints the version.\n"
         "The exit status is 0 on success, 1 for input that cannot be used, and 2 for a wrong call.\n";
}

std::string GetHelp(const Subcommand& subcommand, bool showsAll)
{
  const Manual manual = GetManual(subcommand);
  std::string text = std::string(subcommand.summary) + "\nUsage: hotv " + subcommand.name;
  for (const Manual::Entry& argument : manual.arguments)
    text += ' ' + argument.names[0];
  text += " [OPTIONS]\n\nArguments:\n";
  for (const Manual::Entry& argument : manual.arguments)
    text += FormatEntry(argument);
  text += showsAll || *subcommand.common == '\0' ? FormatAllOptions(manual) : FormatCommonOptions(subcommand, manual);
  text += manual.examples.size() > 1 ? "\nExamples:\n" : "\nExample:\n";
  for (const std::string& example : manual.examples)
    text += "  " + example + '\n';
  return text;
}

} // namespace hotv::app
