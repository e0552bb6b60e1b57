#include "Support/hotvModelRun.h"
#include "detail/hotvMessages.h"
#include "hotvDualEnergyDenoisingImageFilter.h"

namespace hotv::app
{
namespace
{

struct Arguments : RunArguments
{
  std::string folder;
  std::string second;
  std::string secondSeries;
  std::string format;
};

void DenoiseTogether(Arguments& arguments)
{
  if (const std::size_t count = arguments.model.weights.size(); count != 0 && count != 4)
    throw UsageError("dual-energy takes 4 weights: two for the difference, then two for B");
  if (arguments.second == arguments.input && arguments.secondSeries == arguments.files.series)
    throw UsageError("A and B are the same; choose two series of a study with --series and --series-b");
  const std::string folder = ToFolderName(arguments.folder);
  if (arguments.format.empty())
    arguments.format = std::filesystem::is_directory(arguments.input) ? "dicom" : "nifti";
  const std::string ending = arguments.format == "dicom" ? "/" : ".nii.gz";

  const auto filter = DualEnergyDenoisingImageFilter<Image>::New();
  arguments.output = folder + "a" + ending;
  ModelRun run("dual-energy", arguments);
  run.Do(*filter,
         [&]
         {
           const Image& first = run.OpenImage();
           detail::InputOptions options = arguments.files;
           options.series = arguments.secondSeries;
           const Image::Pointer second = run.OpenSecondImage(arguments.second, first, options);
           if (second->GetLargestPossibleRegion() != first.GetLargestPossibleRegion())
             detail::Refuse(arguments.second, "has another number of volumes than " + arguments.input);
           filter->SetSecondInput(second);
           run.Record({{"input_b", arguments.second},
                       {"series_b", arguments.secondSeries},
                       {"output_format", arguments.format}});
           const ModelRun::Outputs further{{folder + "b" + ending, filter->GetSecondOutput()},
                                           {folder + "difference" + ending, filter->GetDifferenceOutput()}};
           for (const auto& output : further)
             run.GetFiles().SetOutputType(output.first, arguments.files.GetOutputType());
           run.WriteImage({"Denoising", "joint TGV2", further, folder});
         });
}

} // namespace

void DeclareDualEnergy(const Command& command)
{
  const auto arguments = std::make_shared<Arguments>();
  command.AddArgument("A", arguments->input,
                      "The scan in which the contrast agent is brighter, usually at the lower voltage");
  command.AddArgument("B", arguments->second, "The other scan, on the same grid");
  command.AddArgument("OUTDIR", arguments->folder, "The folder for a, b and difference");
  command.AddOption("--format", "FORMAT", arguments->format, "dicom or nifti (default: dicom if A is a folder)")
      .OneOf({"dicom", "nifti"});
  arguments->model.noise = "impulse";
  arguments->model.hasOwnRegularizer = true;
  AddModelOptions(command, arguments->model, {"impulse", "gaussian"});
  AddImageOptions(command, *arguments, "Denoise");
  command.AddOption("--series-b", "SELECTOR", arguments->secondSeries, "The same for B");
  AddOutputOptions(command, arguments->files);
  command.SetExamples(
      {"hotv dual-energy 80kV/ 140kV/ clean/", "hotv dual-energy study/ study/ clean/ --series 4 --series-b 5"});
  command.SetAction([arguments] { DenoiseTogether(*arguments); });
}

} // namespace hotv::app
