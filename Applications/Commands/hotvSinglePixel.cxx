#include "Support/hotvMemoryArguments.h"
#include "Support/hotvModelRun.h"
#include "detail/hotvMeasurementFiles.h"
#include "detail/hotvMessages.h"
#include "hotvSinglePixelImageFilter.h"

namespace hotv::app
{
namespace
{

struct Arguments : RunArguments
{
  std::string patterns;
};

const Image* ReadPatterns(const Arguments& arguments, const Image& measurements, detail::RunFiles& files)
{
  Image* patterns = files.Open(arguments.patterns);
  const Grid grid = detail::GetGrid(*patterns);
  try
  {
    detail::GetPatternGrid(grid, detail::GetGrid(measurements).GetNumberOfVoxels());
  }
  catch (const Error& error)
  {
    detail::Refuse(arguments.patterns, detail::Text("does not suit ", arguments.input, ": ", error.what()));
  }
  MakeBudget(arguments.model.maxMemory, arguments.patterns).Require(3 * detail::CountBytes(*patterns));
  patterns->Update();
  return patterns;
}

void Reconstruct(Arguments& arguments)
{
  if (arguments.patterns.empty())
    throw UsageError("single-pixel needs --patterns FILE");
  const auto filter = SinglePixelImageFilter<Image, Image, Image>::New();
  filter->SetRegularizer(arguments.model.MakeRegularizer());
  ModelRun run("single-pixel", arguments);
  run.Record({{"patterns", arguments.patterns}});
  run.Do(*filter,
         [&]
         {
           filter->SetInput(detail::ReadMeasurements(run.GetFiles(), arguments.input));
           filter->SetPatterns(ReadPatterns(arguments, *filter->GetInput(), run.GetFiles()));
           run.WriteImage({"Reconstructing"});
         });
}

} // namespace

void DeclareSinglePixel(const Command& command)
{
  const auto arguments = std::make_shared<Arguments>();
  command.AddArgument("MEASUREMENTS", arguments->input,
                      "One number for each pattern: a .txt, .csv or .tsv file, or an image");
  command.AddArgument("OUT", arguments->output, OutputHelp);
  command.AddOption("--patterns", "FILE", arguments->patterns, "An image with one slice for each pattern (required)");
  arguments->model.noise = "none";
  AddModelOptions(command, arguments->model, {"gaussian", "poisson", "impulse", "bounded", "none"}, "");
  AddOutputOptions(command, arguments->files);
  command.SetExamples(
      {"hotv single-pixel counts.csv scene.png --patterns patterns.tif",
       "hotv single-pixel counts.csv scene.nii --patterns patterns.nii --noise gaussian --non-negative"});
  command.SetAction([arguments] { Reconstruct(*arguments); });
}

} // namespace hotv::app
