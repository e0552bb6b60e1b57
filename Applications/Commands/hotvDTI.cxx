#include "Support/hotvMemoryArguments.h"
#include "Support/hotvModelRun.h"
#include "detail/hotvColorColumns.h"
#include "detail/hotvDiffusionFiles.h"
#include "detail/hotvGradientFiles.h"
#include "detail/hotvMessages.h"
#include "detail/hotvTensorImages.h"
#include "hotvDiffusionTensorDenoisingImageFilter.h"
#include "hotvDiffusionTensorReconstructionImageFilter.h"
#include "hotvMaskArguments.h"

namespace hotv::app
{
namespace
{

using Filter = detail::TensorImageFilterBase<Image, Image>;
using Reconstructor = DiffusionTensorReconstructionImageFilter<Image, Image>;

struct Arguments : RunArguments
{
  std::string folder;
  GradientFiles gradients;
  std::string layout = "nifti";
  std::string inputLayout;
  std::string method;
  std::string maskMethod;
  std::optional<double> maximumB;
  bool keepsOutliers = false;
  bool keepsBias = false;
  bool writesDICOM = false;

  /** The file of a map, and its series if it has one number for each voxel. */
  std::vector<std::string> NameOutputs(const detail::TensorMap& map) const
  {
    std::vector<std::string> names{folder + map.name + ".nii.gz"};
    if (writesDICOM && map.image->GetNumberOfComponentsPerPixel() == 1 && detail::GetGeometry(*map.image).size[3] == 1)
      names.push_back(folder + map.name + '/');
    return names;
  }
};

void CheckCall(Arguments& arguments)
{
  ModelArguments& model = arguments.model;
  if (model.regularizer.name == "tgv" && model.regularizer.coupling.empty())
    model.regularizer.coupling = "nuclear";
  arguments.folder = ToFolderName(arguments.folder);
  if (model.regularizer.GetTimeAxis() || model.regularizer.rank.value_or(2) != 2)
    throw UsageError("diffusion tensors have rank 2, and no time axis");
  if (model.regularizer.name == "none" &&
      (!arguments.method.empty() || arguments.keepsBias || model.sigma || model.strength != 1 || !model.noise.empty()))
    throw UsageError("--regularizer none takes no --method, --no-debias, --noise, --sigma or --strength");
  if (model.regularizer.name == "none" && arguments.keepsOutliers)
    throw UsageError("--regularizer none keeps outliers anyway, and takes no --keep-outliers");
  if (arguments.method == "fit-then-denoise" && model.noise == "rician")
    throw UsageError("only the direct method models Rician noise");
}

Image::Pointer ReadGivenTensors(const Arguments& arguments, Image& stored)
{
  MakeBudget(arguments.model.maxMemory, arguments.input).Require(2 * detail::CountBytes(stored));
  if (!arguments.inputLayout.empty())
    return detail::ReadTensors(stored, arguments.input,
                               FromName(arguments.inputLayout, TensorLayout::MRtrix, TensorLayout::NIfTI), {});
  const std::string name = detail::ToLowerCase(arguments.input);
  const bool isNRRD = name.ends_with(".nrrd") || name.ends_with(".nhdr");
  return detail::ReadTensors(stored, arguments.input, {},
                             isNRRD ? detail::ReadMeasurementFrame(arguments.input) : std::nullopt);
}

void WarnOfFindings(const Arguments& arguments, const Summary& summary, const GradientTable& table)
{
  using detail::Text;
  const auto find = [&](const char* name)
  { return summary.findings.contains(name) ? summary.findings.at(name) : std::vector<double>(); };
  if (const std::vector<double> high = find("high_shells"); !high.empty())
  {
    double lower = 0;
    for (const double b : table.bValues)
      lower = b < high[0] - detail::LowB ? std::max(lower, b) : lower;
    Warn(detail::AboutFile(arguments.input,
                           Text("has b-values of ", std::round(high[0]), high.size() > 1 ? " and more" : "",
                                ", which are too high for a tensor, so its diffusivities come out too low",
                                lower > detail::LowB ? Text("; --max-b ", std::ceil(lower), " leaves them out") : "")));
  }
  if (const std::vector<double> missing = find("missing_samples"); !missing.empty())
    Warn(detail::AboutFile(arguments.input, Text("has ", std::llround(missing[0]),
                                                 " NaN or infinite samples in the mask, which are left out")));
  if (const std::vector<double> outliers = find("outlier_slices"); !outliers.empty())
    Warn(detail::AboutFile(
        arguments.input, Text("has ", outliers.size() / 2, outliers.size() == 2 ? " outlier slice" : " outlier slices",
                              ", which get no weight; the first is slice ", outliers[1], " of volume ", outliers[0],
                              ", counted from 0, and --report lists all")));
}

void Process(Arguments& arguments, Filter& filter, const Reconstructor* reconstructor, Image& image, ModelRun& run)
{
  detail::RunFiles& io = run.GetFiles();
  filter.SetInput(&image);
  run.OpenCompanions(image);
  filter.UpdateOutputInformation();
  const TensorLayout layout = FromName(arguments.layout, TensorLayout::MRtrix, TensorLayout::NIfTI);
  ModelRun::Outputs outputs;
  const std::vector<detail::TensorMap> planned =
      detail::ListTensorMaps(*filter.GetOutput(), layout, reconstructor != nullptr);
  for (const detail::TensorMap& map : planned)
    for (const std::string& name : arguments.NameOutputs(map))
      outputs.emplace_back(name, map.image);
  run.Reserve(outputs, arguments.folder);

  const Index slabs = run.Plan(detail::DescribeTensorRun(image), "Fitting");
  const detail::Sections sections(detail::GetGeometry(*filter.GetOutput()));
  detail::Column outlined{"outline", {}};
  if (reconstructor != nullptr)
    filter.AddObserver(itk::StartEvent(), [&](const itk::EventObject&) { sections.Collect(image, outlined); });
  std::function<const float*()> getUnweighted;
  if (reconstructor != nullptr)
    getUnweighted = [=] { return reconstructor->GetUnweightedImage()->GetBufferPointer(); };
  const detail::TensorResult result = detail::GatherTensors(*filter.GetOutput(), slabs, getUnweighted);
  image.ReleaseData();
  const std::span values(result.tensors->GetBufferPointer(), result.tensors->GetPixelContainer()->Size());
  if (std::ranges::count(values, 0.0F) == std::ssize(values))
    detail::Refuse(arguments.input, "the mask is empty");

  std::vector<detail::Column> columns;
  for (const detail::TensorMap& map : detail::ListTensorMaps(*result.tensors, layout, reconstructor != nullptr))
  {
    map.Fill(result);
    for (const std::string& name : arguments.NameOutputs(map))
      io.WriteImage(name, map.image);
    if (map.name == "fa" || map.name == "md")
      sections.Collect(*map.image, columns.emplace_back(detail::Column{map.name, {0, map.name == "fa" ? 1 : 3e-3}}));
    else if (map.name == "color_fa")
      columns.push_back(detail::ShowColorFA(sections, *map.image));
    else if (map.name == "mask" && reconstructor != nullptr)
    {
      outlined.window = detail::ChooseFullWindow(outlined.GetFiniteValues());
      sections.Outline(*map.image, columns.emplace_back(outlined));
    }
    map.image->ReleaseData();
  }
  if (reconstructor != nullptr)
  {
    run.GetProgressBar().Erase();
    WarnOfFindings(arguments, filter.GetSummary(), reconstructor->GetGradientTable());
  }
  run.Finish([&] { return sections.Render(columns); }, arguments.method == "fit" ? "weighted least squares" : "");
}

void Execute(Arguments& arguments)
{
  CheckCall(arguments);
  ModelArguments& model = arguments.model;
  const RegularizerPointer regularizer = model.MakeRegularizer();
  model.MakeOptions();
  if (arguments.files.series.empty())
    arguments.files.series = detail::FindDiffusionSeries(arguments.input);
  ModelRun run("dti", arguments);
  detail::RunFiles& io = run.GetFiles();
  Image::Pointer image = io.Open(arguments.input, arguments.files);
  const detail::ImageHeader header = detail::GetHeader(*image);
  const bool hasTable = !arguments.gradients.bValues.empty() || !arguments.gradients.table.empty() ||
                        (header.acquisition && !header.acquisition->bValues.empty());
  const bool hasTensors = !arguments.inputLayout.empty() || header.pixel.kind == detail::PixelKind::Tensor ||
                          (!hasTable && header.pixel.components * header.geometry.size[3] == 6);

  Filter::Pointer filter;
  Reconstructor::Pointer reconstructor;
  if (hasTensors)
  {
    if (hasTable || !arguments.gradients.bVectors.empty() || arguments.method == "direct" || !regularizer ||
        model.noise == "rician")
      detail::Refuse(arguments.input, "holds tensors, which can only be denoised: they take no gradient table, no "
                                      "direct method, no Rician noise and no plain fit");
    if (arguments.maximumB || arguments.keepsOutliers || !arguments.maskMethod.empty())
      detail::Refuse(arguments.input, "holds tensors, and --max-b, --keep-outliers and --auto-mask are for signals");
    image = ReadGivenTensors(arguments, *image);
    filter = DiffusionTensorDenoisingImageFilter<Image>::New();
    arguments.method = "fit-then-denoise";
  }
  else
  {
    filter = reconstructor = Reconstructor::New();
    const Acquisition known = detail::FindGradients(arguments.input, *image, arguments.gradients, io);
    reconstructor->SetGradientTable({known.bValues, known.gradients});
    reconstructor->SetMethod(regularizer ? FromName(arguments.method, TensorMethod::Fit, TensorMethod::Direct)
                                         : TensorMethod::Fit);
    reconstructor->SetMaskMethod(ChooseMaskMethod(arguments.maskMethod, model));
    reconstructor->SetMaximumBValue(arguments.maximumB.value_or(reconstructor->GetMaximumBValue()));
    reconstructor->SetRejectOutliers(!arguments.keepsOutliers);
    arguments.method = detail::Text(reconstructor->GetMethod());
  }
  model.noise = !model.noise.empty() ? model.noise : arguments.method == "direct" ? "rician" : "gaussian";
  filter->SetRegularizer(regularizer);
  filter->SetDebias(!arguments.keepsBias);

  run.Record({{"input", arguments.input},
              {"output", arguments.folder},
              {"series", arguments.files.series},
              {"bval", arguments.gradients.bValues},
              {"bvec", arguments.gradients.bVectors},
              {"grad", arguments.gradients.table},
              {"layout", arguments.layout},
              {"dicom", arguments.writesDICOM},
              {"input_layout", arguments.inputLayout},
              {"method", arguments.method},
              {"debias", !arguments.keepsBias && regularizer},
              {"keep_outliers", arguments.keepsOutliers},
              {"resample", arguments.files.resample}});
  if (arguments.maximumB)
    run.Record({{"max_b", *arguments.maximumB}});
  run.Do(*filter, [&] { Process(arguments, *filter, reconstructor, *image, run); });
}

} // namespace

void DeclareDTI(const Command& command)
{
  const auto arguments = std::make_shared<Arguments>();
  command.AddArgument("IN", arguments->input, "A diffusion scan (DICOM, NIfTI or NRRD), or tensors to denoise");
  command.AddArgument("OUTDIR", arguments->folder, "The folder for tensor, fa, md, ad, rd, v1, color_fa, s0 and mask");
  const Option table = command.AddOption("--grad", "FILE", arguments->gradients.table, "MRtrix's gradient table");
  command
      .AddOption("--bval", "FILE", arguments->gradients.bValues,
                 "FSL's b-values (default: as recorded, or found by name)")
      .Excludes(table);
  command.AddOption("--bvec", "FILE", arguments->gradients.bVectors, "FSL's directions").Excludes(table);
  command
      .AddOption("--layout", "NAME", arguments->layout,
                 "The order and frame of the tensor and v1: nifti (the default), fsl or mrtrix")
      .OneOf(GetNames(TensorLayout::MRtrix));
  command
      .AddOption("--input-layout", "NAME", arguments->inputLayout, "The same, if IN has a tensor as six plain volumes")
      .OneOf(GetNames(TensorLayout::MRtrix));
  command.AddOption("--method", "NAME", arguments->method, "direct (the default) or fit-then-denoise")
      .OneOf(GetNames(TensorMethod::FitThenDenoise));
  command.AddFlag("--no-debias", arguments->keepsBias,
                  "Leave out the Bregman step and the second stage, which give contrast back");
  command.AddOption("--max-b", "B", arguments->maximumB, "Leave out the volumes above this b-value, in s/mm^2")
      .Positive();
  command.AddFlag("--keep-outliers", arguments->keepsOutliers, "Use slices that have lost their signal like any other");
  command.AddFlag("--dicom", arguments->writesDICOM, "Also write fa, md, ad, rd, s0 and mask as DICOM series");
  ModelArguments& model = arguments->model;
  model.regularizer.mayBeNone = true;
  model.regularizer.couplingHelp = "Of the entries: separate, frobenius, nuclear (the default for tgv) or spectral";
  model.noise.clear();
  model.hasGeneralData = false;
  model.previewHelp = "Show FA, MD, colour FA and the outline of the mask";
  AddModelOptions(command, model, {"rician", "gaussian"}, "The brain (default: found from the signals)");
  AddMaskMethodOption(command.InGroup("Data"), arguments->maskMethod);
  AddSeriesOption(command, arguments->files);
  command.AddFlag("--resample", arguments->files.resample,
                  "Interpolate across missing or unevenly spaced DICOM slices");
  AddOutputOptions(command, arguments->files);
  command.SetExamples({"hotv dti study/ maps/ --preview maps.png", "hotv dti dwi.nii.gz maps/ --layout fsl",
                       "hotv dti tensor.nii.gz clean/ --input-layout mrtrix --layout mrtrix"});
  command.SetAction([arguments] { Execute(*arguments); });
}

} // namespace hotv::app
