#include "detail/hotvImageBridge.h"
#include "detail/hotvMessages.h"
#include "detail/hotvStatistics.h"
#include "hotvModelRun.h"
#include "hotvOpticalFlowImageFilter.h"
#include "hotvSections.h"
#include "hotvSlabWriter.h"

#include <complex>
#include <iomanip>

namespace hotv::app
{
namespace
{

struct Arguments
{
  ModelRun run;
  std::string second;
  std::string secondSeries;
  std::string match = "census";
  int warps = FlowOptions().warps;
  bool inVoxels = false;
};

/** The direction is the hue, and a length of one saturates it. */
Column Paint(const std::string& title, const Image& like, const Sections& sections,
             const std::function<std::complex<float>(Index)>& getVector)
{
  const Image::Pointer colors = MakeLike(like, 3);
  colors->SetRegions(colors->GetLargestPossibleRegion());
  colors->Allocate();
  for (Index i = 0; i < detail::GetGeometry(like).GetNumberOfPixels(); ++i)
    for (int c = 0; c < 3; ++c)
    {
      const float sixths =
          std::remainder(3 * std::arg(getVector(i)) / std::numbers::pi_v<float> - 2 * static_cast<float>(c), 6.0F);
      colors->GetBufferPointer()[3 * i + c] =
          1 - std::min(1.0F, std::abs(getVector(i))) * std::clamp(std::abs(sixths) - 1, 0.0F, 1.0F);
    }
  Column column{title, {0, 1}, 3};
  sections.Collect(*colors, column);
  return column;
}

Canvas DrawFlow(const Image& flow)
{
  const detail::Geometry grid = detail::GetGeometry(flow);
  const auto getVector = [values = flow.GetBufferPointer(), components = flow.GetNumberOfComponentsPerPixel()](Index i)
  { return std::complex(values[i * components], values[i * components + 1]); };
  const auto getLength = [&](Index i) { return std::abs(getVector(i)); };
  const float longest =
      std::max(1e-9F, detail::GetQuantile(detail::SampleValues(
                                              grid.GetNumberOfPixels(), [](Index) { return true; }, getLength),
                                          0.99));
  const auto getWheel = [&](Index i)
  {
    const Coordinates at = Grid{grid.size}.ToCoordinates(i);
    const std::complex offset = std::complex<float>(static_cast<float>(2 * at[0] - grid.size[0]),
                                                    static_cast<float>(2 * at[1] - grid.size[1])) /
                                static_cast<float>(std::min(grid.size[0], grid.size[1]));
    return std::abs(offset) <= 1 ? offset : 0;
  };
  const Sections sections(grid);
  Column legend = Paint(detail::Text(std::setprecision(3), "rim ", longest), flow, sections, getWheel);
  Column result = Paint("flow", flow, sections, [&](Index i) { return getVector(i) / longest; });
  legend.statesWindow = result.statesWindow = false;
  return sections.Render({result, legend});
}

void Estimate(Arguments& arguments)
{
  ModelRun& run = arguments.run;
  const RegularizerArguments& regularizer = run.report.model.regularizer;
  if (regularizer.GetTimeAxis() || regularizer.rank.value_or(regularizer.IsForTensors() ? 2 : 1) != 1)
    throw UsageError("a flow has no time axis, and is a tensor of --rank 1");
  if (run.output.ends_with('/') || detail::ToLowerCase(run.output).ends_with(".png"))
    throw UsageError("a flow goes into a .nii, .nii.gz, .nrrd, .mha or .flo file; for a picture of it, see --preview");
  const auto filter = OpticalFlowImageFilter<Image, Image>::New();
  filter->SetRegularizer(run.report.model.MakeRegularizer());
  filter->SetMatchTerm(FromName(arguments.match, MatchTerm::Intensity, MatchTerm::Census));
  filter->SetNumberOfWarps(arguments.warps);
  filter->SetInVoxels(arguments.inVoxels || detail::ToLowerCase(run.output).ends_with(".flo"));
  run.openOthers = [&](Files& files, const Image& first)
  {
    FileOptions options;
    options.series = arguments.secondSeries;
    filter->SetSecondInput(files.OpenOnGridOf(arguments.second, first, options));
    return 2 * first.GetNumberOfComponentsPerPixel() * Index{sizeof(float)};
  };
  run.inputIsImage = false;
  run.drawPreview = DrawFlow;
  run.activity = "Matching";
  run.report.command = "flow";
  run.report.settings = {{"series", run.files.series},         {"input_b", arguments.second},
                         {"series_b", arguments.secondSeries}, {"match", arguments.match},
                         {"warps", Index{arguments.warps}},    {"in_voxels", filter->GetInVoxels()}};
  run.Execute(*filter);
}

} // namespace

void DeclareFlow(const Command& command)
{
  const auto arguments = std::make_shared<Arguments>();
  command.AddArgument("FIRST", arguments->run.input, "A picture or a volume: the fixed image");
  command.AddArgument("SECOND", arguments->second, "The moving image, on the same grid");
  command.AddArgument("OUT", arguments->run.output,
                      "The displacement v with first(x) = second(x + v): an image file, or .flo");
  command
      .AddOption("--match", "TERM", arguments->match,
                 "census (the default), which bears a change of brightness, or intensity")
      .OneOf(GetNames(MatchTerm::Intensity));
  command.AddOption("--warps", "N", arguments->warps, "Linearisations at each scale (default 8)").Between(1, 1000);
  command.AddFlag("--in-voxels", arguments->inVoxels,
                  "Along the grid's axes, as .flo always is, and not in physical space");
  ModelArguments& model = arguments->run.report.model;
  model.regularizer.name = "image-driven-tgv";
  model.regularizer.mayBeGuided = true;
  model.hasGeneralData = model.hasSolver = false;
  model.previewHelp = "Show the flow by a colour wheel";
  AddModelOptions(command, model, {}, "");
  AddSeriesOption(command, arguments->run.files);
  command.AddOption("--series-b", "SELECTOR", arguments->secondSeries, "The same for SECOND");
  AddOutputOptions(command, arguments->run.files);
  command.SetExamples({"hotv flow frame10.png frame11.png flow.flo --preview flow.png",
                       "hotv flow inhale/ exhale/ field.nii.gz --regularizer tgv"});
  command.SetAction([arguments] { Estimate(*arguments); });
}

} // namespace hotv::app
