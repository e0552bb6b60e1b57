#include "hotvAllSeries.h"
#include "hotvDenoisingImageFilter.h"

#include <map>

namespace hotv::app
{
namespace
{

struct Arguments
{
  ModelRun run;
  std::string fourthAxis = "separate";
  bool allSeries = false;
};

void DenoiseOne(ModelRun& run, const std::string& fourthAxis)
{
  static const std::map<std::string, AxisRole> roles{
      {"separate", AxisRole::Separate}, {"channels", AxisRole::Channels}, {"time", AxisRole::Time}};
  const ModelArguments& model = run.report.model;
  const auto filter = DenoisingImageFilter<Image>::New();
  filter->SetRegularizer(model.MakeRegularizer());
  filter->SetWeights(model.weights);
  filter->SetStrength(model.strength);
  filter->SetNoiseLevel(model.sigma.value_or(0));
  filter->SetAxisRole(2, run.files.sliceWise ? AxisRole::Separate : AxisRole::Space);
  filter->SetAxisRole(3, roles.at(fourthAxis));

  run.activity = "Denoising";
  run.report.command = "denoise";
  run.report.settings = {{"input", run.input},
                         {"output", run.output},
                         {"series", run.files.series},
                         {"fourth_axis", fourthAxis},
                         {"slice_wise", run.files.sliceWise},
                         {"resample", run.files.resample}};
  run.Execute(*filter);
}

void Denoise(Arguments& arguments)
{
  const auto execute = [&](ModelRun& run) { DenoiseOne(run, arguments.fourthAxis); };
  if (!arguments.allSeries)
    execute(arguments.run);
  else if (arguments.run.report.model.mask.empty())
    ForEachSeries(arguments.run, execute);
  else
    throw UsageError("--mask lies on the grid of one series, so it excludes --all-series");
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
  AddStackOptions(command, arguments->run.files, "Denoise each slice by itself: for thick, missing or uneven slices");
  const Option series = AddSeriesOption(command, arguments->run.files);
  command
      .AddFlag("--all-series", arguments->allSeries, "Denoise every series of a study, each into a folder under OUT/")
      .Excludes(series);
  AddOutputOptions(command, arguments->run.files);
  command.SetExamples({"hotv denoise ct/ clean/ --preview clean.png", "hotv denoise study/ clean/ --all-series",
                       "hotv denoise t1.nii.gz clean.nii.gz --strength 0.7",
                       "hotv denoise t1.nii.gz clean.nii.gz --weights 7,3 --mask brain.nii.gz --report run.json"});
  command.SetAction([arguments] { Denoise(*arguments); });
}

} // namespace hotv::app
