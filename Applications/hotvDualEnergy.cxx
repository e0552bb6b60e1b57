#include "detail/hotvMessages.h"
#include "hotvDualEnergyDenoisingImageFilter.h"
#include "hotvModelRun.h"

namespace hotv::app
{
namespace
{

struct Arguments
{
  ModelRun run;
  std::string second;
  std::string secondSeries;
  std::string format;
};

void DenoiseTogether(Arguments& arguments)
{
  ModelRun& run = arguments.run;
  if (const std::size_t count = run.report.model.weights.size(); count != 0 && count != 4)
    throw UsageError("dual-energy takes 4 weights: two for the difference, then two for B");
  if (arguments.second == run.input && arguments.secondSeries == run.files.series)
    throw UsageError("A and B are the same; choose two series of a study with --series and --series-b");
  if (run.folder.empty())
    throw UsageError("the name of an output is empty");
  if (arguments.format.empty())
    arguments.format = std::filesystem::is_directory(run.input) ? "dicom" : "nifti";
  const std::string ending = arguments.format == "dicom" ? "/" : ".nii.gz";

  const auto filter = DualEnergyDenoisingImageFilter<Image>::New();
  run.folder += run.folder.ends_with('/') ? "" : "/";
  run.output = run.folder + "a" + ending;
  run.furtherOutputs = {{run.folder + "b" + ending, filter->GetSecondOutput()},
                        {run.folder + "difference" + ending, filter->GetDifferenceOutput()}};
  run.openOthers = [&](Files& files, const Image& first)
  {
    FileOptions options = run.files;
    options.series = arguments.secondSeries;
    const Image::Pointer second = files.OpenOnGridOf(arguments.second, first, options);
    if (second->GetLargestPossibleRegion() != first.GetLargestPossibleRegion())
      detail::Refuse(arguments.second, "has another number of volumes than " + run.input);
    filter->SetSecondInput(second);
    return Index{sizeof(float)};
  };
  run.method = "joint TGV2";
  run.activity = "Denoising";
  run.report.command = "dual-energy";
  run.report.settings = {
      {"input_b", arguments.second}, {"series_b", arguments.secondSeries}, {"output_format", arguments.format}};
  run.Execute(*filter);
}

} // namespace

void DeclareDualEnergy(const Command& command)
{
  const auto arguments = std::make_shared<Arguments>();
  command.AddArgument("A", arguments->run.input,
                      "The scan in which the contrast agent is brighter, usually at the lower voltage");
  command.AddArgument("B", arguments->second, "The other scan, on the same grid");
  command.AddArgument("OUTDIR", arguments->run.folder, "The folder for a, b and difference");
  command.AddOption("--format", "FORMAT", arguments->format, "dicom or nifti (default: dicom if A is a folder)")
      .OneOf({"dicom", "nifti"});
  arguments->run.report.model.noise = "impulse";
  arguments->run.report.model.hasOwnRegularizer = true;
  AddModelOptions(command, arguments->run.report.model, {"impulse", "gaussian"});
  AddImageOptions(command, arguments->run, "Denoise");
  command.AddOption("--series-b", "SELECTOR", arguments->secondSeries, "The same for B");
  AddOutputOptions(command, arguments->run.files);
  command.SetExamples(
      {"hotv dual-energy 80kV/ 140kV/ clean/", "hotv dual-energy study/ study/ clean/ --series 4 --series-b 5"});
  command.SetAction([arguments] { DenoiseTogether(*arguments); });
}

} // namespace hotv::app
