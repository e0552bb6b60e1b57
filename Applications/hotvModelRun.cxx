#include "hotvModelRun.h"

#include "detail/hotvMessages.h"
#include "hotvMask.h"
#include "hotvMemory.h"
#include "hotvMemoryBudget.h"
#include "hotvPreview.h"
#include "hotvProgressBar.h"

#include <iomanip>
#include <map>

namespace hotv::app
{
namespace
{

using Filter = ModelImageFilter<Image>;
using detail::Text;

/** The automatic choices hold a sample and solve a small problem, and read slabs of up to this many slices. */
constexpr Index PlanningBytes = Index{24} << 20;
constexpr Index PlanningSlices = 24;

/** Counts the values that are not finite. A slice that is computed again counts once. */
class NonFiniteCounter
{
public:
  void Collect(const Image& image)
  {
    const Box box = detail::ToBox(image.GetRequestedRegion(), image.GetLargestPossibleRegion());
    const detail::PixelBuffer<const float> pixels(image);
    ForEachVoxel({1, 1, box.size[2], box.size[3]},
                 [&](const Coordinates& at)
                 {
                   const float* slice = pixels.At(Add(box.start, at));
                   m_Slices[Add(box.start, at)] =
                       std::count_if(slice, slice + box.size[0] * box.size[1] * pixels.components,
                                     [](float value) { return !std::isfinite(value); });
                 });
  }

  Index GetTotal() const
  {
    Index total = 0;
    for (const auto& slice : m_Slices)
      total += slice.second;
    return total;
  }

private:
  std::map<Coordinates, Index> m_Slices;
};

/** Makes the filter's automatic choices, and then shares out the memory. Returns the number of slabs. */
unsigned FitIntoMemory(Filter& filter, Image& image, const Image* mask, const MemoryBudget& budget, bool outputStreams)
{
  StreamingNeeds needs = GetStreamingNeeds(image, outputStreams);
  needs.maskBytesPerVoxel = mask != nullptr ? mask->GetNumberOfComponentsPerPixel() * Index{sizeof(float)} + 1 : 0;
  needs.wholeFourthAxis = filter.GetAxisRole(3) == AxisRole::Channels;

  const Index slice = needs.size[0] * needs.size[1] * (needs.bytesPerVoxel + needs.maskBytesPerVoxel);
  const Index sampled =
      std::min(needs.size[2], PlanningSlices) * (filter.GetAxisRole(3) == AxisRole::Separate ? 1 : needs.size[3]);
  budget.Require(std::max(needs.GetLeastBytes(), sampled * slice) + PlanningBytes);
  // An input that leaves room is read once, and not again after it has been sampled.
  if (needs.GetBufferBytes(1) <= (budget.GetLeft() - PlanningBytes) / 3)
    image.GetSource()->UpdateLargestPossibleRegion();

  const Image::SizeType halo = filter.ComputeHalo();
  std::copy(halo.begin(), halo.end(), needs.halo.begin());
  needs.solverBytes = filter.ComputeLeastMemory();
  const StreamingPlan plan = budget.Plan(needs);
  filter.SetMaximumMemory(plan.solverBytes);
  return plan.divisions;
}

} // namespace

void ModelRun::Execute(Filter& filter)
{
  const detail::Stopwatch stopwatch;
  const ModelArguments& model = report.model;
  if (!model.maxMemory.empty())
    ParseMemorySize(model.maxMemory); // a wrong call is reported before any file is looked at

  Files io(files.force);
  Image* image = io.Open(input, files);
  const auto masker = MaskFilter::New();
  Image::Pointer mask;
  if (!model.mask.empty())
  {
    mask = io.OpenOnGridOf(model.mask, *image);
    if (!CanStream(*mask))
      mask->Update();
    masker->SetInput(mask);
    filter.SetMaskImage(masker->GetOutput());
    // The grids have just been compared in space, and more leniently than ITK would.
    filter.SetCoordinateTolerance(std::numeric_limits<float>::max());
    filter.SetDirectionTolerance(std::numeric_limits<float>::max());
  }
  // A report may lie in an output folder, or take the name of an output file's side-car.
  const bool reportsFirst = !output.ends_with('/');
  if (!model.report.empty() && reportsFirst)
    io.ReserveFile(model.report);
  const bool outputStreams = io.ReserveImage(output, image);
  if (!model.report.empty() && !reportsFirst)
    io.ReserveFile(model.report);
  std::optional<Preview> preview;
  if (!model.preview.empty())
  {
    io.ReservePreview(model.preview);
    preview.emplace(*image);
    filter.AddObserver(itk::EndEvent(),
                       [&](const itk::EventObject&) { preview->Collect(*image, *filter.GetOutput()); });
  }

  report.threads = std::min(model.threads.value_or(detail::ResolveThreads(0)), detail::ResolveThreads(0));
  filter.SetInput(image);
  filter.SetTolerance(model.tolerance);
  filter.SetMaximumNumberOfIterations(model.maxIterations);
  filter.SetNumberOfWorkUnits(report.threads);
  filter.ReleaseDataBeforeUpdateFlagOn(); // or a buffer that grows is held twice for a moment

  ProgressBar bar(files.quiet);
  bar.Show("Measuring the noise");
  const unsigned divisions = FitIntoMemory(filter, *image, mask, MemoryBudget(model.maxMemory, input), outputStreams);
  const auto voxels = static_cast<double>(image->GetLargestPossibleRegion().GetNumberOfPixels());
  double done = 0;
  const auto getShare = [&]
  { return static_cast<double>(filter.GetOutput()->GetRequestedRegion().GetNumberOfPixels()) / voxels; };
  filter.AddObserver(itk::ProgressEvent(),
                     [&](const itk::EventObject&) { bar.Show(activity, done + filter.GetProgress() * getShare()); });
  filter.AddObserver(itk::EndEvent(), [&](const itk::EventObject&) { done += getShare(); });
  NonFiniteCounter nonFinite;
  filter.AddObserver(itk::EndEvent(), [&](const itk::EventObject&) { nonFinite.Collect(*filter.GetOutput()); });
  io.WriteImage(output, filter.GetOutput(), divisions);
  filter.RemoveAllObservers();
  filter.GetOutput()->ReleaseData();
  bar.Erase();

  report.summary = filter.GetSummary();
  report.nonFinite = nonFinite.GetTotal();
  if (report.nonFinite > 0)
    Warn(detail::AboutFile(
        input, Text("has ", report.nonFinite, " NaN or infinite values, which are left out and written back")));
  if (report.summary.stopReason == StopReason::IterationLimit && model.tolerance > 0)
    Warn(detail::AboutFile(input, Text(std::setprecision(2), "stopped at the limit of ", model.maxIterations,
                                       " iterations, about ", report.summary.distance,
                                       " noise levels from the minimiser; raise --max-iterations")));
  if (preview)
    io.WritePreview(model.preview, *preview);
  report.seconds = stopwatch.GetSeconds();
  if (!model.report.empty())
    io.WriteText(model.report, report.ToJSON());
  if (!files.quiet)
    std::cout << "Wrote " << output << ": " << Describe(*image) << '\n'
              << model.MakeRegularizer()->GetName() << ": " << report.summary
              << Text(std::fixed, std::setprecision(1), " (", report.seconds, " s)\n");
}

} // namespace hotv::app
