#include "hotvFileArguments.h"

namespace hotv::app
{

Option AddSeriesOption(const Command& command, detail::InputOptions& options)
{
  return command.AddOption("--series", "SELECTOR", options.series,
                           "Which series of a DICOM study: its number, its UID or part of its description; "
                           "801:phase for one of several parts");
}

void AddStackOptions(const Command& command, detail::InputOptions& options, const std::string& sliceWiseHelp)
{
  command.AddFlag("--resample", options.resample, "Interpolate across missing or unevenly spaced DICOM slices");
  command.AddFlag("--slice-wise", options.sliceWise, sliceWiseHelp);
}

void AddOutputTypeOption(const Command& command, FileArguments& options)
{
  command
      .AddOption("--output-type", "TYPE", options.outputType,
                 "How OUT stores its values: input (as IN does), uint8, int16, uint16 or float32 (the default, but a "
                 "picture keeps its depth)")
      .OneOf({"input", "uint8", "int16", "uint16", "float32"});
}

void AddOutputOptions(const Command& command, FileArguments& options)
{
  command.AddFlag("--force", options.force, "Replace outputs that exist");
  command.AddFlag("--quiet", options.quiet, "Print only warnings and errors");
}

} // namespace hotv::app
