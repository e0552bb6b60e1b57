#include "hotvModelRun.h"

#include "detail/hotvImageBridge.h"
#include "detail/hotvMessages.h"
#include "hotvMemoryBudget.h"
#include "hotvNonFiniteCounter.h"
#include "hotvPreview.h"

namespace hotv::app
{
namespace
{

using detail::Text;

/** The automatic choices hold a sample, and solve a small problem that takes at least this much. */
constexpr Index SampleBytes = Index{12} << 20;
constexpr Index SearchBytes = Index{12} << 20;

void SetAxisRoles(ModelRun::Filter& filter, const ModelRun& run)
{
  filter.SetAxisRole(2, run.files.sliceWise ? AxisRole::Separate : AxisRole::Space);
  filter.SetAxisRole(3, FromName(run.fourthAxis, AxisRole::Separate, AxisRole::Separate));
  if (const auto time = run.report.model.regularizer.GetTimeAxis())
  {
    if (*time == 3 ? !run.fourthAxis.empty() && run.fourthAxis != "time" : *time == 2 && run.files.sliceWise)
      throw UsageError(Text("axis ", *time + 1, " is time to ictgv, so it can take no other role"));
    filter.SetAxisRole(*time, AxisRole::Time);
  }
}

void CheckRegularizerSuits(const ModelRun& run, const Image& image)
{
  const RegularizerArguments& regularizer = run.report.model.regularizer;
  if (const auto time = regularizer.GetTimeAxis(); time && image.GetLargestPossibleRegion().GetSize(*time) == 1)
    detail::Refuse(run.input,
                   Text("has no frames along axis ", *time + 1, ", which ictgv takes as time; see --time-axis"));
  if (regularizer.IsForTensors() && run.fourthAxis == "channels")
    detail::Refuse(run.input, "has volumes, whose order as entries of a tensor is not known; td and tensor-tgv take "
                              "images of tensor or vector pixels");
}

/** Makes the filter's automatic choices, and then shares out the memory. Returns the number of slabs. */
unsigned FitIntoMemory(ModelRun::Filter& filter, Image& image, const ModelRun& run, Index otherBytesPerVoxel,
                       bool outputStreams)
{
  const MemoryBudget budget(run.report.model.maxMemory, run.input);
  StreamingNeeds needs = GetStreamingNeeds(image, outputStreams && run.furtherOutputs.empty() && run.inputIsImage);
  const Coordinates inputSize = std::exchange(needs.size, detail::GetGeometry(*filter.GetOutput()).size);
  needs.maskBytesPerVoxel = otherBytesPerVoxel + std::ssize(run.furtherOutputs) * needs.bytesPerVoxel;
  needs.wholeFourthAxis = filter.GetAxisRole(3) == AxisRole::Channels;

  const Index slice = inputSize[0] * inputSize[1] * (needs.bytesPerVoxel + otherBytesPerVoxel);
  const Index sampled = slice * std::min(inputSize[2], run.planningSlices) *
                        (filter.GetAxisRole(3) == AxisRole::Separate ? 1 : inputSize[3]);
  budget.Require(std::max(needs.GetLeastBytes(), sampled) + SampleBytes + SearchBytes);
  // An input that leaves room is read once, and not again after it has been sampled.
  const bool isHeld = needs.GetBufferBytes(1) <= (budget.GetLeft() - SampleBytes - SearchBytes) / 3;
  if (isHeld && image.GetSource())
    image.GetSource()->UpdateLargestPossibleRegion();
  const Index held = isHeld || !needs.inputStreams ? slice * inputSize[2] * inputSize[3] : sampled;
  filter.SetMaximumPlanningMemory(std::max(SearchBytes, budget.GetLeft() - SampleBytes - held));

  const Image::SizeType halo = filter.ComputeHalo();
  for (unsigned a = 0; a < Image::ImageDimension; ++a)
    needs.halo[a] = static_cast<Index>(halo[a]) * needs.size[a] / inputSize[a];
  needs.solverBytes = filter.ComputeLeastMemory();
  const StreamingPlan plan = budget.Plan(needs);
  filter.SetMaximumMemory(plan.solverBytes);
  return plan.divisions;
}

void Solve(ModelRun& run, ModelRun::Filter& filter, ModelJob& job, Files& io)
{
  const Image::Pointer image = run.openInput ? run.openInput(io) : Image::Pointer(io.Open(run.input, run.files));
  if (run.inputIsImage)
    CheckRegularizerSuits(run, *image);
  filter.SetInput(image);
  Index otherBytes = run.openOthers ? run.openOthers(io, *image) : 0;
  otherBytes += job.OpenCompanions(*image);
  filter.UpdateOutputInformation();
  Image& result = *filter.GetOutput();

  if (run.isDry)
    return job.ReportPlan();

  ModelJob::Outputs outputs = run.furtherOutputs;
  outputs.emplace(outputs.begin(), run.output, &result);
  const bool outputStreams = job.Reserve(outputs, run.folder);
  Preview preview(result, run.inputIsImage);
  std::optional<Canvas> ownPreview;
  if (!run.report.model.preview.empty() && run.drawPreview)
    filter.AddObserver(itk::EndEvent(), [&](const itk::EventObject&) { ownPreview = run.drawPreview(result); });
  else if (!run.report.model.preview.empty())
    filter.AddObserver(itk::EndEvent(),
                       [&](const itk::EventObject&) { preview.Collect(run.inputIsImage ? *image : result, result); });

  job.GetProgressBar().Show("Measuring the noise");
  const unsigned divisions = FitIntoMemory(filter, *image, run, otherBytes, outputStreams);
  job.ShowProgress(run.activity);
  NonFiniteCounter nonFinite;
  filter.AddObserver(itk::EndEvent(), [&](const itk::EventObject&) { nonFinite.Collect(result); });
  if (!run.furtherOutputs.empty())
    filter.UpdateLargestPossibleRegion();
  io.WriteImage(run.output, &result, divisions);
  for (const auto& [name, further] : run.furtherOutputs)
    io.WriteImage(name, further);
  result.ReleaseData();
  job.GetProgressBar().Erase();

  run.report.nonFinite = nonFinite.GetTotal();
  if (run.report.nonFinite > 0)
    Warn(detail::AboutFile(
        run.input, Text("has ", run.report.nonFinite, " NaN or infinite values, which are left out and written back")));
  job.Finish([&] { return ownPreview ? *ownPreview : preview.Render(); }, run.method);
}

} // namespace

void ModelRun::Execute(Filter& filter)
{
  ModelJob job(filter, report, files, input);
  if (inputIsImage)
    SetAxisRoles(filter, *this);
  decltype(report.settings) shared{{"input", input},
                                   {"output", folder.empty() || !output.starts_with(folder) ? output : folder}};
  if (inputIsImage)
    shared.insert(shared.end(), {{"series", files.series},
                                 {"fourth_axis", Text(filter.GetAxisRole(3))},
                                 {"slice_wise", files.sliceWise},
                                 {"resample", files.resample}});
  report.settings.insert(report.settings.begin(), shared.begin(), shared.end());
  job.Do([&](Files& io) { Solve(*this, filter, job, io); });
}

Option AddImageOptions(const Command& command, ModelRun& run, const std::string& verb)
{
  command
      .AddOption("--fourth-axis", "ROLE", run.fourthAxis,
                 "The volumes of a 4D image are separate (the default), channels that share their edges, or time")
      .OneOf({"separate", "channels", "time"});
  AddStackOptions(command, run.files, verb + " each slice by itself: for thick, missing or uneven slices");
  return AddSeriesOption(command, run.files);
}

Option AddDryRunOption(const Command& command, ModelRun& run)
{
  return command.AddFlag("--dry-run", run.isDry, "Make and report the automatic choices, and write no image");
}

} // namespace hotv::app
