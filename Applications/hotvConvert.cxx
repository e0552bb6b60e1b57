#include "hotvFiles.h"

#include <iostream>

namespace hotv::app
{
namespace
{

struct Arguments
{
  std::string input;
  std::string output;
  FileOptions files;
};

void Convert(const Arguments& arguments)
{
  Files files(arguments.files.force);
  Image* image = files.Open(arguments.input, arguments.files.series);
  files.ReserveImage(arguments.output, image);
  files.WriteImage(arguments.output, image);
  if (!arguments.files.quiet)
  {
    std::cout << "Wrote " << arguments.output << ": " << Describe(*image) << '\n';
  }
}

} // namespace

void DeclareConvert(const Command& command)
{
  const auto arguments = std::make_shared<Arguments>();
  command.AddArgument("IN", arguments->input, InputHelp);
  command.AddArgument("OUT", arguments->output, OutputHelp);
  AddSeriesOption(command, arguments->files);
  AddOutputOptions(command, arguments->files);
  command.SetExamples({"hotv convert study/ t1.nii.gz --series t1", "hotv convert t1.nii.gz series/"});
  command.SetAction([arguments] { Convert(*arguments); });
}

} // namespace hotv::app
