#include "hotvManualWriters.h"
#include "hotvVersion.h"

namespace hotv::app
{
namespace
{

std::string Escape(const std::string& text)
{
  std::string escaped = "\\&"; // or a leading point would start a request
  for (const char letter : text)
    escaped += letter == '-' ? "\\-" : letter == '\\' ? "\\e" : std::string(1, letter);
  return escaped;
}

void WriteEntry(std::ostream& page, const Manual::Entry& entry)
{
  page << ".TP\n";
  for (const std::string& name : entry.names)
    page << (name == entry.names[0] ? "" : ", ") << "\\fB" << Escape(name) << "\\fR";
  if (!entry.valueName.empty())
    page << " \\fI" << Escape(entry.valueName) << "\\fR";
  page << '\n' << Escape(entry.help) << '\n';
}

void WriteSubcommand(std::ostream& page, const Subcommand& subcommand)
{
  Manual manual = GetManual(subcommand);
  page << ".SS hotv " << Escape(subcommand.name);
  for (const Manual::Entry& argument : manual.arguments)
    page << ' ' << Escape(argument.names[0]);
  page << '\n' << Escape(subcommand.summary) << ".\n";
  for (const Manual::Entry& argument : manual.arguments)
    WriteEntry(page, argument);

  std::vector<std::string> groups;
  for (const Manual::Entry& option : manual.options)
    if (std::ranges::count(groups, option.group) == 0)
      groups.push_back(option.group);
  for (const std::string& group : groups)
  {
    page << ".PP\n.I " << group << '\n';
    for (const Manual::Entry& option : manual.options)
      if (option.group == group)
        WriteEntry(page, option);
  }
  page << ".PP\n.I Examples\n";
  for (const std::string& example : manual.examples)
    page << ".IP\n" << Escape(example) << '\n';
}

} // namespace

void WriteManualPage(std::ostream& page, const std::vector<Subcommand>& subcommands)
{
  page << R"(.TH HOTV 1 "" "hotv )" << GetVersion() << R"(" "User Commands"
.nh
.ad l
.SH NAME
hotv \- denoise, deblur and reconstruct images by higher-order total variation
.SH SYNOPSIS
.B hotv
.I SUBCOMMAND ARGUMENT\fR... [\fIOPTION\fR]...
.SH DESCRIPTION
An input is an image file, a DICOM file or a DICOM folder.
The name of an output picks its format; a name that ends in / is a folder, and for one image a DICOM series.
Outputs appear whole or not at all.
The noise is measured and the weights are chosen from the data, unless they are given.
.PP
HOTV is for research, and is not a medical device.
)";
  for (const Subcommand& subcommand : subcommands)
    page << ".TP 16\n.B " << Escape(subcommand.name) << '\n' << Escape(subcommand.summary) << '\n';
  page << ".SH SUBCOMMANDS\n";
  for (const Subcommand& subcommand : subcommands)
    WriteSubcommand(page, subcommand);
  page << R"(.SH EXIT STATUS
0 on success, 1 for input that cannot be used, and 2 for a wrong call.
.SH SEE ALSO
The manual in share/doc/hotv, beside this page's folder.
.PP
K. Bredies and M. Holler,
.I Higher-order total variation approaches and generalisations
(2019).
)";
}

} // namespace hotv::app
