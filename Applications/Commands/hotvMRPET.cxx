#include "Support/hotvRawArguments.h"
#include "Support/hotvSinogramArguments.h"
#include "detail/hotvComplexOutput.h"
#include "detail/hotvSections.h"
#include "hotvMRPETImageFilter.h"

namespace hotv::app
{
namespace
{

using Filter = MRPETImageFilter<Image>;

struct Arguments : SinogramArguments
{
  RawArguments raw;
  std::string folder;
  PETCorrections corrections;
};

void Reconstruct(Arguments& arguments, Filter& filter, ModelRun& run)
{
  detail::RunFiles& io = run.GetFiles();
  arguments.corrections.Connect(filter, arguments, run);
  const detail::Geometry counts = detail::GetGeometry(*filter.GetInput());
  KSpaceInputs raw = arguments.raw.Open(io);
  raw.Connect(filter);
  filter.UpdateOutputInformation();

  std::vector<detail::Column> columns{{"pet", {}}, {"mr", {}}, {"mr_phase", {}}};
  const auto getValues = [](unsigned n) { return std::array{"", "magnitude", "phase"}[n]; };
  std::vector<Image::Pointer> images;
  ModelRun::Outputs outputs;
  for (unsigned n = 0; n < columns.size(); ++n)
    outputs.emplace_back(
        arguments.folder + columns[n].title + ".nii.gz",
        images.emplace_back(detail::MakeComplexOutput(*filter.GetOutput(n), raw.GetScan().crop, getValues(n))));
  run.Reserve(outputs, arguments.folder);
  const Index values =
      6 * detail::GetGeometry(*filter.GetOutput()).GetNumberOfPixels() + 5 * counts.GetNumberOfPixels();
  run.Plan(detail::WholeRun{values * Index{sizeof(float)} + raw.GetReadingBytes()}, "Reconstructing");
  filter.Update();
  const detail::Sections sections(detail::GetGeometry(*outputs[0].second));
  for (unsigned n = 0; n < columns.size(); ++n)
  {
    images[n]->SetMetaDataDictionary(
        detail::MakeComplexOutput(*filter.GetOutput(n), raw.GetScan().crop, getValues(n))->GetMetaDataDictionary());
    detail::CollectComplex(*filter.GetOutput(n), getValues(n), *images[n]);
    io.WriteImage(outputs[n].first, outputs[n].second);
    sections.Collect(*outputs[n].second, columns[n]);
  }
  run.Finish([&] { return sections.RenderInFull({columns[0], columns[1]}); });
}

void Execute(Arguments& arguments)
{
  RegularizerArguments& regularizer = arguments.model.regularizer;
  if (regularizer.name == "tgv" && regularizer.coupling.empty())
    regularizer.coupling = "nuclear";
  arguments.folder = ToFolderName(arguments.folder);
  arguments.raw.size = arguments.size;
  arguments.raw.Check();
  ModelRun run("mr-pet", arguments);
  run.Record({{"input", arguments.input},
              {"kspace", arguments.raw.samples},
              {"output", arguments.folder},
              {"sensitivities", arguments.raw.sensitivities},
              {"trajectory", arguments.raw.trajectory}});
  const auto filter = Filter::New();
  arguments.size.resize(std::min<std::size_t>(arguments.size.size(), 2));
  arguments.Configure(*filter, run, "");
  run.Do(*filter, [&] { Reconstruct(arguments, *filter, run); });
}

} // namespace

void DeclareMRPET(const Command& command)
{
  const auto arguments = std::make_shared<Arguments>();
  command.AddArgument("KSPACE", arguments->raw.samples, "One slice or volume, as for mri");
  command.AddArgument("COUNTS", arguments->input,
                      "As for pet, with the MR image's slices, and bins as wide as its voxels");
  command.AddArgument("OUTDIR", arguments->folder, "The folder for pet, mr and mr_phase");
  arguments->raw.AddOptions(command.InGroup("Scan"));
  arguments->corrections.AddOptions(command);
  arguments->AddOptions(command, {}, "(default: evenly from 0 to below 180)", "(default: the middle)");
  ModelArguments& model = arguments->model;
  model.noise = "poisson";
  model.regularizer.couplingHelp = "Of PET and MR: separate, frobenius, nuclear (the default for tgv) or spectral";
  AddModelOptions(command, model, {}, "");
  AddOutputOptions(command, arguments->files);
  command.SetExamples({"hotv mr-pet kspace.h5 counts.nii joint/ --attenuation a.nii --randoms r.nii --psf-fwhm 4.5"});
  command.SetAction([arguments] { Execute(*arguments); });
}

} // namespace hotv::app
