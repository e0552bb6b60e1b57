#include "Support/hotvFileArguments.h"
#include "Support/hotvMemoryArguments.h"
#include "detail/hotvMemoryPlan.h"

#include <iostream>

namespace hotv::app
{
namespace
{

struct Arguments
{
  std::string input;
  std::string output;
  FileArguments files;
  std::string maxMemory;
};

void Convert(Arguments& arguments)
{
  arguments.files.keepsUneven = arguments.output.ends_with('/');
  detail::RunFiles files(arguments.files.force, Warn);
  files.SetOutputType(arguments.output, arguments.files.GetOutputType());
  Image* image = files.Open(arguments.input, arguments.files);
  const detail::StreamingNeeds needs = detail::GetCopyingNeeds(*image, files.ReserveImage(arguments.output, image));
  files.WriteImage(arguments.output, image, MakeBudget(arguments.maxMemory, arguments.input).Plan(needs).divisions);
  if (!arguments.files.quiet)
    std::cout << "Wrote " << arguments.output << ": " << detail::Describe(*image) << '\n';
}

} // namespace

void DeclareConvert(const Command& command)
{
  const auto arguments = std::make_shared<Arguments>();
  command.AddArgument("IN", arguments->input, InputHelp);
  command.AddArgument("OUT", arguments->output, OutputHelp);
  AddSeriesOption(command, arguments->files);
  AddStackOptions(command, arguments->files,
                  "Take missing, uneven or unlike DICOM slices as they are, on a nominal grid");
  AddOutputTypeOption(command, arguments->files);
  AddMemoryOption(command, arguments->maxMemory);
  AddOutputOptions(command, arguments->files);
  command.SetExamples({"hotv convert study/ t1.nii.gz --series t1", "hotv convert t1.nii.gz series/"});
  command.SetAction([arguments] { Convert(*arguments); });
}

} // namespace hotv::app
