#include "Support/hotvModelRun.h"
#include "Support/hotvPSFArguments.h"
#include "detail/hotvMessages.h"
#include "hotvDeconvolutionImageFilter.h"

#include <charconv>

namespace hotv::app
{

namespace
{

using Filter = DeconvolutionImageFilter<Image, Image, Image>;

struct Arguments : RunArguments
{
  PSFArguments psf;
  std::string noiseDescription;
  std::string background;
};

/** The lower bound that --background gives. */
std::optional<double> ParseBackground(const Arguments& arguments)
{
  const std::string& text = arguments.background;
  if (text.empty())
    return std::nullopt;
  if (arguments.model.nonNegative || !arguments.model.range.empty())
    throw UsageError("--background cannot be combined with --range or --non-negative");
  double value = NoBackground;
  if (const char* end = text.data() + text.size();
      text != "none" && (std::from_chars(text.data(), end, value).ptr != end || !(std::abs(value) < 1e30)))
    throw UsageError("--background takes a number or none");
  return value;
}

void Deconvolve(Arguments& arguments)
{
  arguments.model.ResolveGuide();
  const PSFArguments& psf = arguments.psf;
  const std::optional<double> background = ParseBackground(arguments);
  const auto filter = Filter::New();
  filter->SetRegularizer(arguments.model.MakeRegularizer());
  filter->SetKernelCenter(psf.center);
  filter->SetPrepareKernel(!psf.isAsIs);
  filter->SetGaussianWidths(psf.widths);
  filter->SetOptics(psf.GetOptics());
  filter->SetVoxelSize(psf.voxelSize);
  filter->SetNoiseDescription(arguments.model.ParseNoiseDescription(arguments.noiseDescription));
  ModelRun run("deconvolve", arguments);
  run.Do(*filter,
         [&]
         {
           if (background)
             filter->SetLowerBound(*background);
           const Image& image = run.OpenImage();
           Grid grid = detail::GetGrid(image);
           grid.size[2] = arguments.files.sliceWise ? 1 : grid.size[2];
           psf.RequireSource(arguments.input, grid, GetOptics(image.GetMetaDataDictionary()));
           if (const Image::Pointer kernel =
                   psf.ReadKernel(run.GetFiles(), grid, static_cast<int>(image.GetNumberOfComponentsPerPixel())))
             filter->SetKernelImage(kernel);
           run.Record({{"psf", psf.file},
                       {"psf_center", std::vector<double>(psf.center.begin(), psf.center.end())},
                       {"psf_fwhm", psf.widths}});
           run.WriteImage({.activity = "Deconvolving", .planningSlices = 96});
         });
}

} // namespace

void DeclareDeconvolve(const Command& command)
{
  const auto arguments = std::make_shared<Arguments>();
  command.AddArgument("IN", arguments->input, InputHelp);
  command.AddArgument("OUT", arguments->output, OutputHelp);
  AddPSFOptions(command, arguments->psf);
  AddGuideOptions(command, arguments->model);
  arguments->model.noise.clear();
  arguments->model.noiseHelp =
      "gaussian, poisson, impulse or rician (default: described from the data; with --sigma or --weights, gaussian)";
  AddModelOptions(command, arguments->model, {"gaussian", "poisson", "impulse", "rician"},
                  "Use the data only where this image is not zero; the rest passes through");
  const Command data = command.InGroup("Data");
  data.AddOption("--noise-description", "TEXT", arguments->noiseDescription,
                 "The noise as a report describes it (default: found)");
  data.AddOption("--background", "VALUE", arguments->background,
                 "Keep the result at or above this value, or none (default: found, with automatic weights)");
  AddImageOptions(command, *arguments, "Deconvolve");
  AddDryRunOption(command, *arguments);
  AddOutputOptions(command, arguments->files);
  command.SetExamples({"hotv deconvolve stack.ome.tif sharp.ome.tif",
                       "hotv deconvolve stack.tif sharp.tif --psf bead.tif",
                       "hotv deconvolve pet/ sharp/ --psf-fwhm 5.5 --preview sharp.png"});
  command.SetAction([arguments] { Deconvolve(*arguments); });
}

} // namespace hotv::app
