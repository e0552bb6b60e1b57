#include "hotvFiles.h"

#include "detail/hotvGridAlignment.h"
#include "detail/hotvMemoryFiles.h"
#include "detail/hotvMessages.h"
#include "detail/hotvStagedOutput.h"
#include "hotvCanvas.h"
#include "hotvImageReader.h"
#include "hotvImageWriter.h"

#include <iomanip>

namespace hotv::app
{
namespace
{

namespace fs = std::filesystem;
using detail::Text;

/** MetaIO explains on std::cerr what the exception that follows says in one line. */
class MutedErrorStream
{
public:
  // Inside another program the stream is not ours, and other threads may be using it.
  MutedErrorStream() : m_Buffer(detail::MemoryFiles::IsInUse() ? nullptr : std::cerr.rdbuf(nullptr)) {}
  ~MutedErrorStream()
  {
    if (m_Buffer != nullptr)
      std::cerr.rdbuf(m_Buffer);
  }

private:
  std::streambuf* m_Buffer;
};

ImageWriter<Image>::Pointer CreateWriter(const std::string& name, const Image* image, bool force, Sidecars sidecars)
{
  auto writer = ImageWriter<Image>::New();
  writer->SetFileName(name);
  writer->SetInput(image);
  writer->SetOverwrite(force);
  writer->SetSidecars(sidecars);
  return writer;
}

/** One spelling for each place, with no slash at the end. */
fs::path Locate(const std::string& name)
{
  std::error_code ignored;
  const fs::path path = fs::weakly_canonical(fs::absolute(name, ignored), ignored);
  return path.has_filename() ? path : path.parent_path();
}

} // namespace

Option AddSeriesOption(const Command& command, FileOptions& options)
{
  return command.AddOption("--series", "SELECTOR", options.series,
                           "Which series of a DICOM study: its number, its UID or part of its description; "
                           "801:phase for one of several parts");
}

void AddStackOptions(const Command& command, FileOptions& options, const std::string& sliceWiseHelp)
{
  command.AddFlag("--resample", options.resample, "Interpolate across missing or unevenly spaced DICOM slices");
  command.AddFlag("--slice-wise", options.sliceWise, sliceWiseHelp);
}

void AddMemoryOption(const Command& command, std::string& maxMemory)
{
  command.AddOption("--max-memory", "SIZE", maxMemory,
                    "The peak memory of the whole process, such as 400M or 2G (default: what is available)");
}

void AddOutputOptions(const Command& command, FileOptions& options)
{
  command.AddFlag("--force", options.force, "Replace outputs that exist");
  command.AddFlag("--quiet", options.quiet, "Print only warnings and errors");
}

Files::Files(bool force) : m_Force(force)
{
  // ITK would print each warning again, over four lines.
  itk::Object::GlobalWarningDisplayOff();
}

Image* Files::Open(const std::string& name, const FileOptions& options)
{
  auto reader = ImageReader<Image>::New();
  reader->SetFileName(name);
  reader->SetSeries(options.series);
  reader->SetFileNames(options.names);
  reader->SetIrregularSlices(options.GetIrregularSlices());
  return Open(*reader);
}

Image* Files::Open(ImageReaderBase<Image>& reader)
{
  const MutedErrorStream muted;
  reader.ReleaseDataBeforeUpdateFlagOn(); // or a buffer that grows is held twice for a moment
  reader.UpdateOutputInformation();
  std::ranges::for_each(reader.GetWarnings(), Warn);
  m_Readers.emplace_back(&reader);
  std::ranges::copy(detail::GetHeader(*reader.GetOutput()).GetSourceFiles(), std::back_inserter(m_Inputs));
  return reader.GetOutput();
}

Image* Files::Read(const std::string& name, const std::string& series)
{
  FileOptions options;
  options.series = series;
  Image* image = Open(name, options);
  const MutedErrorStream muted;
  image->Update();
  return image;
}

Image::Pointer Files::OpenOnGridOf(const std::string& name, const Image& like, const FileOptions& options)
{
  return OpenAligned(name, like, options, false);
}

Image::Pointer Files::OpenInSpaceOf(const std::string& name, const Image& like, const FileOptions& options)
{
  return OpenAligned(name, like, options, true);
}

Image::Pointer Files::OpenAligned(const std::string& name, const Image& like, const FileOptions& options,
                                  bool anyVolumes)
{
  Image* stored = Open(name, options);
  const detail::Geometry grid = detail::GetGeometry(*stored);
  detail::Geometry wanted = detail::GetGeometry(like);
  wanted.size[3] = grid.size[3] == 1 || anyVolumes ? grid.size[3] : wanted.size[3];
  if (anyVolumes)
  {
    wanted.spacing[3] = grid.spacing[3];
    wanted.origin[3] = grid.origin[3];
  }
  const auto alignment = detail::AlignGrids(grid, wanted);
  if (!alignment)
    detail::Refuse(name, Text("is ", detail::DescribeSize(grid.size), ", and the image is ",
                              detail::DescribeSize(detail::GetGeometry(like).size)));
  if (alignment->distance > 0.1)
    detail::Refuse(name, Text(std::setprecision(3), "is not on the grid of the image: it lies up to ",
                              alignment->distance, " voxels away"));
  if (!alignment->Reorders())
    return stored;
  stored->Update();
  auto aligned = Image::New();
  detail::SetGeometry(*aligned, wanted);
  aligned->SetRegions(aligned->GetLargestPossibleRegion());
  aligned->SetNumberOfComponentsPerPixel(stored->GetNumberOfComponentsPerPixel());
  aligned->Allocate();
  if (anyVolumes)
  {
    itk::MetaDataDictionary dictionary;
    SetAcquisition(dictionary, GetAcquisition(stored->GetMetaDataDictionary()).value_or(Acquisition()));
    aligned->SetMetaDataDictionary(dictionary);
  }
  detail::CopyAligned(stored->GetBufferPointer(), grid.size, sizeof(float) * stored->GetNumberOfComponentsPerPixel(),
                      *alignment, aligned->GetBufferPointer());
  m_Readers.pop_back();
  return aligned;
}

void Files::Claim(const std::string& name)
{
  if (name.empty())
    throw UsageError("the name of an output is empty");
  if (std::ranges::count(m_Outputs, Locate(name)) > 0)
    throw UsageError(detail::AboutFile(name, "is named for two outputs"));
  m_Outputs.push_back(Locate(name));
}

Sidecars Files::ChooseSidecars(const std::string& name) const
{
  const bool isTaken = std::ranges::count(m_Outputs, Locate(detail::GetSidecarName(name, ".json"))) > 0;
  return isTaken ? Sidecars::GradientTable : Sidecars::All;
}

bool Files::ReserveImage(const std::string& name, const Image* like)
{
  Claim(name);
  const auto writer = CreateWriter(name, like, m_Force, ChooseSidecars(name));
  writer->VerifyOutput();
  // The writer protects the files of the image itself, but knows nothing of a mask.
  const auto isOutput = [&](const fs::path& input)
  {
    std::error_code absent;
    return fs::equivalent(input, name, absent) ||
           (detail::ToLowerCase(input.string()).ends_with(".dcm") && fs::equivalent(input.parent_path(), name, absent));
  };
  if (std::ranges::any_of(m_Inputs, isOutput))
    detail::Refuse(name, "is an input, which is never overwritten");
  return writer->GetCanStream();
}

void Files::ReserveFile(const std::string& name)
{
  Claim(name);
  const fs::path folder = m_Outputs.back().parent_path();
  if (detail::MemoryFiles::Find(name) == nullptr && (fs::exists(folder) || std::ranges::count(m_Outputs, folder) == 0))
    const detail::StagedFiles checked({name}, m_Force, m_Inputs);
}

void Files::ReservePreview(const std::string& name)
{
  if (!detail::ToLowerCase(name).ends_with(".png"))
    throw UsageError(detail::AboutFile(name, "the name of a preview must end in .png"));
  ReserveFile(name);
}

void Files::ReserveWithReport(const std::string& report, const std::string& preview, const std::string& output,
                              const std::function<void()>& reserveOutputs)
{
  // A report may lie in an output folder, or take the name of an output file's side-car.
  const bool reportsFirst = !output.ends_with('/');
  if (!report.empty() && reportsFirst)
    ReserveFile(report);
  reserveOutputs();
  if (!report.empty() && !reportsFirst)
    ReserveFile(report);
  if (!preview.empty())
    ReservePreview(preview);
}

void Files::WriteImage(const std::string& name, const Image* image, unsigned divisions) const
{
  const auto writer = CreateWriter(name, image, m_Force, ChooseSidecars(name));
  writer->SetNumberOfStreamDivisions(divisions);
  writer->Write();
  std::ranges::for_each(writer->GetWarnings(), Warn);
}

void Files::WriteText(const std::string& name, const std::string& text) const
{
  detail::WriteWholeFile(name, text, m_Force);
}

void Files::WritePreview(const std::string& name, const Canvas& canvas) const
{
  detail::ImageHeader header;
  header.geometry.size = {canvas.GetWidth(), canvas.GetHeight(), 1, 1};
  header.pixel = {detail::ComponentType::UInt8, detail::PixelKind::Color, 3};
  const auto sink = detail::CreateSink(name, header, m_Force);
  sink->Write({canvas.GetPixels().data(), header.pixel.type}, 1);
  sink->Commit();
}

OutputFolder::OutputFolder(const std::string& name)
{
  std::error_code error;
  if (!name.empty() && detail::MemoryFiles::Find(name) == nullptr && fs::create_directory(name, error))
    m_Made = name;
  if (error)
    detail::Refuse(name, "cannot be written: " + error.message());
}

OutputFolder::~OutputFolder()
{
  std::error_code notEmpty;
  if (!m_Made.empty())
    fs::remove(m_Made, notEmpty);
}

bool CanStream(Image& image)
{
  if (!image.GetSource())
    return false;
  Image::RegionType slice = image.GetLargestPossibleRegion();
  slice.SetSize(2, 1);
  slice.SetSize(3, 1);
  image.SetRequestedRegion(slice);
  image.PropagateRequestedRegion();
  const bool streams = image.GetRequestedRegion() == slice;
  image.SetRequestedRegionToLargestPossibleRegion();
  return streams;
}

StreamingNeeds GetStreamingNeeds(Image& image, bool outputStreams)
{
  StreamingNeeds needs;
  needs.size = detail::GetGeometry(image).size;
  needs.bytesPerVoxel = image.GetNumberOfComponentsPerPixel() * Index{sizeof(float)};
  needs.inputStreams = CanStream(image);
  needs.outputStreams = outputStreams;
  return needs;
}

std::string Describe(const Image& image)
{
  const detail::Geometry grid = detail::GetGeometry(image);
  const bool volume = grid.size[2] > 1;
  const unsigned components = image.GetNumberOfComponentsPerPixel();
  return Text(std::setprecision(4), detail::DescribeSize(grid.size), volume ? " voxels of " : " pixels of ",
              grid.spacing[0], " x ", grid.spacing[1], volume ? Text(std::setprecision(4), " x ", grid.spacing[2]) : "",
              " mm", components > 1 ? Text(", ", components, " components") : "");
}

} // namespace hotv::app
