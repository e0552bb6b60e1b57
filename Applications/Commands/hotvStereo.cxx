#include "Support/hotvModelRun.h"
#include "hotvStereoImageFilter.h"

namespace hotv::app
{
namespace
{

struct Arguments : RunArguments
{
  std::string right;
  std::string occlusions;
  int lowest = 0;
  std::optional<int> highest;
};

void Estimate(Arguments& arguments)
{
  const ModelArguments& model = arguments.model;
  if (!arguments.highest || *arguments.highest <= arguments.lowest)
    throw UsageError("stereo needs a --max-disparity that is above the --min-disparity");
  model.regularizer.Make(model.weights);
  const auto filter = StereoImageFilter<Image, Image>::New();
  filter->SetMinimumDisparity(arguments.lowest);
  filter->SetMaximumDisparity(*arguments.highest);
  filter->SetOrder(model.regularizer.GetOrder(0));
  ModelRun::ImageOutput output{"Matching", filter->GetOrder() == 1 ? "Lifted TV" : "Lifted TGV2"};
  if (!arguments.occlusions.empty())
    output.further = {{arguments.occlusions, filter->GetOcclusionOutput()}};
  ModelRun run("stereo", arguments);
  run.Record({{"input_b", arguments.right},
              {"min_disparity", Index{arguments.lowest}},
              {"max_disparity", Index{*arguments.highest}},
              {"occlusions", arguments.occlusions}});
  run.Do(*filter,
         [&]
         {
           filter->SetInput(run.GetFiles().Open(arguments.input, arguments.files));
           filter->SetSecondInput(run.OpenSecondImage(arguments.right, *filter->GetInput()));
           run.WriteImage(output);
         });
}

} // namespace

void DeclareStereo(const Command& command)
{
  const auto arguments = std::make_shared<Arguments>();
  command.AddArgument("LEFT", arguments->input, "The left picture of a rectified pair");
  command.AddArgument("RIGHT", arguments->right, "The right one");
  command.AddArgument("OUT", arguments->output, "The disparity d with left(x) = right(x - d): any image file, or .pfm");
  command.AddOption("--max-disparity", "N", arguments->highest, "In pixels (required)");
  command.AddOption("--min-disparity", "N", arguments->lowest, "(default 0)");
  command.AddOption("--occlusions", "FILE", arguments->occlusions, "Also write 1 where the disparity was filled in");
  ModelArguments& model = arguments->model;
  command.AddOption("--regularizer,--regulariser", "NAME", model.regularizer.name, "tgv (the default) or tv")
      .OneOf({"tgv", "tv"});
  model.hasOwnRegularizer = true;
  model.hasGeneralData = model.hasSolver = false;
  model.previewHelp = "Show the disparity";
  AddModelOptions(command, model, {}, "");
  AddOutputOptions(command, arguments->files);
  command.SetExamples({"hotv stereo left.png right.png disparity.pfm --max-disparity 64 --preview disparity.png"});
  command.SetAction([arguments] { Estimate(*arguments); });
}

} // namespace hotv::app
