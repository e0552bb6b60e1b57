#include "Support/hotvModelRun.h"
#include "detail/hotvMessages.h"
#include "detail/hotvSections.h"
#include "detail/hotvSliceSink.h"
#include "hotvEchoInputs.h"
#include "hotvMaskArguments.h"
#include "hotvSusceptibilityImageFilter.h"

#include <iomanip>

namespace hotv::app
{
namespace
{

using Filter = SusceptibilityImageFilter<Image, Image>;

struct Arguments : RunArguments
{
  EchoSources sources;
  std::string maskOutput;
  std::string reference;
  std::vector<double> echoTimes;
  std::optional<double> fieldStrength;
  std::vector<double> direction;
  std::vector<double> phaseRange;
  std::string phaseSign = "+";
  bool isFieldMap = false;
  std::string maskMethod;
  int erosion = SusceptibilityOptions::DefaultErosion;
};

ScanSettings MakeSettings(const Arguments& arguments)
{
  ScanSettings settings;
  for (const double time : arguments.echoTimes)
    settings.echoTimes.push_back(time / 1000);
  settings.fieldStrength = arguments.fieldStrength.value_or(0);
  if (const std::vector<double>& b = arguments.direction; !b.empty())
  {
    if (b.size() != 3 || std::hypot(b[0], b[1], b[2]) == 0)
      throw UsageError("--b0-direction takes three numbers that are not all zero, such as 0,0,1");
    settings.fieldDirection = {b[0], b[1], b[2]};
  }
  if (const std::vector<double>& range = arguments.phaseRange; !range.empty())
  {
    if (range.size() != 2 || range[0] >= range[1])
      throw UsageError("--phase-range takes two numbers, the lower first, such as -4096,4096");
    settings.phaseRange = {range[0], range[1]};
  }
  settings.phaseSign = arguments.phaseSign.starts_with('-') ? -1 : 1;
  settings.isFieldMap = arguments.isFieldMap;
  return settings;
}

/** "chi_mask.nii.gz" for "chi.nii.gz", and "chi_mask/" for "chi/". */
std::string NameMask(std::string output)
{
  const bool isFolder = output.ends_with('/');
  while (output.size() > 1 && output.ends_with('/'))
    output.pop_back();
  const std::size_t stem = isFolder ? output.size() : detail::GetSidecarName(output, "").string().size();
  return output.insert(std::min(stem, output.size()), "_mask") + (isFolder ? "/" : "");
}

/** The model knows no options, so its error would not say how to supply what is missing. */
void RequireSettings(const Arguments& arguments, const Image& phase, const Image* magnitude)
{
  const Acquisition own = GetAcquisition(phase.GetMetaDataDictionary()).value_or(Acquisition());
  const Acquisition other = magnitude ? GetAcquisition(magnitude->GetMetaDataDictionary()).value_or(own) : own;
  if (arguments.echoTimes.empty() && own.echoTimes.empty() && own.differenceEchoTimes.empty() &&
      other.echoTimes.empty() && !arguments.isFieldMap && own.part != "fieldmap")
    detail::Refuse(arguments.input, "records no echo time; give --echo-time, in milliseconds");
  if (!arguments.fieldStrength && !own.fieldStrength && !own.imagingFrequency && !other.fieldStrength &&
      !other.imagingFrequency)
    detail::Refuse(arguments.input, "records no field strength; give --field-strength, in tesla");
}

/** The inputs are freed before the solver starts, and the outputs are filled after it has ended. */
detail::WholeRun PlanRelease(const std::vector<Image*>& inputs, Index maskBytes)
{
  detail::WholeRun memory{maskBytes};
  for (Image* input : inputs)
    if (input != nullptr)
    {
      input->ReleaseDataFlagOn();
      memory.readingBytes += detail::CountBytes(*input);
    }
  return memory;
}

void Record(ModelRun& run, const Arguments& arguments, const detail::EchoFiles& found, const ScanSettings& used)
{
  std::vector<double> times = used.echoTimes;
  std::ranges::transform(times, times.begin(), [](double time) { return 1000 * time; });
  const std::array<double, 3> direction = used.fieldDirection.value_or(std::array<double, 3>());

  run.Record({{"input", arguments.input},
              {"output", arguments.output},
              {"series", found.phase[0].options.series},
              {"magnitude", detail::Describe(found.magnitude)},
              {"imaginary", detail::Describe(found.imaginary)},
              {"mask_output", arguments.maskOutput},
              {"reference", arguments.reference},
              {"echo_time", times},
              {"field_strength", used.fieldStrength},
              {"b0_direction", std::vector(direction.begin(), direction.end())},
              {"phase_range",
               used.phaseRange ? std::vector{used.phaseRange->low, used.phaseRange->high} : std::vector<double>()},
              {"phase_sign", Index{used.phaseSign}},
              {"field_map", used.isFieldMap},
              {"erode", Index{arguments.erosion}}});
}

void Record(ModelRun& run, const ScanFindings& findings)
{
  run.Record({{"auto_mask", findings.maskMethod ? detail::Text(*findings.maskMethod) : ""},
              {"coils", Index{findings.coils}},
              {"bipolar", findings.isBipolar},
              {"unexplained_field", findings.unexplainedField}});
}

/** One line, or none. */
std::string Say(const ScanFindings& findings)
{
  std::string line;
  const auto add = [&](const std::string& words) { line += detail::Text(line.empty() ? "Found " : "; ", words); };
  if (findings.maskMethod)
    add(findings.maskMethod == MaskMethod::Brain ? "the brain" : "an object, and took it whole");
  if (findings.coils > 1)
    add(detail::Text(findings.coils, " coils, which were combined"));
  if (findings.isBipolar)
    add("a bipolar readout, which was corrected");
  if (findings.unexplainedField > 0)
    add(detail::Text(std::setprecision(2), findings.unexplainedField, " ppm of field that no susceptibility explains"));
  return line.empty() ? line : line + '\n';
}

void Map(Arguments& arguments, Filter& filter, ModelRun& run)
{
  detail::RunFiles& io = run.GetFiles();
  arguments.sources.phase = arguments.input;
  arguments.sources.series = arguments.files.series;
  arguments.sources.isOneEcho = arguments.echoTimes.size() == 1;
  const EchoInputs scan(arguments.sources, arguments.files, io);
  Image* phase = scan.GetPhase();
  RequireSettings(arguments, *phase, scan.GetMagnitude());
  scan.Connect(filter);
  run.OpenCompanions(*phase);
  if (!arguments.reference.empty())
    filter.SetReferenceImage(run.OpenMask(arguments.reference, *phase));
  filter.UpdateOutputInformation();
  Image& map = *filter.GetOutput();
  run.Reserve({{arguments.output, &map}, {arguments.maskOutput, filter.GetMaskOutput()}});
  // The model keeps its own copy of the reference.
  const Index maskBytes = run.GetCompanionBytesPerVoxel() + (arguments.reference.empty() ? 0 : 1);
  run.Plan(PlanRelease({phase, scan.GetMagnitude(), scan.GetImaginary()},
                       maskBytes * detail::GetGeometry(map).GetNumberOfPixels()),
           "Mapping");

  const detail::Sections sections(detail::GetGeometry(map));
  std::vector<detail::Column> columns{{"input", {}}, {"ppm", {-0.15, 0.25}}, {"outline", {}}};
  filter.AddObserver(itk::StartEvent(),
                     [&](const itk::EventObject&)
                     {
                       sections.Collect(*phase, columns[0]);
                       sections.Collect(scan.GetMagnitude() != nullptr ? *scan.GetMagnitude() : *phase, columns[2]);
                     });

  filter.Update();
  io.WriteImage(arguments.output, &map);
  io.WriteImage(arguments.maskOutput, filter.GetMaskOutput());
  run.GetProgressBar().Erase();

  Record(run, arguments, scan.GetFiles(), filter.GetUsedScanSettings());
  if (!arguments.files.quiet)
    std::cout << "Read " << scan.Describe() << ": " << filter.GetUsedScanSettings() << '\n'
              << Say(filter.GetFindings());
  Record(run, filter.GetFindings());
  if (!filter.GetFindings().hasMagnitude)
    Warn(detail::AboutFile(arguments.input,
                           "has no magnitude beside it, so noisy voxels count in full and no brain can "
                           "be found; see --magnitude"));
  if (filter.GetFindings().coils > 1 && filter.GetFindings().hasOffset)
    Warn(detail::AboutFile(arguments.input,
                           "has one echo of single coils, whose own phases cannot be fully told from the "
                           "field; expect shading across the map"));
  if (filter.GetSeemsInverted())
    Warn(detail::AboutFile(arguments.input, "its strongest sources come out diamagnetic; if they are veins or "
                                            "nuclei, give the other --phase-sign"));
  run.Finish(
      [&]
      {
        columns[0].window = detail::ChooseFullWindow(columns[0].GetFiniteValues());
        sections.Collect(map, columns[1]);
        columns[2].window = detail::ChooseFullWindow(columns[2].GetFiniteValues());
        sections.Outline(*filter.GetMaskOutput(), columns[2]);
        return sections.Render(columns);
      });
}

void Execute(Arguments& arguments)
{
  const RegularizerArguments& regularizer = arguments.model.regularizer;
  if (regularizer.GetTimeAxis() || regularizer.IsForTensors() || !regularizer.coupling.empty())
    throw UsageError("a susceptibility map has no time, tensors or channels to regularise");
  if (arguments.maskOutput.empty())
    arguments.maskOutput = NameMask(arguments.output);
  const auto filter = Filter::New();
  filter->SetRegularizer(arguments.model.MakeRegularizer());
  filter->SetScanSettings(MakeSettings(arguments));
  filter->SetErosion(arguments.erosion);
  filter->SetMaskMethod(ChooseMaskMethod(arguments.maskMethod, arguments.model));
  ModelRun run("qsm", arguments);
  run.Do(*filter, [&] { Map(arguments, *filter, run); });
}

void AddScanOptions(const Command& scan, Arguments& arguments)
{
  const Option magnitude = scan.AddOption("--magnitude", "FILE", arguments.sources.magnitude,
                                          "(default: found in the study, or beside the phase)");
  AddSeriesOption(scan, arguments.files);
  scan.AddOption("--magnitude-series", "SELECTOR", arguments.sources.magnitudeSeries, "The same for the magnitude");
  const Option imaginary =
      scan.AddOption("--imaginary", "FILE", arguments.sources.imaginary, "The imaginary part, if PHASE is the real one")
          .Excludes(magnitude);
  const Option times = scan.AddOption("--echo-time", "MS[,MS...]", arguments.echoTimes,
                                      "One for each echo, or the two of a phase difference (default: as recorded)")
                           .Positive();
  scan.AddOption("--field-strength", "T", arguments.fieldStrength, "In tesla (default: as recorded)").Positive();
  scan.AddOption("--b0-direction", "X,Y,Z", arguments.direction,
                 "Along the image's own axes (default: from its orientation)");
  const Option range = scan.AddOption("--phase-range", "LOW,HIGH", arguments.phaseRange,
                                      "The values that stand for -pi and pi (default: from the metadata and the wraps)")
                           .Excludes(imaginary);
  scan.AddOption("--phase-sign", "SIGN", arguments.phaseSign, "-1 if the phase falls where the field rises (default 1)")
      .OneOf({"1", "-1", "+1", "+", "-"});
  scan.AddFlag("--field-map", arguments.isFieldMap, "PHASE is a field map in Hz")
      .Excludes(times)
      .Excludes(range)
      .Excludes(imaginary);
}

} // namespace

void DeclareQSM(const Command& command)
{
  const auto arguments = std::make_shared<Arguments>();
  command.AddArgument("PHASE", arguments->input,
                      "A DICOM study, a BIDS folder, or an image file of one or several echoes");
  command.AddArgument("OUT", arguments->output,
                      "The map in ppm: a .nii, .nii.gz, .nrrd or .mha file, or FOLDER/ for DICOM");
  AddScanOptions(command.InGroup("Scan"), *arguments);
  ModelArguments& model = arguments->model;
  model.hasGeneralData = false;
  model.previewHelp = "Show the phase, the map from -0.15 to 0.25 ppm, and its outline";
  model.toleranceUnit = "units of 0.1 ppm";
  AddModelOptions(command, model, {}, "The brain (default: found from the magnitude and the phase)");
  const Command data = command.InGroup("Data");
  AddMaskMethodOption(data, arguments->maskMethod);
  data.AddOption("--erode", "N", arguments->erosion, "Leave out the phase of so many layers of the mask (default 1)")
      .Between(0, 100);
  data.AddOption("--reference", "FILE", arguments->reference, "The region whose mean is zero (default: the whole map)");
  data.AddOption("--mask-output", "FILE", arguments->maskOutput, "Where the map exists (default: OUT with _mask)");
  AddOutputOptions(command, arguments->files);
  command.SetExamples({"hotv qsm study/ chi.nii.gz --preview chi.png",
                       "hotv qsm phase.nii chi.nii --magnitude mag.nii --echo-time 4,8,12 --field-strength 3"});
  command.SetAction([arguments] { Execute(*arguments); });
}

} // namespace hotv::app
