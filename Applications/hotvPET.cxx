#include "hotvSinogramRun.h"

namespace hotv::app
{
namespace
{

struct Arguments
{
  std::string output;
  PETCorrections corrections;
  SinogramRun run;
};

void Execute(Arguments& arguments)
{
  SinogramRun& run = arguments.run;
  run.report.command = "pet";
  run.report.settings = {{"input", run.input}, {"output", arguments.output}};
  const auto filter = PETImageFilter<Image>::New();
  run.Configure(*filter, "mlem");
  ModelJob job(*filter, run.report, run.files, run.input);
  job.Do(
      [&](Files& io)
      {
        arguments.corrections.Connect(*filter, run, io);
        run.Stream(*filter, job, {arguments.output}, {"activity"});
      });
}

} // namespace

void DeclarePET(const Command& command)
{
  const auto arguments = std::make_shared<Arguments>();
  command.AddArgument("COUNTS", arguments->run.input,
                      "Arc-corrected sinograms of direct planes: an image of (bin, angle, plane)");
  command.AddArgument("OUT", arguments->output, OutputHelp);
  arguments->corrections.AddOptions(command);
  arguments->run.AddOptions(command, {"mlem", "fbp"}, "(default: evenly from 0 to below 180)", "(default: the middle)");
  arguments->run.report.model.noise = "poisson";
  AddModelOptions(command, arguments->run.report.model, {}, "");
  AddOutputOptions(command, arguments->run.files);
  command.SetExamples(
      {"hotv pet counts.nii activity.nii --attenuation a.nii --randoms r.nii --scatter s.nii --psf-fwhm 5",
       "hotv pet counts.nii mlem.nii --baseline mlem --iterations 40"});
  command.SetAction([arguments] { Execute(*arguments); });
}

} // namespace hotv::app
