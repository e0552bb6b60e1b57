#include "hotvRunArguments.h"

namespace hotv::app
{

Option AddImageOptions(const Command& command, RunArguments& arguments, const std::string& verb)
{
  command
      .AddOption("--fourth-axis", "ROLE", arguments.fourthAxis,
                 "The volumes of a 4D image are separate (the default), channels that share their edges, or time")
      .OneOf({"separate", "channels", "time"});
  AddStackOptions(command, arguments.files, verb + " each slice by itself: for thick, missing or uneven slices");
  AddOutputTypeOption(command, arguments.files);
  return AddSeriesOption(command, arguments.files);
}

Option AddDryRunOption(const Command& command, RunArguments& arguments)
{
  return command.AddFlag("--dry-run", arguments.isDry, "Make and report the automatic choices, and write no image");
}

std::string ToFolderName(const std::string& name)
{
  if (name.empty())
    throw UsageError("the name of an output is empty");
  return name.ends_with('/') ? name : name + '/';
}

} // namespace hotv::app
