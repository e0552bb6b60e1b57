#include "hotvModelRun.h"

#include "detail/hotvImageBridge.h"
#include "detail/hotvMessages.h"
#include "hotvMask.h"
#include "hotvMemory.h"
#include "hotvMemoryBudget.h"
#include "hotvNonFiniteCounter.h"
#include "hotvPreview.h"
#include "hotvProgressBar.h"

#include <iomanip>

namespace hotv::app
{
namespace
{

using detail::Text;

/** The automatic choices hold a sample, and solve a small problem that takes at least this much. */
constexpr Index SampleBytes = Index{12} << 20;
constexpr Index SearchBytes = Index{12} << 20;

void Configure(ModelRun::Filter& filter, const ModelRun& run)
{
  const ModelArguments& model = run.report.model;
  const ModelOptions options = model.MakeOptions();
  filter.SetWeights(options.weights);
  filter.SetStrength(options.strength);
  filter.SetNoiseLevel(options.noiseLevel.value_or(0));
  filter.SetNoiseType(options.noise.value_or(NoiseType::Gaussian));
  filter.SetLowerBound(options.lowerBound);
  filter.SetUpperBound(options.upperBound);
  filter.SetTolerance(options.solver.tolerance);
  filter.SetMaximumNumberOfIterations(options.solver.maximumIterations);
  filter.SetAlgorithm(options.solver.algorithm);
  filter.SetPreconditioner(options.solver.preconditioner);
  filter.SetNumberOfWorkUnits(run.report.threads);
  filter.ReleaseDataBeforeUpdateFlagOn(); // or a buffer that grows is held twice for a moment
  // Files::OpenOnGridOf compares grids in space, and more leniently than ITK would.
  filter.SetCoordinateTolerance(std::numeric_limits<float>::max());
  filter.SetDirectionTolerance(std::numeric_limits<float>::max());
  if (!run.inputIsImage)
    return;

  filter.SetAxisRole(2, run.files.sliceWise ? AxisRole::Separate : AxisRole::Space);
  filter.SetAxisRole(3, FromName(run.fourthAxis, AxisRole::Separate, AxisRole::Separate));
  if (const auto time = model.regularizer.GetTimeAxis())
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

void Solve(ModelRun& run, ModelRun::Filter& filter)
{
  const detail::Stopwatch stopwatch;
  Report& report = run.report;
  const ModelArguments& model = report.model;
  Files io(run.files.force);
  const Image::Pointer image = run.openInput ? run.openInput(io) : Image::Pointer(io.Open(run.input, run.files));
  if (run.inputIsImage)
    CheckRegularizerSuits(run, *image);
  filter.SetInput(image);
  Index otherBytes = run.openOthers ? run.openOthers(io, *image) : 0;
  const auto masker = MaskFilter::New();
  if (!model.mask.empty())
  {
    otherBytes += masker->Open(io, model.mask, *image);
    filter.SetMaskImage(masker->GetOutput());
  }
  const auto weigher = DataWeightFilter::New();
  if (!model.dataWeights.empty())
  {
    otherBytes += weigher->Open(io, model.dataWeights, *image);
    filter.SetDataWeightImage(weigher->GetOutput());
  }
  filter.UpdateOutputInformation();
  const Image& result = *filter.GetOutput();

  // A report may lie in an output folder, or take the name of an output file's side-car.
  const OutputFolder folder(run.folder);
  const bool reportsFirst = !run.output.ends_with('/');
  if (!model.report.empty() && reportsFirst)
    io.ReserveFile(model.report);
  const bool outputStreams = io.ReserveImage(run.output, &result);
  for (const auto& [name, further] : run.furtherOutputs)
    io.ReserveImage(name, further);
  if (!model.report.empty() && !reportsFirst)
    io.ReserveFile(model.report);
  std::optional<Preview> preview;
  if (!model.preview.empty())
  {
    io.ReservePreview(model.preview);
    preview.emplace(result, run.inputIsImage);
    filter.AddObserver(itk::EndEvent(),
                       [&](const itk::EventObject&) { preview->Collect(run.inputIsImage ? *image : result, result); });
  }

  ProgressBar bar(run.files.quiet);
  bar.Show("Measuring the noise");
  const unsigned divisions = FitIntoMemory(filter, *image, run, otherBytes, outputStreams);
  const auto voxels = static_cast<double>(result.GetLargestPossibleRegion().GetNumberOfPixels());
  double done = 0;
  const auto getShare = [&] { return static_cast<double>(result.GetRequestedRegion().GetNumberOfPixels()) / voxels; };
  filter.AddObserver(itk::ProgressEvent(), [&](const itk::EventObject&)
                     { bar.Show(run.activity, done + filter.GetProgress() * getShare()); });
  filter.AddObserver(itk::EndEvent(), [&](const itk::EventObject&) { done += getShare(); });
  NonFiniteCounter nonFinite;
  filter.AddObserver(itk::EndEvent(), [&](const itk::EventObject&) { nonFinite.Collect(result); });
  if (!run.furtherOutputs.empty())
    filter.UpdateLargestPossibleRegion();
  io.WriteImage(run.output, &result, divisions);
  for (const auto& [name, further] : run.furtherOutputs)
    io.WriteImage(name, further);
  filter.RemoveAllObservers();
  filter.GetOutput()->ReleaseData();
  bar.Erase();

  report.summary = filter.GetSummary();
  report.nonFinite = nonFinite.GetTotal();
  if (report.nonFinite > 0)
    Warn(detail::AboutFile(
        run.input, Text("has ", report.nonFinite, " NaN or infinite values, which are left out and written back")));
  if (report.summary.stopReason == StopReason::IterationLimit && model.tolerance > 0)
    Warn(detail::AboutFile(run.input, Text(std::setprecision(2), "stopped at the limit of ", model.maxIterations,
                                           " iterations, about ", report.summary.distance,
                                           " noise levels from the minimiser; raise --max-iterations")));
  if (preview)
    io.WritePreview(model.preview, *preview);
  report.seconds = stopwatch.GetSeconds();
  if (!model.report.empty())
    io.WriteText(model.report, report.ToJSON());
  if (run.files.quiet)
    return;
  std::cout << "Wrote " << run.output;
  for (const auto& further : run.furtherOutputs)
    std::cout << ", " << further.first;
  const RegularizerPointer regularizer = model.MakeRegularizer();
  std::cout << ": " << Describe(result) << '\n'
            << (regularizer ? regularizer->GetName() : "joint TGV2") << ": " << report.summary
            << Text(std::fixed, std::setprecision(1), " (", report.seconds, " s)\n");
}

} // namespace

void ModelRun::Execute(Filter& filter)
{
  // A wrong call is reported before any file is looked at.
  if (!report.model.maxMemory.empty())
    ParseMemorySize(report.model.maxMemory);
  report.threads = std::min(report.model.threads.value_or(detail::ResolveThreads(0)), detail::ResolveThreads(0));
  Configure(filter, *this);
  decltype(report.settings) shared{{"input", input},
                                   {"output", folder.empty() || !output.starts_with(folder) ? output : folder}};
  if (inputIsImage)
    shared.insert(shared.end(), {{"series", files.series},
                                 {"fourth_axis", Text(filter.GetAxisRole(3))},
                                 {"slice_wise", files.sliceWise},
                                 {"resample", files.resample}});
  report.settings.insert(report.settings.begin(), shared.begin(), shared.end());
  try
  {
    Solve(*this, filter);
  }
  catch (const detail::ModelException& error)
  {
    detail::Refuse(input, error.GetDescription());
  }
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

} // namespace hotv::app
