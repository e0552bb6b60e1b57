#include "hotvDenoisingImageFilter.h"
#include "hotvModelRun.h"

#include <map>

namespace hotv::app
{
namespace
{

struct Arguments
{
  ModelRun run;
  std::string fourthAxis = "separate";
};

void Denoise(Arguments& arguments)
{
  static const std::map<std::string, AxisRole> roles{
      {"separate", AxisRole::Separate}, {"channels", AxisRole::Channels}, {"time", AxisRole::Time}};
  ModelRun& run = arguments.run;
  const ModelArguments& model = run.report.model;
  const auto filter = DenoisingImageFilter<Image>::New();
  filter->SetRegularizer(model.MakeRegularizer());
  filter->SetWeights(model.weights);
  filter->SetStrength(model.strength);
  filter->SetNoiseLevel(model.sigma.value_or(0));
  filter->SetAxisRole(3, roles.at(arguments.fourthAxis));

  run.activity = "Denoising";
  run.report.command = "denoise";
  run.report.settings = {{"input", run.input},
                         {"output", run.output},
                         {"series", run.files.series},
                         {"fourth_axis", arguments.fourthAxis}};
  run.Execute(*filter);
}

} // namespace

void DeclareDenoise(const Command& command)
{
  const auto arguments = std::make_shared<Arguments>();
  command.AddArgument("IN", arguments->run.input, InputHelp);
  command.AddArgument("OUT", arguments->run.output, OutputHelp);
  AddModelOptions(command, arguments->run.report.model);
  command
      .AddOption("--fourth-axis", "ROLE", arguments->fourthAxis,
                 "The volumes of a 4D image are separate (the default), channels that share their edges, or time")
      .OneOf({"separate", "channels", "time"});
  AddSeriesOption(command, arguments->run.files);
  AddOutputOptions(command, arguments->run.files);
  command.SetExamples({"hotv denoise ct/ clean/ --preview clean.png",
                       "hotv denoise t1.nii.gz clean.nii.gz --strength 0.7",
                       "hotv denoise t1.nii.gz clean.nii.gz --weights 7,3 --mask brain.nii.gz --report run.json"});
  command.SetAction([arguments] { Denoise(*arguments); });
}

} // namespace hotv::app
