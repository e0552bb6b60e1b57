#include "detail/hotvGradientFiles.h"
#include "detail/hotvMessages.h"
#include "detail/hotvSliceSink.h"
#include "hotvDiffusionTensorDenoisingImageFilter.h"
#include "hotvDiffusionTensorReconstructionImageFilter.h"
#include "hotvMemoryBudget.h"
#include "hotvModelJob.h"
#include "hotvSections.h"
#include "hotvSeriesList.h"
#include "hotvSlabWriter.h"
#include "hotvTensorFiles.h"

namespace hotv::app
{
namespace
{

using Filter = detail::TensorImageFilterBase<Image, Image>;
using Reconstructor = DiffusionTensorReconstructionImageFilter<Image, Image>;

struct Arguments
{
  std::string input;
  std::string folder;
  std::string bValues;
  std::string bVectors;
  std::string table;
  std::string layout = "nifti";
  std::string inputLayout;
  std::string method;
  bool keepsBias = false;
  FileOptions files;
  Report report;
};

void CheckCall(Arguments& arguments)
{
  ModelArguments& model = arguments.report.model;
  if (model.regularizer.name == "tgv" && model.regularizer.coupling.empty())
    model.regularizer.coupling = "nuclear";
  if (arguments.folder.empty())
    throw UsageError("the name of an output is empty");
  arguments.folder += arguments.folder.ends_with('/') ? "" : "/";
  if (model.regularizer.GetTimeAxis() || model.regularizer.rank.value_or(2) != 2)
    throw UsageError("diffusion tensors have rank 2, and no time axis");
  if (model.regularizer.name == "none" &&
      (!arguments.method.empty() || arguments.keepsBias || model.sigma || model.strength != 1 || !model.noise.empty()))
    throw UsageError("--regularizer none takes no --method, --no-debias, --noise, --sigma or --strength");
  if (arguments.method == "fit-then-denoise" && model.noise == "rician")
    throw UsageError("only the direct method models Rician noise");
}

/** Of a study, the only series with diffusion weighting. */
void ChooseSeries(Arguments& arguments)
{
  if (!arguments.files.series.empty() || !std::filesystem::is_directory(arguments.input))
    return;
  std::vector<SeriesInfo> study = ListSeries(arguments.input);
  const std::size_t all = study.size();
  std::erase_if(study, [](const SeriesInfo& series) { return series.acquisition.gradients.size() < 7; });
  if (study.size() == 1 && all > 1)
    arguments.files.series = study[0].selector;
}

GradientTable FindTable(Arguments& arguments, const Image& image, Files& io)
{
  const detail::Geometry geometry = detail::GetGeometry(image);
  const std::size_t volumes = geometry.size[3] * image.GetNumberOfComponentsPerPixel();
  Acquisition known = GetAcquisition(image.GetMetaDataDictionary()).value_or(Acquisition());
  const std::filesystem::path beside = detail::GetSidecarName(arguments.input, ".b");
  if (known.bValues.empty() && arguments.bValues.empty() && arguments.table.empty() &&
      std::filesystem::is_regular_file(beside))
    arguments.table = beside.string();
  if (!arguments.table.empty())
    known = detail::ReadMRtrixTable(arguments.table, volumes);
  if (!arguments.bValues.empty())
    known.bValues = detail::ReadBValues(arguments.bValues, volumes);
  if (!arguments.bVectors.empty())
    known.gradients = detail::ReadBVectors(arguments.bVectors, volumes, geometry);
  for (const std::string& name : {arguments.table, arguments.bValues, arguments.bVectors})
    if (!name.empty())
      io.Protect(name);
  if (known.bValues.empty() || known.gradients.empty())
    detail::Refuse(arguments.input, "has no gradient table; give --bval and --bvec, or --grad");
  return {known.bValues, known.gradients};
}

/** Makes the automatic choices and shares out the memory. Returns the slices of a slab. */
Index FitIntoMemory(Filter& filter, Image& image, const Arguments& arguments, Index maskBytes)
{
  const MemoryBudget budget(arguments.report.model.maxMemory, arguments.input);
  const detail::Index4 size = detail::GetGeometry(image).size;
  const Index slice = size[0] * size[1];
  const Index perVoxel = size[3] * image.GetNumberOfComponentsPerPixel() * Index{sizeof(float)};
  const bool streams = CanStream(image);
  const auto getInput = [&](Index slices)
  { return slice * (perVoxel + maskBytes) * (streams ? std::min(slices, size[2]) : size[2]); };
  // The tensors and S0, with one map or the search for the mask; and the tiles that the weights are chosen on.
  const Index whole = slice * size[2] * 13 * Index{sizeof(float)};
  const Index sample = std::max<Index>(Index{8} << 20, 33 * 4096 * perVoxel);
  budget.Require(whole / 2 + sample + getInput(24));
  const bool isHeld = getInput(size[2]) <= (budget.GetLeft() - sample) / 4;
  if (isHeld && image.GetSource())
    image.GetSource()->UpdateLargestPossibleRegion();
  filter.SetMaximumPlanningMemory(std::max<Index>(1, budget.GetLeft() - sample - getInput(isHeld ? size[2] : 24)));

  const Index halo = static_cast<Index>(filter.ComputeHalo()[2]);
  const Index least = filter.ComputeLeastMemory();
  const auto getBuffers = [&](Index slices)
  { return getInput(isHeld ? size[2] : slices + 2 * halo) + slice * slices * 7 * Index{sizeof(float)}; };
  budget.Require(whole + getBuffers(1) + least);
  const Index left = budget.GetLeft() - whole;
  Index slices = size[2];
  while (slices > 1 &&
         (getBuffers(slices) + least > left || (streams && !isHeld && slices > halo && getBuffers(slices) > left / 3)))
    --slices;
  filter.SetMaximumMemory(left - getBuffers(slices));
  const Index slabs = (size[2] + slices - 1) / slices;
  return (size[2] + slabs - 1) / slabs;
}

TensorResult Solve(Filter& filter, const Reconstructor* reconstructor, Index slices)
{
  Image& output = *filter.GetOutput();
  const Image::RegionType whole = output.GetLargestPossibleRegion();
  const auto allocate = [&](unsigned components)
  {
    Image::Pointer image = MakeLike(output, components);
    image->SetRegions(whole);
    image->Allocate();
    return image;
  };
  TensorResult result{allocate(6), reconstructor != nullptr ? allocate(1) : nullptr};
  const auto gather = [&](const Image::RegionType& slab)
  {
    const Index first = result.tensors->ComputeOffset(slab.GetIndex());
    std::copy_n(output.GetBufferPointer(), 6 * slab.GetNumberOfPixels(),
                result.tensors->GetBufferPointer() + 6 * first);
    if (reconstructor != nullptr)
      std::copy_n(reconstructor->GetUnweightedImage()->GetBufferPointer(), slab.GetNumberOfPixels(),
                  result.unweighted->GetBufferPointer() + first);
  };
  ForEachSlab(output, slices, gather);
  result.tensors->SetMetaDataDictionary(output.GetMetaDataDictionary());
  output.ReleaseData();
  return result;
}

/** The three volumes of the colour map become the channels of a column. */
Column ShowColor(const Sections& sections, const Image& volumes)
{
  const Image::Pointer pixels = MakeLike(volumes, 3);
  pixels->SetRegions(pixels->GetLargestPossibleRegion());
  pixels->Allocate();
  const std::size_t voxels = pixels->GetLargestPossibleRegion().GetNumberOfPixels();
  for (std::size_t i = 0; i < 3 * voxels; ++i)
    pixels->GetBufferPointer()[i] = volumes.GetBufferPointer()[i % 3 * voxels + i / 3];
  Column column{"colour fa", {0, 0.7}, 3};
  sections.Collect(*pixels, column);
  return column;
}

void Process(Arguments& arguments, Filter& filter, const Reconstructor* reconstructor, Image& image, ModelJob& job,
             Files& io)
{
  filter.SetInput(&image);
  const Index maskBytes = job.OpenCompanions(image);
  filter.UpdateOutputInformation();
  const TensorLayout layout = FromName(arguments.layout, TensorLayout::MRtrix, TensorLayout::NIfTI);
  ModelJob::Outputs outputs;
  const std::vector<TensorMap> planned = ListTensorMaps(*filter.GetOutput(), layout, reconstructor != nullptr);
  for (const TensorMap& map : planned)
    outputs.emplace_back(arguments.folder + map.name + ".nii.gz", map.image);
  job.Reserve(outputs, arguments.folder);

  job.GetProgressBar().Show("Measuring the noise");
  const Index slices = FitIntoMemory(filter, image, arguments, maskBytes);
  job.ShowProgress("Fitting");
  const TensorResult result = Solve(filter, reconstructor, slices);
  image.ReleaseData();
  const std::span values(result.tensors->GetBufferPointer(), result.tensors->GetPixelContainer()->Size());
  if (std::ranges::count(values, 0.0F) == std::ssize(values))
    detail::Refuse(arguments.input, "the mask is empty");

  const Sections sections(detail::GetGeometry(*result.tensors));
  std::vector<Column> columns;
  for (const TensorMap& map : ListTensorMaps(*result.tensors, layout, reconstructor != nullptr))
  {
    map.Fill(result);
    io.WriteImage(arguments.folder + map.name + ".nii.gz", map.image);
    if (map.name == "fa" || map.name == "md")
      sections.Collect(*map.image, columns.emplace_back(Column{map.name, {0, map.name == "fa" ? 1 : 3e-3}}));
    else if (map.name == "color_fa")
      columns.push_back(ShowColor(sections, *map.image));
    map.image->ReleaseData();
  }
  job.Finish([&] { return sections.Render(columns); }, arguments.method == "fit" ? "weighted least squares" : "");
}

void Execute(Arguments& arguments)
{
  CheckCall(arguments);
  ModelArguments& model = arguments.report.model;
  const RegularizerPointer regularizer = model.MakeRegularizer();
  model.MakeOptions();
  ChooseSeries(arguments);
  Files io(arguments.files.force);
  Image::Pointer image = io.Open(arguments.input, arguments.files);
  const detail::ImageHeader header = detail::GetHeader(*image);
  const bool hasTable = !arguments.bValues.empty() || !arguments.table.empty() ||
                        (header.acquisition && !header.acquisition->bValues.empty());
  const bool hasTensors = !arguments.inputLayout.empty() || header.pixel.kind == detail::PixelKind::Tensor ||
                          (!hasTable && header.pixel.components * header.geometry.size[3] == 6);

  Filter::Pointer filter;
  Reconstructor::Pointer reconstructor;
  if (hasTensors)
  {
    if (hasTable || !arguments.bVectors.empty() || arguments.method == "direct" || !regularizer ||
        model.noise == "rician")
      detail::Refuse(arguments.input, "holds tensors, which can only be denoised: they take no gradient table, no "
                                      "direct method, no Rician noise and no plain fit");
    MemoryBudget(model.maxMemory, arguments.input)
        .Require(2 * static_cast<Index>(header.GetNumberOfValues() * sizeof(float)));
    image =
        ReadTensors(*image, arguments.input,
                    arguments.inputLayout.empty()
                        ? std::nullopt
                        : std::optional(FromName(arguments.inputLayout, TensorLayout::MRtrix, TensorLayout::NIfTI)));
    filter = DiffusionTensorDenoisingImageFilter<Image>::New();
    arguments.method = "fit-then-denoise";
  }
  else
  {
    filter = reconstructor = Reconstructor::New();
    reconstructor->SetGradientTable(FindTable(arguments, *image, io));
    reconstructor->SetMethod(regularizer ? FromName(arguments.method, TensorMethod::Fit, TensorMethod::Direct)
                                         : TensorMethod::Fit);
    arguments.method = detail::Text(reconstructor->GetMethod());
  }
  model.noise = !model.noise.empty() ? model.noise : arguments.method == "direct" ? "rician" : "gaussian";
  filter->SetRegularizer(regularizer);
  filter->SetDebias(!arguments.keepsBias);
  arguments.report.command = "dti";
  arguments.report.settings = {{"input", arguments.input},
                               {"output", arguments.folder},
                               {"series", arguments.files.series},
                               {"bval", arguments.bValues},
                               {"bvec", arguments.bVectors},
                               {"grad", arguments.table},
                               {"layout", arguments.layout},
                               {"input_layout", arguments.inputLayout},
                               {"method", arguments.method},
                               {"debias", !arguments.keepsBias && regularizer},
                               {"resample", arguments.files.resample}};
  ModelJob job(*filter, arguments.report, arguments.files, arguments.input, std::move(io));
  job.Do([&](Files& files) { Process(arguments, *filter, reconstructor, *image, job, files); });
}

} // namespace

void DeclareDTI(const Command& command)
{
  const auto arguments = std::make_shared<Arguments>();
  command.AddArgument("IN", arguments->input, "A diffusion scan (DICOM, NIfTI or NRRD), or tensors to denoise");
  command.AddArgument("OUTDIR", arguments->folder, "The folder for tensor, fa, md, ad, rd, v1, color_fa, s0 and mask");
  const Option table = command.AddOption("--grad", "FILE", arguments->table, "MRtrix's gradient table");
  command.AddOption("--bval", "FILE", arguments->bValues, "FSL's b-values (default: as recorded, or found by name)")
      .Excludes(table);
  command.AddOption("--bvec", "FILE", arguments->bVectors, "FSL's directions").Excludes(table);
  command
      .AddOption("--layout", "NAME", arguments->layout,
                 "The order and frame of the tensor and v1: nifti (the default), fsl or mrtrix")
      .OneOf(GetNames(TensorLayout::MRtrix));
  command
      .AddOption("--input-layout", "NAME", arguments->inputLayout, "The same, if IN has a tensor as six plain volumes")
      .OneOf(GetNames(TensorLayout::MRtrix));
  command.AddOption("--method", "NAME", arguments->method, "direct (the default) or fit-then-denoise")
      .OneOf(GetNames(TensorMethod::FitThenDenoise));
  command.AddFlag("--no-debias", arguments->keepsBias, "Leave out the Bregman step that gives contrast back");
  ModelArguments& model = arguments->report.model;
  model.regularizer.mayBeNone = true;
  model.regularizer.couplingHelp = "Of the entries: separate, frobenius, nuclear (the default for tgv) or spectral";
  model.noise.clear();
  model.hasGeneralData = false;
  model.previewHelp = "Show FA, MD and colour FA";
  AddModelOptions(command, model, {"rician", "gaussian"}, "The brain (default: found from the signals)");
  AddSeriesOption(command, arguments->files);
  command.AddFlag("--resample", arguments->files.resample,
                  "Interpolate across missing or unevenly spaced DICOM slices");
  AddOutputOptions(command, arguments->files);
  command.SetExamples({"hotv dti study/ maps/ --preview maps.png", "hotv dti dwi.nii.gz maps/ --layout fsl",
                       "hotv dti tensor.nii.gz clean/ --input-layout mrtrix --layout mrtrix"});
  command.SetAction([arguments] { Execute(*arguments); });
}

} // namespace hotv::app
