#include "Support/hotvModelRun.h"
#include "hotvInpaintingImageFilter.h"

namespace hotv::app
{
namespace
{

struct Arguments : RunArguments
{
  std::string holes;
};

void Inpaint(Arguments& arguments)
{
  arguments.model.ResolveGuide();
  arguments.files.keepsUneven = arguments.output.ends_with('/');
  const auto filter = InpaintingImageFilter<Image>::New();
  filter->SetRegularizer(arguments.model.MakeRegularizer());
  ModelRun run("inpaint", arguments);
  run.Do(*filter,
         [&]
         {
           const Image& image = run.OpenImage();
           if (!arguments.holes.empty())
             filter->SetHoleImage(run.OpenMask(arguments.holes, image));
           run.Record({{"holes", arguments.holes}});
           run.WriteImage({"Inpainting"});
         });
}

} // namespace

void DeclareInpaint(const Command& command)
{
  const auto arguments = std::make_shared<Arguments>();
  command.AddArgument("IN", arguments->input, InputHelp);
  command.AddArgument("OUT", arguments->output, OutputHelp);
  command.AddOption("--holes", "FILE", arguments->holes,
                    "Fill the voxels where this image is not zero. NaN and infinite voxels are always filled");
  arguments->model.noise = "none";
  AddGuideOptions(command, arguments->model);
  AddModelOptions(command, arguments->model, GetNames(NoiseType::None),
                  "Work only where this image is not zero; the rest passes through. For what to fill, see --holes");
  AddImageOptions(command, *arguments, "Fill");
  AddOutputOptions(command, arguments->files);
  command.SetExamples({"hotv inpaint t1.nii.gz filled.nii.gz --holes lesions.nii.gz",
                       "hotv inpaint photo.png clean.png --holes scratches.png --noise gaussian"});
  command.SetAction([arguments] { Inpaint(*arguments); });
}

} // namespace hotv::app
