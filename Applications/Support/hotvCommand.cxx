#include "hotvCommand.h"

#include "detail/hotvMessages.h"
#include "hotvHelp.h"
#include "hotvVersion.h"

#include <CLI/CLI.hpp>
#include <itkMacro.h>

#include <cmath>
#include <cstdio>
#include <optional>
#include <utility>

namespace hotv::app
{
namespace
{

using detail::Text;

enum ExitStatus
{
  Success = 0,
  UnusableInput = 1,
  WrongCall = 2
};

int Fail(ExitStatus status, const std::string& message)
{
  std::fprintf(stderr, "hotv: %s\n", detail::ToOneLine(message).c_str());
  return status;
}

thread_local std::vector<std::string>* collectedWarnings = nullptr;

std::string GetChoices(CLI::Option& option)
{
  try
  {
    return option.get_validator(0)->get_name();
  }
  catch (const CLI::OptionNotFound&)
  {
    return {};
  }
}

template <typename T>
constexpr bool IsList = false;
template <typename T>
constexpr bool IsList<std::vector<T>> = true;

/** CLI11 would say only that a subcommand is required. */
void RequireSubcommand(int argc, const char* const* argv, const std::vector<Subcommand>& subcommands)
{
  const std::string first = argc > 1 ? argv[1] : "";
  std::string names;
  for (const Subcommand& subcommand : subcommands)
  {
    if (first == subcommand.name && subcommand.declare == nullptr)
      RefuseLeftOut(first, subcommand.module);
    if (first == subcommand.name || first.starts_with('-'))
      return;
    if (subcommand.declare != nullptr)
      names += Text(names.empty() ? "" : ", ", subcommand.name);
  }
  throw UsageError(Text(argc > 1 ? Text('"', first, "\" is not a subcommand") : "a subcommand is required",
                        ": choose from ", names));
}

} // namespace

Option Option::OneOf(const std::vector<std::string>& choices) const
{
  const std::string list = CLI::detail::join(choices, ", ");
  // The name of the check is where GetManual finds the choices.
  m_Option->check([=](const std::string& value)
                  { return std::ranges::count(choices, value) > 0 ? "" : Text('"', value, "\" is not one of ", list); },
                  "", CLI::detail::join(choices, " "));
  return *this;
}

Option Option::Check(const std::string& wanted, const std::function<bool(double)>& holds) const
{
  m_Option->check(
      [=](const std::string& text)
      {
        double value = 0;
        const bool valid = CLI::detail::lexical_cast(text, value) && std::isfinite(value) && holds(value);
        return valid ? "" : Text('"', text, "\" is not ", wanted);
      });
  return *this;
}

Option Option::AtLeast(double lowest) const
{
  return Check(Text("a number of at least ", lowest), [=](double value) { return value >= lowest; });
}

Option Option::Between(double lowest, double highest) const
{
  return Check(Text("a number from ", lowest, " to ", highest),
               [=](double value) { return value >= lowest && value <= highest; });
}

Option Option::Positive() const
{
  return Check("a positive number", [](double value) { return value > 0; });
}

Option Option::Excludes(const Option& other) const
{
  m_Option->excludes(other.m_Option);
  return *this;
}

Option Command::AddArgument(const std::string& name, std::string& target, const std::string& help) const
{
  return Option(m_App->add_option(name, target, help)->required()->type_name(""));
}

Option Command::AddArguments(const std::string& names, std::vector<std::string>& target, const std::string& help) const
{
  return Option(m_App->add_option(names, target, help)->required()->option_text(" "));
}

template <typename T>
Option Command::AddOption(const std::string& names, const std::string& valueName, T& target,
                          const std::string& help) const
{
  CLI::Option* option = m_App->add_option(names, target, help)->option_text(valueName)->group(m_Group);
  if constexpr (IsList<T>)
  {
    // One word, so that the list does not swallow the file names after it.
    option->delimiter(',')->allow_extra_args(false);
  }
  return Option(option);
}

#define HOTV_INSTANTIATE(T)                                                                                            \
  template Option Command::AddOption(const std::string&, const std::string&, T&, const std::string&) const;            \
  template Option Command::AddOption(const std::string&, const std::string&, std::optional<T>&, const std::string&)    \
      const;                                                                                                           \
  template Option Command::AddOption(const std::string&, const std::string&, std::vector<T>&, const std::string&) const;
HOTV_INSTANTIATE(std::string)
HOTV_INSTANTIATE(int)
HOTV_INSTANTIATE(std::int64_t)
HOTV_INSTANTIATE(double)
#undef HOTV_INSTANTIATE

Option Command::AddFlag(const std::string& names, bool& target, const std::string& help) const
{
  return Option(m_App->add_flag(names, target, help)->group(m_Group));
}

void Command::AddHiddenFlag(const std::string& names, bool& target) const
{
  m_App->add_flag(names, target)->group("");
}

void Command::SetExamples(const std::vector<std::string>& examples) const
{
  m_App->footer(Text(examples.size() > 1 ? "Examples" : "Example", ":\n  ", CLI::detail::join(examples, "\n  ")));
}

void Command::SetAction(std::function<void()> action) const
{
  m_App->final_callback(std::move(action));
}

int Run(int argc, const char* const* argv, const std::vector<Subcommand>& subcommands)
{
  CLI::App app("", "hotv");
  const auto wrongCall = [&](const std::string& message)
  {
    const auto chosen = app.get_subcommands();
    return Fail(WrongCall, Text(message, " (see hotv ", chosen.empty() ? "" : chosen[0]->get_name() + ' ', "--help)"));
  };
  const auto help = [&](bool showsAll)
  {
    const auto chosen = app.get_subcommands();
    if (chosen.empty())
      std::cout << GetProgramHelp(subcommands);
    for (const Subcommand& subcommand : subcommands)
      if (subcommand.declare != nullptr && (chosen.empty() ? showsAll : chosen[0]->get_name() == subcommand.name))
        std::cout << (chosen.empty() ? "\n" : "") << GetHelp(subcommand, showsAll);
    return Success;
  };
  try
  {
    app.set_version_flag("--version", Text("hotv ", GetVersion()), "Print the version and exit");
    app.require_subcommand(1);
    app.set_help_all_flag("--help-all");
    for (const Subcommand& subcommand : subcommands)
      if (subcommand.declare != nullptr)
        subcommand.declare(Command(app.add_subcommand(subcommand.name, subcommand.summary)));
    RequireSubcommand(argc, argv, subcommands);
    app.parse(argc, argv);
    return std::cout.flush() ? Success : Fail(UnusableInput, "standard output cannot be written");
  }
  catch (const CLI::CallForHelp&)
  {
    return help(false);
  }
  catch (const CLI::CallForAllHelp&)
  {
    return help(true);
  }
  catch (const CLI::Success& request)
  {
    return app.exit(request);
  }
  catch (const CLI::ParseError& error)
  {
    return wrongCall(error.what());
  }
  catch (const UsageError& error)
  {
    return wrongCall(error.what());
  }
  catch (const itk::MemoryAllocationError&)
  {
    return Fail(UnusableInput, "out of memory");
  }
  catch (const std::bad_alloc&)
  {
    return Fail(UnusableInput, "out of memory");
  }
  catch (const itk::ExceptionObject& error)
  {
    return Fail(UnusableInput, error.GetDescription());
  }
  catch (const std::exception& error)
  {
    return Fail(UnusableInput, error.what());
  }
}

void Call(const Subcommand& subcommand, std::vector<std::string> words, std::vector<std::string>& warnings)
{
  struct Collector
  {
    std::vector<std::string>* outer;
    ~Collector() { collectedWarnings = outer; }
  };
  const Collector collector{std::exchange(collectedWarnings, &warnings)};
  CLI::App app;
  app.set_help_flag();
  subcommand.declare(Command(&app));
  std::ranges::reverse(words);
  try
  {
    app.parse(words);
  }
  catch (const CLI::ParseError& error)
  {
    throw UsageError(error.what());
  }
}

Manual GetManual(const Subcommand& subcommand)
{
  CLI::App app;
  app.set_help_flag();
  subcommand.declare(Command(&app));
  Manual manual;
  for (CLI::Option* option : app.get_options())
  {
    Manual::Entry entry{
        {}, option->get_option_text(), option->get_description(), option->get_group(), GetChoices(*option)};
    for (const std::string& name : option->get_lnames())
      entry.names.push_back("--" + name);
    if (option->get_positional())
      entry.names = {option->get_name()};
    if (!entry.group.empty())
      (option->get_positional() ? manual.arguments : manual.options).push_back(std::move(entry));
  }
  const std::vector<std::string> lines = CLI::detail::split(app.get_footer(), '\n');
  for (std::size_t n = 1; n < lines.size(); ++n)
    manual.examples.push_back(CLI::detail::trim_copy(lines[n]));
  return manual;
}

void RefuseLeftOut(const std::string& what, const std::string& module)
{
  throw UsageError(Text(what, " needs the module ", module, "; this HOTV was built without it"));
}

void Warn(const std::string& warning)
{
  if (collectedWarnings != nullptr)
    return collectedWarnings->push_back(detail::ToOneLine(warning));
  std::fprintf(stderr, "hotv: warning: %s\n", detail::ToOneLine(warning).c_str());
}

} // namespace hotv::app
