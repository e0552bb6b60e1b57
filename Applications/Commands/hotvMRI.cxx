#include "Support/hotvModelRun.h"
#include "Support/hotvRawArguments.h"
#include "detail/hotvComplexOutput.h"
#include "detail/hotvMessages.h"
#include "detail/hotvSections.h"
#include "detail/hotvSensitivityFile.h"
#include "hotvMRIReconstructionImageFilter.h"

namespace hotv::app
{
namespace
{

using detail::Text;
using Filter = MRIReconstructionImageFilter<Image, Image>;

struct Arguments : RunArguments
{
  RawArguments raw;
  std::optional<int> coils;
  std::string preset;
  std::string baseline;
  std::string values;
  std::vector<std::string> parts;
  std::string sensitivitiesOutput;
  std::optional<double> phaseCost;
  bool isFrameWise = false;
  bool keepsTrajectory = false;
  bool keepsSamples = false;
};

bool IsCFL(const std::string& name)
{
  return name.ends_with(".cfl");
}

void CheckCall(Arguments& arguments)
{
  ModelArguments& model = arguments.model;
  arguments.raw.samples = arguments.input;
  arguments.raw.Check();
  if (model.regularizer.name == "none" && arguments.baseline.empty())
    arguments.baseline = "sense";
  if (!arguments.baseline.empty())
  {
    if ((!model.regularizer.name.empty() && model.regularizer.name != "none") || !arguments.preset.empty() ||
        model.strength != 1 || !arguments.parts.empty() || arguments.phaseCost)
      throw UsageError("a baseline has no regulariser, and so takes no --regularizer, --preset, --strength, "
                       "--phase-cost or --parts");
    model.regularizer.name = "none";
  }
  if (arguments.baseline == "sum-of-squares" &&
      (!arguments.raw.sensitivities.empty() || arguments.coils || !arguments.sensitivitiesOutput.empty()))
    throw UsageError("the sum of squares takes no --sensitivities, --sensitivities-output or --coils");
  if (!arguments.sensitivitiesOutput.empty() && !IsCFL(arguments.sensitivitiesOutput))
    throw UsageError("--sensitivities-output writes a .cfl file");
  if (model.regularizer.IsForTensors() || model.regularizer.timeAxis)
    throw UsageError("a complex image is no tensor field, and its time is the scan's");
}

/** Returns the names of its parts. */
std::vector<std::string> ChooseRegularizer(Arguments& arguments, Index frames, Filter& filter)
{
  ModelArguments& model = arguments.model;
  RegularizerArguments& regularizer = model.regularizer;
  const bool hasTime = frames > 1 && !arguments.isFrameWise;
  if (regularizer.name.empty())
    regularizer.name = hasTime ? "ictgv" : "tgv";
  if (!hasTime && (regularizer.name == "ictgv" || !arguments.preset.empty()))
    detail::Refuse(arguments.input, "has no frames for ictgv and its presets, or they are taken one by one");
  if (!arguments.preset.empty() && (regularizer.name != "ictgv" || !regularizer.timeRatios.empty()))
    throw UsageError("--preset is for ictgv, and sets its --time-ratios");
  filter.SetPreset(FromName(arguments.preset, MRIPreset::Perfusion, MRIPreset::Automatic));
  const bool isOpen = regularizer.name == "ictgv" && arguments.preset.empty() && !regularizer.HasOptions();
  if (regularizer.name == "ictgv" && regularizer.timeRatios.empty())
  {
    MRIOptions options;
    options.preset = filter.GetPreset();
    regularizer.timeRatios = options.ChooseRegularizer(frames)->GetParameters().at("time_ratios");
  }
  const RegularizerPointer made = model.MakeRegularizer();
  if (!arguments.parts.empty() && arguments.parts.size() != made->GetPartNames().size())
    throw UsageError(Text("--parts names ", arguments.parts.size(), " files, and ", made->GetName(), " has ",
                          made->GetPartNames().size(), " parts"));
  filter.SetRegularizer(isOpen ? nullptr : made);
  filter.SetMethod(FromName(arguments.baseline, MRIMethod::SumOfSquares, MRIMethod::Regularized));
  return made ? made->GetPartNames() : std::vector<std::string>();
}

void Reconstruct(Arguments& arguments, Filter& filter, ModelRun& run)
{
  detail::RunFiles& io = run.GetFiles();
  KSpaceInputs inputs = arguments.raw.Open(io);
  const detail::RawScan& scan = inputs.GetScan();
  inputs.Connect(filter);
  const std::vector<std::string> partNames = ChooseRegularizer(arguments, scan.samples.size[3], filter);
  std::vector<Image*> results{filter.GetOutput()};
  for (unsigned part = 0; part < arguments.parts.size(); ++part)
    results.push_back(filter.GetPartOutput(part));
  filter.UpdateOutputInformation();

  std::vector<std::string> names = arguments.parts;
  names.insert(names.begin(), arguments.output);
  const auto getValues = [&](std::size_t n) {
    return !arguments.values.empty() ? arguments.values : IsCFL(names[n]) ? "complex" : "magnitude";
  };
  std::vector<Image::Pointer> images;
  ModelRun::Outputs outputs;
  for (std::size_t n = 0; n < names.size(); ++n)
    outputs.emplace_back(names[n],
                         images.emplace_back(detail::MakeComplexOutput(*results[n], scan.crop, getValues(n))));
  std::optional<detail::SensitivityFile> maps;
  if (!arguments.sensitivitiesOutput.empty())
  {
    io.ReserveFile(arguments.sensitivitiesOutput);
    io.ReserveFile(std::filesystem::path(arguments.sensitivitiesOutput).replace_extension(".hdr"));
    Coordinates size = detail::GetGeometry(*results[0]).size;
    size[3] = arguments.isFrameWise ? size[3] : 1;
    filter.SetSensitivityObserver(std::bind_front(&detail::SensitivityFile::Add,
                                                  &maps.emplace(size, scan.samples.slices, scan.samples.components)));
  }
  run.Reserve(outputs, {}, true);

  const Index outputBytes =
      4 * Index{sizeof(float)} * std::ssize(names) * detail::GetGeometry(*results[0]).GetNumberOfPixels();
  const Index held = inputs.GetHeldBytes();
  run.Plan(detail::WholeRun{outputBytes + held + (maps ? maps->GetBytes() : 0), inputs.GetReadingBytes() - held, true},
           "Reconstructing");
  const auto collect = [&](const Image::RegionType& /*slice*/)
  {
    for (std::size_t n = 0; n < names.size(); ++n)
      detail::CollectComplex(*results[n], getValues(n), *images[n]);
  };
  detail::ForEachSlab(*results[0], scan.samples.slices, collect);
  for (std::size_t n = 0; n < names.size(); ++n)
  {
    images[n]->SetMetaDataDictionary(
        detail::MakeComplexOutput(*results[n], scan.crop, getValues(n))->GetMetaDataDictionary());
    if (IsCFL(names[n]))
      detail::WriteArray(names[n], *images[n], scan.samples.slices, arguments.files.force);
    else
      io.WriteImage(names[n], images[n]);
  }
  if (maps)
    maps->Write(arguments.sensitivitiesOutput, arguments.files.force);

  run.Record({{"input", arguments.input},
              {"output", arguments.output},
              {"sensitivities", arguments.raw.sensitivities},
              {"sensitivities_output", arguments.sensitivitiesOutput},
              {"trajectory", arguments.raw.trajectory},
              {"preset", arguments.preset},
              {"baseline", arguments.baseline},
              {"values", getValues(0)},
              {"keep_samples", arguments.keepsSamples},
              {"frame_wise", arguments.isFrameWise},
              {"coils", Index{arguments.coils.value_or(0)}}});
  run.Finish(
      [&]
      {
        const detail::Sections sections(detail::GetGeometry(*images[0]), true);
        std::vector<detail::Column> columns;
        for (std::size_t n = 0; n < names.size(); ++n)
        {
          columns.push_back({n == 0 ? "result" : partNames[n - 1], {}});
          sections.Collect(*images[n], columns[n]);
        }
        return sections.RenderInFull(columns);
      },
      arguments.baseline == "sense" ? Text("CG-SENSE, ", filter.GetSummary().iterations, " iterations")
                                    : arguments.baseline);
}

void Execute(Arguments& arguments)
{
  CheckCall(arguments);
  const auto filter = Filter::New();
  filter->SetNumberOfVirtualCoils(arguments.coils.value_or(0));
  filter->SetPhaseCost(arguments.phaseCost);
  filter->SetCorrectDelays(!arguments.keepsTrajectory);
  filter->SetKeepSamples(arguments.keepsSamples);
  filter->SetAxisRole(3, arguments.isFrameWise ? AxisRole::Separate : AxisRole::Time);
  ModelRun run("mri", arguments);
  run.Do(*filter, [&] { Reconstruct(arguments, *filter, run); });
}

} // namespace

void DeclareMRI(const Command& command)
{
  const auto arguments = std::make_shared<Arguments>();
  command.AddArgument("KSPACE", arguments->input,
                      "ISMRMRD or fastMRI (.h5), BART (.cfl), NumPy (.npy) or complex NIfTI; zeros are not measured");
  command.AddArgument("OUT", arguments->output, "A .cfl file, an image file, or FOLDER/ for DICOM");
  const Command scan = command.InGroup("Scan");
  arguments->raw.AddOptions(scan);
  scan.AddOption("--size", "X,Y[,Z]", arguments->raw.size, "Of the image, with a trajectory (default: what that spans)")
      .Between(1, 8192);
  scan.AddOption("--coils", "N", arguments->coils, "Compress to so many (default: above 8, to 99.9 % of the signal)")
      .AtLeast(1);
  scan.AddFlag("--no-delay-correction", arguments->keepsTrajectory, "Do not correct radial spokes for gradient delays");
  scan.AddOption("--sensitivities-output", "FILE.cfl", arguments->sensitivitiesOutput,
                 "Write the sensitivities that are used");
  command
      .AddOption("--preset", "NAME", arguments->preset, "Of ictgv: cine or perfusion (default: chosen from the data)")
      .OneOf(GetNames(MRIPreset::Perfusion));
  command
      .AddOption("--phase-cost", "FACTOR", arguments->phaseCost,
                 "Of detail in phase over detail in magnitude (default: chosen with the weights)")
      .Between(1, 100);
  command.AddFlag("--keep-samples", arguments->keepsSamples,
                  "Put the measured samples back, with their noise, and only fill the gaps");
  command.AddFlag("--frame-wise", arguments->isFrameWise, "Reconstruct each frame by itself");
  command.AddOption("--baseline", "NAME", arguments->baseline, "No regulariser, but sum-of-squares or sense")
      .OneOf({"sum-of-squares", "sense"});
  command
      .AddOption("--values", "KIND", arguments->values,
                 "magnitude, phase or complex (default: complex for .cfl, else magnitude)")
      .OneOf({"magnitude", "phase", "complex"});
  command.AddOption("--parts", "SLOW,FAST", arguments->parts, "Files for the parts of an infimal convolution");
  ModelArguments& model = arguments->model;
  model.regularizer.name.clear();
  model.regularizer.mayBeNone = true;
  model.hasGeneralData = false;
  model.previewHelp = "Show the result, and the time profiles of its central lines";
  model.toleranceUnit = "quarters of the brightness";
  AddModelOptions(command, model, {}, "");
  AddOutputOptions(command, arguments->files);
  command.SetExamples({"hotv mri scan.h5 image.nii.gz --preview image.png",
                       "hotv mri radial.cfl image.cfl --trajectory traj.cfl --size 256,256",
                       "hotv mri perfusion.npy out/ --axes time,coil,y,x"});
  command.SetAction([arguments] { Execute(*arguments); });
}

} // namespace hotv::app
