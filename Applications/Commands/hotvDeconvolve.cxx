#include "Support/hotvModelRun.h"
#include "detail/hotvMessages.h"
#include "hotvDeconvolutionImageFilter.h"

namespace hotv::app
{
namespace
{

using detail::Text;

struct Arguments : RunArguments
{
  std::string psf;
  std::vector<std::int64_t> center;
  std::vector<double> widths;
};

/** Refuses here what the filter would, so that the message names the PSF's file. */
void CheckPSF(const Arguments& arguments, const Image& psf, const Image& image)
{
  Coordinates center{};
  std::ranges::copy(arguments.center, center.begin());
  const Grid grid = detail::GetGrid(psf);
  try
  {
    const PointSpreadFunction checked(detail::ReadWhole(psf),
                                      arguments.center.empty() ? std::nullopt : std::optional(center));
  }
  catch (const Error& error)
  {
    detail::Refuse(arguments.psf, error.what());
  }
  // A spacing of 1 is what a file has that records none.
  for (unsigned a = 0; a < 3; ++a)
    if (const double wanted = image.GetSpacing()[a];
        grid.size[a] > 1 && grid.spacing[a] != 1 && wanted != 1 && std::abs(grid.spacing[a] / wanted - 1) > 0.02)
      detail::Refuse(arguments.psf, Text("has the spacing ", grid.spacing[a], " along axis ", a + 1, ", and the image ",
                                         wanted, "; resample the PSF to the image's voxels"));
}

void CheckAxes(const Arguments& arguments, const Image& image)
{
  const Grid grid = detail::GetGrid(image);
  for (const auto& [option, count] : {std::pair("--psf-center", arguments.center.size()),
                                      {"--psf-fwhm", arguments.widths.size() > 1 ? arguments.widths.size() : 0}})
    if (count == 1 || (count == 2 && grid.size[2] > 1 && !arguments.files.sliceWise))
      throw UsageError(Text(option, " needs a number for each axis of ", arguments.input));
}

void Deconvolve(Arguments& arguments)
{
  arguments.model.ResolveGuide();
  if (arguments.psf.empty() && arguments.widths.empty())
    throw UsageError("deconvolve needs --psf FILE or --psf-fwhm MM");
  if (arguments.center.size() > MaximumAxes || arguments.widths.size() > MaximumAxes)
    throw UsageError("--psf-center and --psf-fwhm take one number for each axis");
  const auto filter = DeconvolutionImageFilter<Image, Image, Image>::New();
  filter->SetRegularizer(arguments.model.MakeRegularizer());
  filter->SetKernelCenter(arguments.center);
  filter->SetGaussianWidths(arguments.widths);
  ModelRun run("deconvolve", arguments);
  run.Do(*filter,
         [&]
         {
           const Image& image = run.OpenImage();
           CheckAxes(arguments, image);
           if (!arguments.psf.empty())
           {
             filter->SetKernelImage(run.GetFiles().Read(arguments.psf));
             CheckPSF(arguments, *filter->GetKernelImage(), image);
           }
           run.Record({{"psf", arguments.psf},
                       {"psf_center", std::vector<double>(arguments.center.begin(), arguments.center.end())},
                       {"psf_fwhm", arguments.widths}});
           run.WriteImage({.activity = "Deconvolving", .planningSlices = 64});
         });
}

} // namespace

void DeclareDeconvolve(const Command& command)
{
  const auto arguments = std::make_shared<Arguments>();
  command.AddArgument("IN", arguments->input, InputHelp);
  command.AddArgument("OUT", arguments->output, OutputHelp);
  const Option psf =
      command.AddOption("--psf", "FILE", arguments->psf, "The image of a point, of any size, with the input's voxels");
  const Option center = command
                            .AddOption("--psf-center,--psf-centre", "X,Y[,Z]", arguments->center,
                                       "The voxel of the PSF at which the point lies, from 0 (default: found)")
                            .AtLeast(0);
  command
      .AddOption("--psf-fwhm", "MM[,MM...]", arguments->widths,
                 "A Gaussian PSF of this full width at half maximum: one for all axes, or one for each")
      .AtLeast(0)
      .Excludes(psf)
      .Excludes(center);
  AddGuideOptions(command, arguments->model);
  AddModelOptions(command, arguments->model, {"gaussian", "poisson", "impulse", "rician"},
                  "Use the data only where this image is not zero; the rest passes through");
  AddImageOptions(command, *arguments, "Deconvolve");
  AddDryRunOption(command, *arguments);
  AddOutputOptions(command, arguments->files);
  command.SetExamples({"hotv deconvolve stack.tif sharp.tif --psf psf.tif --noise poisson",
                       "hotv deconvolve pet/ sharp/ --psf-fwhm 5.5 --noise poisson --preview sharp.png"});
  command.SetAction([arguments] { Deconvolve(*arguments); });
}

} // namespace hotv::app
