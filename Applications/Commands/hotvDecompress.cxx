#include "Support/hotvMemoryArguments.h"
#include "Support/hotvModelRun.h"
#include "detail/hotvDecompressingWriter.h"
#include "detail/hotvMessages.h"
#include "detail/hotvPreview.h"

#include <iomanip>
#include <iostream>

namespace hotv::app
{
namespace
{

using detail::Text;

struct Arguments : RunArguments
{
  std::string modelName = "likely";
  std::optional<int> page;
};

DecompressionOptions MakeOptions(Arguments& arguments)
{
  const ModelArguments& model = arguments.model;
  DecompressionOptions options{FromName(arguments.modelName, DecompressionModel::Standard, DecompressionModel::Likely)};
  if (!model.regularizer.name.empty())
    options.regularizer = model.MakeRegularizer();
  else if (model.regularizer.HasOptions())
    throw UsageError("the options of a regulariser need --regularizer, since the default depends on the file");
  if (options.model == DecompressionModel::Standard &&
      (options.regularizer || !model.weights.empty() || model.strength != 1))
    throw UsageError("--model standard has no regulariser and no weights");
  if (options.model == DecompressionModel::Standard &&
      (model.tolerance != options.solver.tolerance || model.maxIterations != options.solver.maximumIterations))
    Warn("--model standard does not iterate, so --tolerance and --max-iterations are ignored");
  if (options.model == DecompressionModel::Pure && model.strength != 1)
    throw UsageError("--model pure has nothing to weigh the regulariser against, so it takes no --strength");
  options.weights = model.weights;
  options.strength = model.strength;
  options.solver = model.MakeOptions().solver;
  options.solver.threads = model.GetThreads();
  options.page = arguments.page.value_or(0);
  options.maximumMemory = std::max<Index>(1, MakeBudget(model.maxMemory, arguments.input).GetLeft());
  return options;
}

void Decompress(Arguments& arguments)
{
  ModelArguments& model = arguments.model;
  ModelRun run("decompress", arguments);
  DecompressionOptions options = MakeOptions(arguments);
  options.solver.observer = [&run](const Progress& progress)
  { run.GetProgressBar().Show("Decompressing", progress.fraction); };
  detail::DecompressingWriter writer(arguments.input,
                                     {arguments.files.series, arguments.files.GetIrregularSlices(), {}},
                                     arguments.output, options, run.GetFiles());
  const detail::OutputFolder folder(writer.IsNumbered() ? std::filesystem::path(arguments.output).parent_path() : "");
  run.GetFiles().ReserveWithReport(model.report, model.preview, arguments.output, [&] { writer.ReserveOutput(); });
  if (!model.preview.empty())
    writer.KeepFirstSlice(detail::Preview(*detail::MakeGeneralImage(writer.GetSliceHeader())).EstimateMemory());
  const Index files = writer.Write();

  const detail::Decompression& done = writer.GetRun();
  Report& report = run.GetReport();
  report.summary = done.summary;
  if (!done.regularizer)
    report.summary.stopReason = StopReason::NothingToDo;
  if (model.regularizer.name.empty())
    model.regularizer.name = done.defaultName;
  model.noise = "bounded";
  run.Record({{"input", arguments.input},
              {"output", arguments.output},
              {"series", arguments.files.series},
              {"input_format", done.format},
              {"model", arguments.modelName},
              {"page", Index{arguments.page.value_or(1)}}});
  run.WriteReportAndPreview(
      [&]
      {
        const auto [standard, result] = writer.GetFirstSlices();
        detail::Preview preview(*standard);
        preview.Collect(*standard, *result);
        return preview.Render();
      });
  if (arguments.files.quiet)
    return;
  std::cout << "Wrote " << arguments.output << ": "
            << (files > 0 ? Text(files, " files") : detail::Describe(*detail::MakeGeneralImage(writer.GetHeader())))
            << '\n'
            << done.format;
  if (report.summary.stopReason != StopReason::NothingToDo)
    std::cout << ", " << done.regularizer->GetName() << ": " << done.summary;
  else if (options.model != DecompressionModel::Standard)
    std::cout << ": it has no lossy coefficients, and is decoded as it is";
  std::cout << Text(std::fixed, std::setprecision(1), " (", report.seconds, " s)\n");
}

} // namespace

void DeclareDecompress(const Command& command)
{
  const auto arguments = std::make_shared<Arguments>();
  command.AddArgument("IN", arguments->input, "JPEG, JPEG 2000, DjVu, MPEG-2, or DICOM with lossy JPEG or JPEG 2000");
  command.AddArgument("OUT", arguments->output,
                      "An image file, FOLDER/ for DICOM, a .y4m video, or numbered files such as frames/%04d.png");
  command
      .AddOption("--model", "NAME", arguments->modelName,
                 "likely (the default) pulls coefficients toward their likely values, pure does not, and standard only "
                 "decodes")
      .OneOf(GetNames(DecompressionModel::Standard));
  command
      .AddOption("--page", "N", arguments->page, "Of a DjVu document (default: the first, or all into numbered files)")
      .AtLeast(1);
  ModelArguments& model = arguments->model;
  model.regularizer.name.clear();
  model.regularizer.defaultHelp = "tgv for JPEG, tv-sum for JPEG 2000 and DjVu, ictgv for video";
  model.hasGeneralData = model.hasSolver = false;
  model.tolerance = DecompressionOptions().solver.tolerance;
  model.toleranceUnit = "rounding errors";
  model.previewHelp = "Show the standard's decoding, the result and their difference";
  AddModelOptions(command, model, {}, "");
  AddStoppingOptions(command.InGroup("Solver"), model);
  AddSeriesOption(command, arguments->files);
  AddStackOptions(command, arguments->files, "Take missing, uneven or unlike DICOM slices as they are");
  AddOutputOptions(command, arguments->files);
  command.SetExamples({"hotv decompress photo.jpg photo.png --preview gain.png", "hotv decompress lossy/ clean/",
                       "hotv decompress book.djvu pages/%03d.png", "hotv decompress film.mpg film.y4m"});
  command.SetAction([arguments] { Decompress(*arguments); });
}

} // namespace hotv::app
