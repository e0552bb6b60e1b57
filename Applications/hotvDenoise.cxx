#include "hotvAllSeries.h"
#include "hotvDenoisingImageFilter.h"

namespace hotv::app
{
namespace
{

struct Arguments
{
  ModelRun run;
  std::string parts;
  bool allSeries = false;
};

void DenoiseOne(ModelRun& run, const std::string& parts)
{
  const auto filter = DenoisingImageFilter<Image>::New();
  filter->SetRegularizer(run.report.model.MakeRegularizer());
  if (!parts.empty())
  {
    const std::vector<std::string> names = filter->GetRegularizer()->GetPartNames();
    if (names.empty())
      throw UsageError("--parts needs an infimal convolution: ictv, ictgv, directional-ictgv or oscillation-ictgv");
    run.folder = parts.ends_with('/') ? parts : parts + '/';
    for (unsigned part = 0; part < names.size(); ++part)
      run.furtherOutputs.emplace_back(run.folder + names[part] + (run.output.ends_with('/') ? "/" : ".nii.gz"),
                                      filter->GetPartOutput(part));
  }
  run.activity = "Denoising";
  run.report.command = "denoise";
  run.report.settings = {{"parts", parts}};
  run.Execute(*filter);
}

void Denoise(Arguments& arguments)
{
  const ModelArguments& model = arguments.run.report.model;
  const auto execute = [&](ModelRun& run) { DenoiseOne(run, arguments.parts); };
  if (!arguments.allSeries)
    execute(arguments.run);
  else if (model.mask.empty() && model.dataWeights.empty())
    ForEachSeries(arguments.run, execute);
  else
    throw UsageError(std::string(model.mask.empty() ? "--data-weights" : "--mask") +
                     " lies on the grid of one series, so it excludes --all-series");
}

} // namespace

void DeclareDenoise(const Command& command)
{
  const auto arguments = std::make_shared<Arguments>();
  command.AddArgument("IN", arguments->run.input, InputHelp);
  command.AddArgument("OUT", arguments->run.output, OutputHelp);
  AddModelOptions(command, arguments->run.report.model, {"gaussian", "poisson", "impulse", "rician", "bounded"});
  const Option parts = command.AddOption("--parts", "FOLDER/", arguments->parts,
                                         "Also write the parts of an infimal convolution, such as cartoon and texture");
  const Option series = AddImageOptions(command, arguments->run, "Denoise");
  const Option dry = AddDryRunOption(command, arguments->run).Excludes(parts);
  command
      .AddFlag("--all-series", arguments->allSeries, "Denoise every series of a study, each into a folder under OUT/")
      .Excludes(series)
      .Excludes(dry)
      .Excludes(parts);
  AddOutputOptions(command, arguments->run.files);
  command.SetExamples({"hotv denoise ct/ clean/ --preview clean.png", "hotv denoise study/ clean/ --all-series",
                       "hotv denoise t1.nii.gz clean.nii.gz --strength 0.7 --noise rician",
                       "hotv denoise t1.nii.gz clean.nii.gz --weights 7,3 --mask brain.nii.gz --report run.json",
                       "hotv denoise cine.nii.gz clean.nii.gz --regularizer ictgv --parts parts/"});
  command.SetAction([arguments] { Denoise(*arguments); });
}

} // namespace hotv::app
