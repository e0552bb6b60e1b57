#include "hotvInpaintingImageFilter.h"
#include "hotvMask.h"
#include "hotvModelRun.h"

namespace hotv::app
{
namespace
{

struct Arguments
{
  ModelRun run;
  std::string holes;
};

void Inpaint(Arguments& arguments)
{
  arguments.run.report.model.ResolveGuide();
  ModelRun& run = arguments.run;
  const auto filter = InpaintingImageFilter<Image>::New();
  filter->SetRegularizer(run.report.model.MakeRegularizer());
  const auto holes = MaskFilter::New();
  run.openOthers = [&](Files& files, const Image& image) -> Index
  {
    if (arguments.holes.empty())
      return 0;
    filter->SetHoleImage(holes->GetOutput());
    return holes->Open(files, arguments.holes, image);
  };
  run.activity = "Inpainting";
  run.report.command = "inpaint";
  run.report.settings = {{"holes", arguments.holes}};
  run.Execute(*filter);
}

} // namespace

void DeclareInpaint(const Command& command)
{
  const auto arguments = std::make_shared<Arguments>();
  command.AddArgument("IN", arguments->run.input, InputHelp);
  command.AddArgument("OUT", arguments->run.output, OutputHelp);
  command.AddOption("--holes", "FILE", arguments->holes,
                    "Fill the voxels where this image is not zero. NaN and infinite voxels are always filled");
  arguments->run.report.model.noise = "none";
  AddGuideOptions(command, arguments->run.report.model);
  AddModelOptions(command, arguments->run.report.model, GetNames(NoiseType::None),
                  "Work only where this image is not zero; the rest passes through. For what to fill, see --holes");
  AddImageOptions(command, arguments->run, "Fill");
  AddOutputOptions(command, arguments->run.files);
  command.SetExamples({"hotv inpaint t1.nii.gz filled.nii.gz --holes lesions.nii.gz",
                       "hotv inpaint photo.png clean.png --holes scratches.png --noise gaussian"});
  command.SetAction([arguments] { Inpaint(*arguments); });
}

} // namespace hotv::app
