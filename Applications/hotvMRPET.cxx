#include "detail/hotvMessages.h"
#include "hotvComplexOutput.h"
#include "hotvMRPETImageFilter.h"
#include "hotvMemoryBudget.h"
#include "hotvRawInputs.h"
#include "hotvSections.h"
#include "hotvSinogramRun.h"

namespace hotv::app
{
namespace
{

using Filter = MRPETImageFilter<Image>;

struct Arguments
{
  RawArguments raw;
  std::string folder;
  PETCorrections corrections;
  SinogramRun run;
};

void Reconstruct(Arguments& arguments, Filter& filter, ModelJob& job, Files& io)
{
  SinogramRun& run = arguments.run;
  arguments.corrections.Connect(filter, run, io);
  const detail::Geometry counts = detail::GetGeometry(*filter.GetInput());
  RawInputs raw(arguments.raw, io);
  if (raw.scan.samples.slices > 1)
    detail::Refuse(arguments.raw.input, "has several slices, and mr-pet takes one slice or one volume");
  // A spacing of 1 is what a file has that records none.
  detail::Vector4& spacing = raw.scan.header.geometry.spacing;
  if (spacing == detail::Geometry().spacing)
    spacing = {counts.spacing[0], counts.spacing[0], counts.spacing[2], 1};
  for (const int a : {0, 2})
    if (counts.spacing[a] != 1 && counts.size[a] > 1 && std::abs(counts.spacing[a] / spacing[a] - 1) > 0.01)
      detail::Refuse(run.input,
                     detail::Text("has ", a == 0 ? "bins" : "planes", " of ", counts.spacing[a],
                                  " mm, and the MR image's voxels have ", spacing[a], "; rebin the sinograms"));
  if (!arguments.raw.trajectory.empty())
    filter.SetSliceSize({raw.size[0], raw.size[1]});
  filter.SetKSpaceImage(raw.Connect(raw.scan.samples, true));
  filter.SetCalibrationImage(raw.Connect(raw.scan.calibration, true));
  filter.SetSensitivityImage(raw.Connect(raw.sensitivities, true));
  filter.SetTrajectoryImage(raw.Connect(raw.scan.trajectory, true));
  filter.SetNoiseImage(raw.Connect(raw.scan.noise, true));
  filter.UpdateOutputInformation();

  std::vector<Column> columns{{"pet", {}}, {"mr", {}}, {"mr_phase", {}}};
  const auto getValues = [](unsigned n) { return std::array{"", "magnitude", "phase"}[n]; };
  std::vector<Image::Pointer> images;
  ModelJob::Outputs outputs;
  for (unsigned n = 0; n < columns.size(); ++n)
    outputs.emplace_back(arguments.folder + columns[n].title + ".nii.gz",
                         images.emplace_back(MakeComplexOutput(*filter.GetOutput(n), raw.scan.crop, getValues(n))));
  job.Reserve(outputs, arguments.folder);
  const Index values =
      6 * detail::GetGeometry(*filter.GetOutput()).GetNumberOfPixels() + 5 * counts.GetNumberOfPixels();
  MemoryBudget(run.report.model.maxMemory, run.input)
      .Require(values * Index{sizeof(float)} + raw.GetReadingBytes() + filter.ComputeLeastMemory());

  job.ShowProgress("Reconstructing");
  filter.Update();
  const Sections sections(detail::GetGeometry(*outputs[0].second));
  for (unsigned n = 0; n < columns.size(); ++n)
  {
    images[n]->SetMetaDataDictionary(
        MakeComplexOutput(*filter.GetOutput(n), raw.scan.crop, getValues(n))->GetMetaDataDictionary());
    CollectComplex(*filter.GetOutput(n), getValues(n), *images[n]);
    io.WriteImage(outputs[n].first, outputs[n].second);
    sections.Collect(*outputs[n].second, columns[n]);
  }
  job.Finish([&] { return sections.RenderInFull({columns[0], columns[1]}); });
}

void Execute(Arguments& arguments)
{
  SinogramRun& run = arguments.run;
  RegularizerArguments& regularizer = run.report.model.regularizer;
  if (regularizer.name == "tgv" && regularizer.coupling.empty())
    regularizer.coupling = "nuclear";
  if (arguments.folder.empty())
    throw UsageError("the name of an output is empty");
  arguments.folder += arguments.folder.ends_with('/') ? "" : "/";
  arguments.raw.size = run.size;
  arguments.raw.Check();
  run.report.command = "mr-pet";
  run.report.settings = {{"input", run.input},
                         {"kspace", arguments.raw.input},
                         {"output", arguments.folder},
                         {"sensitivities", arguments.raw.sensitivities},
                         {"trajectory", arguments.raw.trajectory}};
  const auto filter = Filter::New();
  run.size.resize(std::min<std::size_t>(run.size.size(), 2));
  run.Configure(*filter, "");
  ModelJob job(*filter, run.report, run.files, run.input);
  job.Do([&](Files& io) { Reconstruct(arguments, *filter, job, io); });
}

} // namespace

void DeclareMRPET(const Command& command)
{
  const auto arguments = std::make_shared<Arguments>();
  command.AddArgument("KSPACE", arguments->raw.input, "One slice or volume, as for mri");
  command.AddArgument("COUNTS", arguments->run.input,
                      "As for pet, with the MR image's slices, and bins as wide as its voxels");
  command.AddArgument("OUTDIR", arguments->folder, "The folder for pet, mr and mr_phase");
  arguments->raw.AddOptions(command.InGroup("Scan"));
  arguments->corrections.AddOptions(command);
  arguments->run.AddOptions(command, {}, "(default: evenly from 0 to below 180)", "(default: the middle)");
  ModelArguments& model = arguments->run.report.model;
  model.noise = "poisson";
  model.regularizer.couplingHelp = "Of PET and MR: separate, frobenius, nuclear (the default for tgv) or spectral";
  AddModelOptions(command, model, {}, "");
  AddOutputOptions(command, arguments->run.files);
  command.SetExamples({"hotv mr-pet kspace.h5 counts.nii joint/ --attenuation a.nii --randoms r.nii --psf-fwhm 4.5"});
  command.SetAction([arguments] { Execute(*arguments); });
}

} // namespace hotv::app
