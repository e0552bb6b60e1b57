#ifndef hotvCommand_h
#define hotvCommand_h

#include "detail/hotvUsageError.h"

#include <algorithm>
#include <functional>
#include <sstream>
#include <string>
#include <vector>

// The part of CLI11 that subcommands use. Its headers add a quarter of a minute to the build of every file that
// includes them, so only one does.

namespace CLI
{
class App;
class Option;
} // namespace CLI

namespace hotv::app
{

using detail::UsageError;

/** A declared option or positional argument. Limits hold for each value of a list. */
class Option
{
public:
  explicit Option(CLI::Option* option) : m_Option(option) {}

  Option OneOf(const std::vector<std::string>& choices) const;
  Option AtLeast(double lowest) const;
  Option Between(double lowest, double highest) const;
  Option Positive() const;
  Option Excludes(const Option& other) const;

private:
  Option Check(const std::string& wanted, const std::function<bool(double)>& holds) const;

  CLI::Option* m_Option;
};

/** A subcommand. Targets must live until its action has run. */
class Command
{
public:
  explicit Command(CLI::App* app, std::string group = "Options") : m_App(app), m_Group(std::move(group)) {}

  /** The same subcommand, for options that stand under a heading of their own in the help. */
  Command InGroup(const std::string& heading) const { return Command(m_App, heading); }

  /** A required positional argument. */
  Option AddArgument(const std::string& name, std::string& target, const std::string& help) const;

  /** All positional arguments, of which there is at least one. */
  Option AddArguments(const std::string& names, std::vector<std::string>& target, const std::string& help) const;

  /** `T` is std::string, int, std::int64_t or double, or a std::optional or std::vector of one. A vector takes values
   * separated by commas. `names` may list several spellings: "--regularizer,--regulariser". The help should state the
   * default. */
  template <typename T>
  Option AddOption(const std::string& names, const std::string& valueName, T& target, const std::string& help) const;

  Option AddFlag(const std::string& names, bool& target, const std::string& help) const;

  /** A flag that is accepted and left out of the help. */
  void AddHiddenFlag(const std::string& names, bool& target) const;

  /** Command lines that end the help. */
  void SetExamples(const std::vector<std::string>& examples) const;

  /** Runs once the whole call has been parsed. Failure is an exception. */
  void SetAction(std::function<void()> action) const;

private:
  CLI::App* m_App;
  std::string m_Group;
};

/** What the values of an enumeration print as, from the first to `last`. */
template <typename Enumeration>
std::vector<std::string> GetNames(Enumeration last)
{
  std::vector<std::string> names;
  for (int value = 0; value <= static_cast<int>(last); ++value)
  {
    std::ostringstream name;
    name << static_cast<Enumeration>(value);
    names.push_back(name.str());
  }
  return names;
}

template <typename Enumeration>
Enumeration FromName(const std::string& name, Enumeration last, Enumeration otherwise)
{
  const std::vector<std::string> names = GetNames(last);
  const auto found = std::ranges::find(names, name);
  return found != names.end() ? static_cast<Enumeration>(found - names.begin()) : otherwise;
}

/** A line in the program's list of subcommands. */
struct Subcommand
{
  const char* name;
  const char* summary;
  void (*declare)(const Command&); ///< null if this build lacks its module
  const char* module = "IO";
  /** The options that --help shows, without their dashes and with spaces between them. If empty, it shows all. */
  const char* common = "";
};

/** Parses the call, runs the chosen action, and returns the exit status. Errors become one line on standard error. */
int Run(int argc, const char* const* argv, const std::vector<Subcommand>& subcommands);

/** The same from inside another program, for one subcommand and the words after its name. A wrong call throws
 * UsageError, and other failures pass through. Warnings go to the list. */
void Call(const Subcommand& subcommand, std::vector<std::string> words, std::vector<std::string>& warnings);

/** What a subcommand's help says, for the manual page, completion and the Python package. */
struct Manual
{
  struct Entry
  {
    /** The spellings of an option, or the name of a positional argument. */
    std::vector<std::string> names;
    std::string valueName; ///< empty for a flag
    std::string help;
    std::string group;
    std::string choices; ///< separated by spaces
  };

  std::vector<Entry> arguments;
  std::vector<Entry> options;
  std::vector<std::string> examples;
};

Manual GetManual(const Subcommand& subcommand);

/** Throws UsageError for something that needs a module which this build lacks. */
[[noreturn]] void RefuseLeftOut(const std::string& what, const std::string& module);

/** Prints "hotv: warning: ..." on standard error, even with --quiet. */
void Warn(const std::string& warning);

} // namespace hotv::app

#endif
