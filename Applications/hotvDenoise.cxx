#include "hotvAllSeries.h"
#include "hotvDenoisingImageFilter.h"
#include "hotvManifoldDenoisingImageFilter.h"

namespace hotv::app
{
namespace
{

struct Arguments
{
  ModelRun run;
  std::string parts;
  std::string manifold;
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

void DenoiseOnManifold(ModelRun& run, const std::string& manifold)
{
  const ModelArguments& model = run.report.model;
  if (model.regularizer.GetOrder(0) > (model.regularizer.name == "tgv" ? 2 : model.regularizer.name == "tv" ? 1 : 0))
    throw UsageError("on a manifold the regulariser is tv, or tgv up to order 2, with no guide");
  const auto filter = ManifoldDenoisingImageFilter<Image>::New();
  filter->SetManifold(FromName(manifold, Manifold::SPD, Manifold::Circle));
  filter->SetRegularizer(model.MakeRegularizer());
  if (filter->GetManifold() == Manifold::SPD && run.fourthAxis == "channels")
    throw UsageError("the order of volumes as entries of a tensor is not known; spd takes images of tensor pixels");
  run.openOthers = [&](Files&, const Image& image)
  {
    // Directions often come as three volumes.
    if (filter->GetManifold() == Manifold::Sphere && run.fourthAxis.empty() &&
        image.GetNumberOfComponentsPerPixel() == 1)
      filter->SetAxisRole(3, AxisRole::Channels);
    return 0;
  };
  run.activity = "Denoising";
  run.report.command = "denoise";
  run.report.settings = {{"manifold", manifold}};
  run.report.ownSolver = "cyclic-proximal-point";
  run.Execute(*filter);
}

void Denoise(Arguments& arguments)
{
  arguments.run.report.model.ResolveGuide();
  const ModelArguments& model = arguments.run.report.model;
  const auto execute = [&](ModelRun& run)
  { arguments.manifold.empty() ? DenoiseOne(run, arguments.parts) : DenoiseOnManifold(run, arguments.manifold); };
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
  AddGuideOptions(command, arguments->run.report.model);
  AddModelOptions(command, arguments->run.report.model, {"gaussian", "poisson", "impulse", "rician", "bounded"});
  const Option parts = command.AddOption("--parts", "FOLDER/", arguments->parts,
                                         "Also write the parts of an infimal convolution, such as cartoon and texture");
  command
      .AddOption(
          "--manifold", "NAME", arguments->manifold,
          "The values are on the circle (radians), on the sphere (unit vectors) or spd (positive definite tensors)")
      .OneOf(GetNames(Manifold::SPD))
      .Excludes(parts);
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
                       "hotv denoise cine.nii.gz clean.nii.gz --regularizer ictgv --parts parts/",
                       "hotv denoise pet/ clean/ --guide mr/", "hotv denoise phase.nii clean.nii --manifold circle"});
  command.SetAction([arguments] { Denoise(*arguments); });
}

} // namespace hotv::app
