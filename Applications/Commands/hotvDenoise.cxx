#include "Support/hotvAllSeries.h"
#include "Support/hotvModelRun.h"
#include "hotvDenoisingImageFilter.h"
#include "hotvNoiseMapImageFilter.h"

#if HOTV_HAS_MANIFOLD
#include "hotvManifoldDenoisingImageFilter.h"
#endif

namespace hotv::app
{
namespace
{

struct Arguments : RunArguments
{
  std::string parts;
  std::string manifold;
  std::string noiseDescription;
  std::string noiseMap;
  std::optional<double> timeCost;
  bool refines = false;
  bool allSeries = false;
};

/** Reports a wrong call before any file is looked at. */
void SetNoiseOptions(const Arguments& arguments, DenoisingImageFilter<Image>& filter)
{
  ModelOptions options = arguments.model.MakeOptions();
  options.regularizer = filter.GetRegularizer();
  options.refines = arguments.refines;
  if (arguments.timeCost && arguments.fourthAxis != "time")
    throw UsageError("--time-cost needs --fourth-axis time");
  try
  {

    options.Validate();
  }
  catch (const Error& error)
  {
    throw UsageError(error.what());
  }
  filter.SetNoiseDescription(arguments.model.ParseNoiseDescription(arguments.noiseDescription));
  filter.SetTimeCost(arguments.timeCost.value_or(0));
  filter.SetRefine(arguments.refines);
}

/** `arguments` are the call's own, or those for one of its series. */
void DenoiseOne(const RunArguments& arguments, const Arguments& call)
{
  const std::string& parts = call.parts;
  const auto filter = DenoisingImageFilter<Image>::New();
  filter->SetRegularizer(arguments.model.MakeRegularizer());
  SetNoiseOptions(call, *filter);
  ModelRun::ImageOutput output{"Denoising"};
  const auto mapper = NoiseMapImageFilter<Image, Image>::New();
  if (!call.model.regularizer.coupling.empty())
    mapper->SetSeparateChannels(false);
  if (!call.noiseMap.empty())
    output.side = {call.noiseMap, mapper,
                   [&] { mapper->SetChannelNoiseDescriptions(filter->ComputeChannelNoiseDescriptions()); }};
  if (!parts.empty())
  {
    const std::vector<std::string> names = filter->GetRegularizer()->GetPartNames();
    if (names.empty())
      throw UsageError("--parts needs an infimal convolution: ictv, ictgv, directional-ictgv or oscillation-ictgv");
    output.folder = ToFolderName(parts);
    for (unsigned part = 0; part < names.size(); ++part)
      output.further.emplace_back(output.folder + names[part] + (arguments.output.ends_with('/') ? "/" : ".nii.gz"),
                                  filter->GetPartOutput(part));
  }
  ModelRun run("denoise", arguments);
  run.Do(*filter,
         [&]
         {
           run.OpenImage();
           run.Record({{"parts", parts}, {"noise_map", call.noiseMap}, {"refine", call.refines}});
           run.WriteImage(output);
         });
}

void DenoiseOnManifold([[maybe_unused]] const RunArguments& arguments, [[maybe_unused]] const std::string& manifold)
{
#if HOTV_HAS_MANIFOLD
  const ModelArguments& model = arguments.model;
  if (model.regularizer.GetOrder(0) > (model.regularizer.name == "tgv" ? 2 : model.regularizer.name == "tv" ? 1 : 0))
    throw UsageError("on a manifold the regulariser is tv, or tgv up to order 2, with no guide");
  const auto filter = ManifoldDenoisingImageFilter<Image>::New();
  filter->SetManifold(FromName(manifold, Manifold::SPD, Manifold::Circle));
  filter->SetRegularizer(model.MakeRegularizer());
  if (filter->GetManifold() == Manifold::SPD && arguments.fourthAxis == "channels")
    throw UsageError("the order of volumes as entries of a tensor is not known; spd takes images of tensor pixels");
  ModelRun run("denoise", arguments);
  run.GetReport().ownSolver = "cyclic-proximal-point";
  run.Do(*filter,
         [&]
         {
           const Image& image = run.OpenImage();
           // Directions often come as three volumes.
           if (filter->GetManifold() == Manifold::Sphere && arguments.fourthAxis.empty() &&
               image.GetNumberOfComponentsPerPixel() == 1)
             filter->SetAxisRole(3, AxisRole::Channels);
           run.Record({{"manifold", manifold}});
           run.WriteImage({"Denoising"});
         });
#else
  RefuseLeftOut("--manifold", "Manifold");
#endif
}

void Denoise(Arguments& arguments)
{
  arguments.model.ResolveGuide();
  arguments.files.keepsUneven = arguments.output.ends_with('/');
  const ModelArguments& model = arguments.model;
  const auto execute = [&](const RunArguments& one)
  { arguments.manifold.empty() ? DenoiseOne(one, arguments) : DenoiseOnManifold(one, arguments.manifold); };
  if (!arguments.allSeries)
    execute(arguments);
  else if (model.mask.empty() && model.dataWeights.empty())
    ForEachSeries(arguments, execute);
  else
    throw UsageError(std::string(model.mask.empty() ? "--data-weights" : "--mask") +
                     " lies on the grid of one series, so it excludes --all-series");
}

} // namespace

void DeclareDenoise(const Command& command)
{
  const auto arguments = std::make_shared<Arguments>();
  command.AddArgument("IN", arguments->input, InputHelp);
  command.AddArgument("OUT", arguments->output, OutputHelp);
  AddGuideOptions(command, arguments->model);
  arguments->model.noise.clear();
  arguments->model.noiseHelp = "gaussian, poisson, impulse, rician or bounded (default: described from the data; with "
                               "--sigma or --weights, gaussian)";
  AddModelOptions(command, arguments->model, {"gaussian", "poisson", "impulse", "rician", "bounded"});
  const Option parts = command.AddOption("--parts", "FOLDER/", arguments->parts,
                                         "Also write the parts of an infimal convolution, such as cartoon and texture");
  const Option manifold =
      command
          .AddOption(
              "--manifold", "NAME", arguments->manifold,
              "The values are on the circle (radians), on the sphere (unit vectors) or spd (positive definite tensors)")
          .OneOf({"circle", "sphere", "spd"})
          .Excludes(parts);
  const Option series = AddImageOptions(command, *arguments, "Denoise");
  const Option dry = AddDryRunOption(command, *arguments).Excludes(parts);
  command
      .AddFlag("--refine", arguments->refines,
               "Add a second stage, which keeps more texture; its result is no minimiser")
      .Excludes(parts)
      .Excludes(manifold);
  const Command data = command.InGroup("Data");
  const Option map =
      data.AddOption("--noise-map", "FILE", arguments->noiseMap, "Also write the noise level at each voxel")
          .Excludes(manifold)
          .Excludes(dry);
  data.AddOption("--noise-description", "TEXT", arguments->noiseDescription,
                 "The noise as a report describes it (default: found)")
      .Excludes(manifold);
  data.AddOption("--time-cost", "R", arguments->timeCost,
                 "What a step in time costs over one in space (default: chosen from the data)")
      .Between(1e-3, 1e3)
      .Excludes(manifold);
  command
      .AddFlag("--all-series", arguments->allSeries, "Denoise every series of a study, each into a folder under OUT/")
      .Excludes(series)
      .Excludes(map)
      .Excludes(dry)
      .Excludes(parts);
  AddOutputOptions(command, arguments->files);
  command.SetExamples({"hotv denoise ct/ clean/ --preview clean.png", "hotv denoise study/ clean/ --all-series",
                       "hotv denoise frame.tif clean.tif --refine --noise-map noise.tif",
                       "hotv denoise t1.nii.gz clean.nii.gz --strength 0.7 --noise rician",
                       "hotv denoise t1.nii.gz clean.nii.gz --weights 7,3 --mask brain.nii.gz --report run.json",
                       "hotv denoise cine.nii.gz clean.nii.gz --regularizer ictgv --parts parts/",
                       "hotv denoise pet/ clean/ --guide mr/", "hotv denoise phase.nii clean.nii --manifold circle"});
  command.SetAction([arguments] { Denoise(*arguments); });
}

} // namespace hotv::app
