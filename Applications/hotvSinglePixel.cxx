#include "detail/hotvMessages.h"
#include "detail/hotvNumberTable.h"
#include "hotvMemoryBudget.h"
#include "hotvModelRun.h"
#include "hotvSinglePixelImageFilter.h"

namespace hotv::app
{
namespace
{

struct Arguments
{
  ModelRun run;
  std::string patterns;
};

/** One row of measurements, or one line for each with a column for each colour. */
Image::Pointer ReadMeasurements(Files& files, const std::string& name)
{
  const std::string extension = detail::ToLowerCase(std::filesystem::path(name).extension().string());
  if (extension != ".txt" && extension != ".csv" && extension != ".tsv")
    return files.Read(name);
  const detail::NumberTable table = detail::ReadNumberTable(name);
  files.Protect(name);
  const bool isRow = table.size() == 1;
  const auto image = Image::New();
  image->SetRegions(Image::SizeType{{isRow ? table[0].size() : table.size(), 1, 1, 1}});
  image->SetNumberOfComponentsPerPixel(isRow ? 1 : table[0].size());
  image->Allocate();
  float* next = image->GetBufferPointer();
  for (const std::vector<double>& row : table)
    next = std::ranges::transform(row, next, [](double value) { return static_cast<float>(value); }).out;
  return image;
}

void Reconstruct(Arguments& arguments)
{
  if (arguments.patterns.empty())
    throw UsageError("single-pixel needs --patterns FILE");
  ModelRun& run = arguments.run;
  const auto filter = SinglePixelImageFilter<Image, Image, Image>::New();
  filter->SetRegularizer(run.report.model.MakeRegularizer());
  run.openInput = [&](Files& files) { return ReadMeasurements(files, run.input); };
  run.openOthers = [&](Files& files, const Image& measurements)
  {
    Image* patterns = files.Open(arguments.patterns);
    const Grid grid = detail::GetGrid(*patterns);
    try
    {
      detail::GetPatternGrid(grid, detail::GetGrid(measurements).GetNumberOfVoxels());
    }
    catch (const Error& error)
    {
      detail::Refuse(arguments.patterns, detail::Text("does not suit ", run.input, ": ", error.what()));
    }
    MemoryBudget(run.report.model.maxMemory, arguments.patterns)
        .Require(3 * grid.GetNumberOfVoxels() * patterns->GetNumberOfComponentsPerPixel() * Index{sizeof(float)});
    patterns->Update();
    filter->SetPatterns(patterns);
    return 0;
  };
  run.inputIsImage = false;
  run.activity = "Reconstructing";
  run.report.command = "single-pixel";
  run.report.settings = {{"patterns", arguments.patterns}};
  run.Execute(*filter);
}

} // namespace

void DeclareSinglePixel(const Command& command)
{
  const auto arguments = std::make_shared<Arguments>();
  command.AddArgument("MEASUREMENTS", arguments->run.input,
                      "One number for each pattern: a .txt, .csv or .tsv file, or an image");
  command.AddArgument("OUT", arguments->run.output, OutputHelp);
  command.AddOption("--patterns", "FILE", arguments->patterns, "An image with one slice for each pattern (required)");
  arguments->run.report.model.noise = "none";
  AddModelOptions(command, arguments->run.report.model, {"gaussian", "poisson", "impulse", "bounded", "none"}, "");
  AddOutputOptions(command, arguments->run.files);
  command.SetExamples(
      {"hotv single-pixel counts.csv scene.png --patterns patterns.tif",
       "hotv single-pixel counts.csv scene.nii --patterns patterns.nii --noise gaussian --non-negative"});
  command.SetAction([arguments] { Reconstruct(*arguments); });
}

} // namespace hotv::app
