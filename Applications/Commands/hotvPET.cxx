#include "Support/hotvSinogramArguments.h"

namespace hotv::app
{
namespace
{

struct Arguments : SinogramArguments
{
  PETCorrections corrections;
};

void Execute(Arguments& arguments)
{
  ModelRun run("pet", arguments);
  run.Record({{"input", arguments.input}, {"output", arguments.output}});
  const auto filter = PETImageFilter<Image>::New();
  arguments.Configure(*filter, run, "mlem");
  run.Do(*filter,
         [&]
         {
           arguments.corrections.Connect(*filter, arguments, run);
           arguments.Write(*filter, run, {arguments.output}, {"activity"});
         });
}

} // namespace

void DeclarePET(const Command& command)
{
  const auto arguments = std::make_shared<Arguments>();
  command.AddArgument("COUNTS", arguments->input,
                      "Arc-corrected sinograms of direct planes: an image of (bin, angle, plane)");
  command.AddArgument("OUT", arguments->output, OutputHelp);
  arguments->corrections.AddOptions(command);
  arguments->AddOptions(command, {"mlem", "fbp"}, "(default: evenly from 0 to below 180)", "(default: the middle)");
  arguments->model.noise = "poisson";
  AddModelOptions(command, arguments->model, {}, "");
  AddOutputOptions(command, arguments->files);
  command.SetExamples(
      {"hotv pet counts.nii activity.nii --attenuation a.nii --randoms r.nii --scatter s.nii --psf-fwhm 5",
       "hotv pet counts.nii mlem.nii --baseline mlem --iterations 40"});
  command.SetAction([arguments] { Execute(*arguments); });
}

} // namespace hotv::app
