#include "Support/hotvModelRun.h"
#include "detail/hotvColorColumns.h"
#include "detail/hotvMessages.h"
#include "hotvOpticalFlowImageFilter.h"

namespace hotv::app
{
namespace
{

struct Arguments : RunArguments
{
  std::string second;
  std::string secondSeries;
  std::string match = "census";
  int warps = FlowOptions().warps;
  bool inVoxels = false;
};

void Estimate(Arguments& arguments)
{
  const RegularizerArguments& regularizer = arguments.model.regularizer;
  if (regularizer.GetTimeAxis() || regularizer.rank.value_or(regularizer.IsForTensors() ? 2 : 1) != 1)
    throw UsageError("a flow has no time axis, and is a tensor of --rank 1");
  if (arguments.output.ends_with('/') || detail::ToLowerCase(arguments.output).ends_with(".png"))
    throw UsageError("a flow goes into a .nii, .nii.gz, .nrrd, .mha or .flo file; for a picture of it, see --preview");
  const auto filter = OpticalFlowImageFilter<Image, Image>::New();
  filter->SetRegularizer(arguments.model.MakeRegularizer());
  filter->SetMatchTerm(FromName(arguments.match, MatchTerm::Intensity, MatchTerm::Census));
  filter->SetNumberOfWarps(arguments.warps);
  filter->SetInVoxels(arguments.inVoxels || detail::ToLowerCase(arguments.output).ends_with(".flo"));
  ModelRun run("flow", arguments);
  run.Record({{"series", arguments.files.series},
              {"input_b", arguments.second},
              {"series_b", arguments.secondSeries},
              {"match", arguments.match},
              {"warps", Index{arguments.warps}},
              {"in_voxels", filter->GetInVoxels()}});
  run.Do(*filter,
         [&]
         {
           filter->SetInput(run.GetFiles().Open(arguments.input, arguments.files));
           filter->SetSecondInput(run.OpenSecondImage(arguments.second, *filter->GetInput(), {arguments.secondSeries}));
           run.WriteImage({.activity = "Matching", .drawPreview = detail::DrawFlow});
         });
}

} // namespace

void DeclareFlow(const Command& command)
{
  const auto arguments = std::make_shared<Arguments>();
  command.AddArgument("FIRST", arguments->input, "A picture or a volume: the fixed image");
  command.AddArgument("SECOND", arguments->second, "The moving image, on the same grid");
  command.AddArgument("OUT", arguments->output,
                      "The displacement v with first(x) = second(x + v): an image file, or .flo");
  command
      .AddOption("--match", "TERM", arguments->match,
                 "census (the default), which bears a change of brightness, or intensity")
      .OneOf(GetNames(MatchTerm::Intensity));
  command.AddOption("--warps", "N", arguments->warps, "Linearisations at each scale (default 8)").Between(1, 1000);
  command.AddFlag("--in-voxels", arguments->inVoxels,
                  "Along the grid's axes, as .flo always is, and not in physical space");
  ModelArguments& model = arguments->model;
  model.regularizer.name = "image-driven-tgv";
  model.regularizer.mayBeGuided = true;
  model.hasGeneralData = model.hasSolver = false;
  model.previewHelp = "Show the flow by a colour wheel";
  AddModelOptions(command, model, {}, "");
  AddSeriesOption(command, arguments->files);
  command.AddOption("--series-b", "SELECTOR", arguments->secondSeries, "The same for SECOND");
  AddOutputOptions(command, arguments->files);
  command.SetExamples({"hotv flow frame10.png frame11.png flow.flo --preview flow.png",
                       "hotv flow inhale/ exhale/ field.nii.gz --regularizer tgv"});
  command.SetAction([arguments] { Estimate(*arguments); });
}

} // namespace hotv::app
