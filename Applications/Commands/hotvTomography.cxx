#include "Support/hotvSinogramArguments.h"
#include "detail/hotvMessages.h"
#include "detail/hotvSliceSink.h"
#include "hotvTiltSeriesReader.h"

#include <iomanip>
#include <iostream>

namespace hotv::app
{
namespace
{

struct Arguments : SinogramArguments
{
  std::vector<std::string> names;
  TiltSeriesFiles series;
  std::string format;
  std::string axis;
  bool keepsViews = false;
};

/** ModelException would name the first channel. */
void RefuseNegativeCounts(const Image& image, const std::vector<std::string>& channels)
{
  const std::size_t count = image.GetPixelContainer()->Size();
  const float* values = image.GetBufferPointer();
  if (const std::size_t at = std::find_if(values, values + count, [](float value) { return value < 0; }) - values;
      at < count)
    detail::Refuse(channels[at % channels.size()], "has negative values, which counts cannot be; see --noise gaussian");
}

void ReportCorrections(const TiltSeriesCorrections& done, const Arguments& arguments, ModelRun& run)
{
  using detail::Text;
  run.Record({{"tilt_axis", std::string(done.isAxisAlongX ? "x" : "y")},
              {"vacuum", done.vacuumLevels},
              {"shifts_across", done.shiftsAcross},
              {"shifts_along", done.shiftsAlong}});
  if (arguments.files.quiet)
    return;
  if (done.isAxisAlongX && arguments.axis.empty())
    std::cout << "The tilt axis was found along x.\n";
  if (!done.vacuumLevels.empty() && done.vacuumLevels[0] != 0)
    std::cout << Text("The level of the vacuum, ", done.vacuumLevels[0],
                      done.isBrightField ? ", serves as the flat field.\n" : ", was subtracted.\n");
  for (const auto& [shifts, way] : {std::pair(&done.shiftsAcross, "across"), {&done.shiftsAlong, "along"}})
    if (!shifts->empty())
      std::cout << Text("The views were shifted by up to ", std::fixed, std::setprecision(1),
                        std::max(std::ranges::max(*shifts), -std::ranges::min(*shifts)), " pixels ", way,
                        " the axis.\n");
}

void Execute(Arguments& arguments)
{
  ModelArguments& model = arguments.model;
  if (arguments.names.size() < 2)
    throw UsageError("OUT is required");
  const std::string output = arguments.names.back();
  std::vector<std::string>& channels = arguments.series.channels = arguments.names;
  channels.pop_back();
  if (channels.size() > 1 ? !output.ends_with('/') : !arguments.format.empty())
    throw UsageError("several channels go into a folder, whose name ends in /; --format is for those alone");
  std::vector<std::string> titles;
  std::vector<std::string> outputs;
  std::string inputs;
  for (const std::string& name : channels)
  {
    titles.push_back(detail::GetSidecarName(std::filesystem::path(name).filename(), "").string());
    outputs.push_back(channels.size() == 1 ? output
                                           : output + titles.back() + (arguments.format == "mrc" ? ".mrc" : ".nii.gz"));
    inputs += (inputs.empty() ? "" : ", ") + name;
  }
  if (channels.size() > 1 && model.regularizer.name == "tgv" && model.regularizer.coupling.empty() &&
      arguments.baseline.empty())
    model.regularizer.coupling = "nuclear";
  arguments.input = channels[0];
  ModelRun run("tomography", arguments);
  run.Record({{"input", inputs},
              {"output", output},
              {"flat", arguments.series.flat},
              {"dark", arguments.series.dark},
              {"sinograms", arguments.series.areSinograms},
              {"every", Index{arguments.series.every}}});
  const auto filter = SinogramArguments::Filter::New();
  arguments.Configure(*filter, run, "fbp");

  const auto reader = TiltSeriesReader<Image>::New();
  arguments.series.angles = arguments.angles;
  arguments.series.axis = arguments.axis.empty()  ? TiltAxis::Automatic
                          : arguments.axis == "x" ? TiltAxis::X
                                                  : TiltAxis::Y;
  arguments.series.aligns = !arguments.keepsViews && !arguments.center;
  reader->SetFiles(arguments.series);
  filter->SetInput(run.GetFiles().Open(*reader));
  ReportCorrections(reader->GetCorrections(), arguments, run);
  if (model.noise.empty())
    model.noise = reader->GetIsTransmission() || !arguments.baseline.empty() ? "gaussian" : "poisson";
  if (model.noise == "poisson")
    reader->AddObserver(itk::EndEvent(),
                        [&](const itk::EventObject&) { RefuseNegativeCounts(*reader->GetOutput(), channels); });
  run.Do(*filter, [&] { arguments.Write(*filter, run, outputs, titles, channels.size() > 1 ? output : ""); });
}

} // namespace

void DeclareTomography(const Command& command)
{
  const auto arguments = std::make_shared<Arguments>();
  command.AddArguments(
      "FILES", arguments->names,
      "IN... OUT: a tilt series for each channel (MRC, TIFF or Data Exchange), and then an image file or, for "
      "several channels, FOLDER/");
  arguments->AddOptions(command, {"fbp", "sirt"}, "(default: as recorded, or in a .tlt or .rawtlt file)",
                        "(default: found)");
  const Command scan = command.InGroup("Scan");
  scan.AddOption("--flat", "FILE", arguments->series.flat, "Images without the object (default: as recorded)");
  scan.AddOption("--dark", "FILE", arguments->series.dark, "Images without the beam (default: as recorded)");
  scan.AddFlag("--sinograms", arguments->series.areSinograms, "The slices of IN are sinograms, not projections");
  scan.AddOption("--every", "N", arguments->series.every, "Take only every N-th projection").AtLeast(1);
  scan.AddOption("--tilt-axis", "AXIS", arguments->axis, "Of the projections: x or y (default: found)")
      .OneOf({"x", "y"});
  scan.AddOption("--vacuum", "VALUE", arguments->series.vacuum,
                 "The level beside the specimen; 0 for none (default: found)")
      .Between(-1e30, 1e30);
  scan.AddFlag("--no-alignment", arguments->keepsViews, "Do not correct shifts between the views; --center implies it");
  command.AddOption("--format", "FORMAT", arguments->format, "Of several channels: nifti (the default) or mrc")
      .OneOf({"nifti", "mrc"});
  ModelArguments& model = arguments->model;
  model.regularizer.couplingHelp = "Of the channels: separate, frobenius, nuclear (the default for tgv) or spectral";
  model.noise.clear();
  model.noiseHelp = "poisson or gaussian (default: gaussian after a flat field, else poisson)";
  AddModelOptions(command, model, {"poisson", "gaussian"}, "");
  AddOutputOptions(command, arguments->files);
  command.SetExamples({"hotv tomography haadf.mrc al.mrc si.mrc volumes/ --preview volumes.png",
                       "hotv tomography scan.h5 volume.nii.gz --max-memory 4G",
                       "hotv tomography tilts.tif volume.mrc --angles tilts.txt --size 1024,200"});
  command.SetAction([arguments] { Execute(*arguments); });
}

} // namespace hotv::app
