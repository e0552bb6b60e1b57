#include "detail/hotvDecompressingSource.h"
#include "detail/hotvImageBridge.h"
#include "detail/hotvMessages.h"
#include "detail/hotvStopwatch.h"
#include "hotvFiles.h"
#include "hotvMemoryBudget.h"
#include "hotvNumberedFiles.h"
#include "hotvPreview.h"
#include "hotvProgressBar.h"
#include "hotvReport.h"

#include <iomanip>
#include <iostream>

namespace hotv::app
{
namespace
{

using namespace detail;

struct Arguments
{
  std::string input;
  std::string output;
  std::string model = "likely";
  std::optional<int> page;
  FileOptions files;
  Report report;
};

/** A source with its run. */
struct Opened
{
  Opened(const Arguments& arguments, const DecompressionOptions& options)
      : run(std::make_shared<Decompression>(Decompression{options, {}})),
        source(
            OpenDecompressed(arguments.input, {arguments.files.series, arguments.files.GetIrregularSlices(), {}}, run))
  {
  }

  std::shared_ptr<Decompression> run;
  std::unique_ptr<SliceSource> source;
};

DecompressionOptions MakeOptions(Arguments& arguments)
{
  const ModelArguments& model = arguments.report.model;
  DecompressionOptions options{FromName(arguments.model, DecompressionModel::Standard, DecompressionModel::Likely)};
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
  options.solver.threads = arguments.report.threads = model.GetThreads();
  options.page = arguments.page.value_or(NumberedFiles::IsPattern(arguments.output) ? 1 : 0);
  options.keepsYCbCr = ToLowerCase(arguments.output).ends_with(".y4m");
  options.maximumMemory = std::max<Index>(1, MemoryBudget(model.maxMemory, arguments.input).GetLeft());
  return options;
}

Image::Pointer MakeImage(const ImageHeader& header)
{
  Image::Pointer image = Image::New();
  SetGeometry(*image, header.geometry);
  image->SetNumberOfComponentsPerPixel(header.pixel.components);
  image->SetMetaDataDictionary(ToDictionary(header));
  return image;
}

ImageHeader TakeOneSlice(ImageHeader header)
{
  header.geometry.size[2] = header.geometry.size[3] = 1;
  header.acquisition.reset();
  return header;
}

/** Takes room for pixels from what the run may use. */
void TakeRoom(Decompression& run, const std::string& input, Index bytes)
{
  Index& memory = run.options.maximumMemory;
  if (bytes >= memory)
    Refuse(input,
           Text("needs at least ", (bytes >> 20) + 1, " MiB for its pixels, and ", memory >> 20, " MiB are left"));
  memory -= bytes;
}

Image::Pointer AllocateSlice(const ImageHeader& header)
{
  Image::Pointer image = MakeImage(TakeOneSlice(header));
  image->SetRegions(image->GetLargestPossibleRegion());
  image->Allocate();
  return image;
}

/** The first slice as the standard has it, and as the model does. That is solved for unless it is given. */
Canvas DrawPreview(const Arguments& arguments, DecompressionOptions options, Image::Pointer result)
{
  options.keepsYCbCr = false;
  const auto read = [&]
  {
    const Opened own(arguments, options);
    Image::Pointer image = AllocateSlice(own.source->GetHeader());
    own.source->Read(0, 1, {image->GetBufferPointer()});
    return image;
  };
  if (!result)
    result = read();
  options.model = DecompressionModel::Standard;
  const Image::Pointer standard = read();
  Preview preview(*standard);
  preview.Collect(*standard, *result);
  return preview.Render();
}

/** A picture goes into a picture file in its own depth, which takes a quarter of the memory. */
ImageHeader ChooseType(ImageHeader header, const std::string& output)
{
  if (!header.provenance->isPicture || !IsPictureName(output) || header.pixel.type == ComponentType::Int16)
    header.pixel.type = ComponentType::Float32;
  return header;
}

/** The first of the slices also goes into `kept`, unless that is null. */
void Copy(const Opened& from, const std::string& input, const ImageHeader& header, Index first, SliceSink& sink,
          Image* kept)
{
  const Index slices = header.geometry.GetNumberOfSlices();
  const Index slab = sink.CanStream() ? 1 : slices;
  const auto bytes = slab * static_cast<Index>(header.GetValuesPerSlice() * GetSizeInBytes(header.pixel.type));
  TakeRoom(*from.run, input, bytes);
  const auto values = std::make_unique_for_overwrite<char[]>(bytes);
  for (Index slice = first; slice < first + slices; slice += slab)
  {
    from.source->Read(slice, slab, {values.get(), header.pixel.type});
    if (kept != nullptr && slice == first)
      ConvertValues({values.get(), header.pixel.type}, {kept->GetBufferPointer()}, header.GetValuesPerSlice());
    sink.Write({values.get(), header.pixel.type}, slab);
  }
  from.run->options.maximumMemory += bytes;
  sink.Commit();
  std::ranges::for_each(sink.GetWarnings(), Warn);
}

/** A file for each frame or slice, or for each page unless one is chosen. Returns their number. */
Index WriteNumbered(const Arguments& arguments, DecompressionOptions options, std::optional<Opened>& own, Image* first)
{
  const bool hasPages = own->run->pages > 1 && !arguments.page;
  const Index count = hasPages ? own->run->pages : own->source->GetHeader().geometry.GetNumberOfSlices();
  NumberedFiles numbered(arguments.output, count, arguments.files.force, own->source->GetHeader().GetSourceFiles());
  for (Index n = 0; n < count; ++n)
  {
    if (hasPages && n > 0)
    {
      options.page = static_cast<int>(n + 1);
      const Decompression before = *own->run;
      own.emplace(arguments, options);
      own->run->summary = before.summary;
      own->run->regularizer = before.regularizer;
      own->run->defaultName = before.defaultName;
    }
    const ImageHeader header = ChooseType(TakeOneSlice(own->source->GetHeader()), arguments.output);
    Copy(*own, arguments.input, header, hasPages ? 0 : n, *CreateSink(numbered.Stage(n), header, false),
         n == 0 ? first : nullptr);
  }
  numbered.Commit();
  return count;
}

void Run(Arguments& arguments)
{
  const Stopwatch stopwatch;
  Report& report = arguments.report;
  ModelArguments& model = report.model;
  const std::string& output = arguments.output;
  ProgressBar bar(arguments.files.quiet);
  DecompressionOptions options = MakeOptions(arguments);
  options.solver.observer = [&bar](const Progress& progress) { bar.Show("Decompressing", progress.fraction); };
  std::optional<Opened> own(std::in_place, arguments, options);
  std::ranges::for_each(own->source->GetWarnings(), Warn);
  const ImageHeader header = ChooseType(own->source->GetHeader(), output);
  const Image::Pointer like = MakeImage(header);

  Files files(arguments.files.force);
  for (const std::filesystem::path& name : header.GetSourceFiles())
    files.Protect(name);
  const bool isNumbered = NumberedFiles::IsPattern(output);
  const OutputFolder folder(isNumbered ? std::filesystem::path(output).parent_path() : "");
  files.ReserveWithReport(model.report, model.preview, output,
                          [&]
                          {
                            if (options.keepsYCbCr)
                              files.ReserveFile(output);
                            else if (!isNumbered)
                              files.ReserveImage(output, like);
                          });

  Image::Pointer first;
  if (!model.preview.empty())
  {
    TakeRoom(*own->run, arguments.input, static_cast<Index>(2 * sizeof(float) * header.GetValuesPerSlice()));
    options.maximumMemory = own->run->options.maximumMemory;
    // It is drawn when the solver has given back its memory.
    Decompression later = *own->run;
    TakeRoom(later, arguments.input, Preview(*MakeImage(TakeOneSlice(header))).EstimateMemory());
    // A preview shows red, green and blue, which a run into Y4M does not give.
    if (!options.keepsYCbCr)
      first = AllocateSlice(header);
  }
  std::string written = Describe(*like);
  if (isNumbered)
    written = Text(WriteNumbered(arguments, options, own, first), " files");
  else
    Copy(*own, arguments.input, header, 0,
         *(options.keepsYCbCr ? CreateY4MSink(output, header, arguments.files.force)
                              : CreateSink(output, header, arguments.files.force, files.ChooseSidecars(output))),
         first);
  const Decompression run = *own->run;
  own.reset();
  if (!model.preview.empty())
    files.WritePreview(model.preview, DrawPreview(arguments, options, first));
  bar.Erase();

  report.summary = run.summary;
  if (!run.regularizer)
    report.summary.stopReason = StopReason::NothingToDo;
  if (model.regularizer.name.empty())
    model.regularizer.name = run.defaultName;
  model.WarnOfLimit(arguments.input, run.summary);
  model.noise = "bounded";
  report.command = "decompress";
  report.settings = {{"input", arguments.input},         {"output", output},
                     {"series", arguments.files.series}, {"input_format", run.format},
                     {"model", arguments.model},         {"page", Index{arguments.page.value_or(1)}}};
  report.seconds = stopwatch.GetSeconds();
  if (!model.report.empty())
    files.WriteText(model.report, report.ToJSON());
  if (arguments.files.quiet)
    return;
  std::cout << "Wrote " << output << ": " << written << '\n' << run.format;
  if (report.summary.stopReason != StopReason::NothingToDo)
    std::cout << ", " << run.regularizer->GetName() << ": " << run.summary;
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
      .AddOption("--model", "NAME", arguments->model,
                 "likely (the default) pulls coefficients toward their likely values, pure does not, and standard only "
                 "decodes")
      .OneOf(GetNames(DecompressionModel::Standard));
  command
      .AddOption("--page", "N", arguments->page, "Of a DjVu document (default: the first, or all into numbered files)")
      .AtLeast(1);
  ModelArguments& model = arguments->report.model;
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
  command.SetAction([arguments] { Run(*arguments); });
}

} // namespace hotv::app
