#include "detail/hotvRunFiles.h"

#include "detail/hotvGridAlignment.h"
#include "detail/hotvMemoryFiles.h"
#include "detail/hotvMessages.h"
#include "detail/hotvStagedOutput.h"
#include "detail/hotvUsageError.h"
#include "hotvImageReader.h"
#include "hotvImageWriter.h"

#include <iomanip>

namespace hotv::detail
{
namespace
{

namespace fs = std::filesystem;
/** MetaIO explains on std::cerr what the exception that follows says in one line. */
class MutedErrorStream
{
public:
  // Inside another program the stream is not ours, and other threads may be using it.
  MutedErrorStream() : m_Buffer(MemoryFiles::IsInUse() ? nullptr : std::cerr.rdbuf(nullptr)) {}
  ~MutedErrorStream()
  {
    if (m_Buffer != nullptr)
      std::cerr.rdbuf(m_Buffer);
  }

private:
  std::streambuf* m_Buffer;
};

ImageWriter<GeneralImage>::Pointer CreateWriter(const std::string& name, const GeneralImage* image, bool force,
                                                Sidecars sidecars, OutputType type)
{
  auto writer = ImageWriter<GeneralImage>::New();
  writer->SetFileName(name);
  writer->SetInput(image);
  writer->SetOverwrite(force);
  writer->SetSidecars(sidecars);
  writer->SetOutputType(type);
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

RunFiles::RunFiles(bool force, WarningHandler warn) : m_Force(force), m_Warn(std::move(warn))
{
  // ITK would print each warning again, over four lines.
  itk::Object::GlobalWarningDisplayOff();
}

void RunFiles::Warn(const std::vector<std::string>& warnings) const
{
  if (m_Warn)
    std::ranges::for_each(warnings, m_Warn);
}

GeneralImage* RunFiles::Open(const std::string& name, const InputOptions& options)
{
  auto reader = ImageReader<GeneralImage>::New();
  reader->SetFileName(name);
  reader->SetSeries(options.series);
  reader->SetFileNames(options.names);
  reader->TurnTensorsOff();
  reader->SetIrregularSlices(options.GetIrregularSlices());
  return Open(*reader);
}

GeneralImage* RunFiles::Open(ImageReaderBase<GeneralImage>& reader)
{
  const MutedErrorStream muted;
  reader.ReleaseDataBeforeUpdateFlagOn(); // or a buffer that grows is held twice for a moment
  reader.UpdateOutputInformation();
  Warn(reader.GetWarnings());
  m_Readers.emplace_back(&reader);
  std::ranges::copy(GetHeader(*reader.GetOutput()).GetSourceFiles(), std::back_inserter(m_Inputs));
  return reader.GetOutput();
}

GeneralImage* RunFiles::Read(const std::string& name, const std::string& series)
{
  GeneralImage* image = Open(name, {series});
  const MutedErrorStream muted;
  image->Update();
  return image;
}

GeneralImage::Pointer RunFiles::OpenOnGridOf(const std::string& name, const GeneralImage& like,
                                             const InputOptions& options)
{
  return OpenAligned(name, like, options, false);
}

GeneralImage::Pointer RunFiles::OpenInSpaceOf(const std::string& name, const GeneralImage& like,
                                              const InputOptions& options)
{
  return OpenAligned(name, like, options, true);
}

GeneralImage::Pointer RunFiles::OpenAligned(const std::string& name, const GeneralImage& like,
                                            const InputOptions& options, bool anyVolumes)
{
  GeneralImage* stored = Open(name, options);
  const Geometry grid = GetGeometry(*stored);
  Geometry wanted = GetGeometry(like);
  wanted.size[3] = grid.size[3] == 1 || anyVolumes ? grid.size[3] : wanted.size[3];
  if (anyVolumes)
  {
    wanted.spacing[3] = grid.spacing[3];
    wanted.origin[3] = grid.origin[3];
  }
  const auto alignment = AlignGrids(grid, wanted);
  if (!alignment)
    Refuse(name, Text("is ", DescribeSize(grid.size), ", and the image is ", DescribeSize(GetGeometry(like).size)));
  if (alignment->distance > 0.1)
    Refuse(name, Text(std::setprecision(3), "is not on the grid of the image: it lies up to ", alignment->distance,
                      " voxels away"));
  if (!alignment->Reorders())
    return stored;
  stored->Update();
  auto aligned = GeneralImage::New();
  SetGeometry(*aligned, wanted);
  aligned->SetRegions(aligned->GetLargestPossibleRegion());
  aligned->SetNumberOfComponentsPerPixel(stored->GetNumberOfComponentsPerPixel());
  aligned->Allocate();
  if (anyVolumes)
  {
    itk::MetaDataDictionary dictionary;
    SetAcquisition(dictionary, GetAcquisition(stored->GetMetaDataDictionary()).value_or(Acquisition()));
    aligned->SetMetaDataDictionary(dictionary);
  }
  CopyAligned(stored->GetBufferPointer(), grid.size, sizeof(float) * stored->GetNumberOfComponentsPerPixel(),
              *alignment, aligned->GetBufferPointer());
  m_Readers.pop_back();
  return aligned;
}

void RunFiles::Claim(const std::string& name)
{
  if (name.empty())
    throw UsageError("the name of an output is empty");
  if (std::ranges::count(m_Outputs, Locate(name)) > 0)
    throw UsageError(AboutFile(name, "is named for two outputs"));
  m_Outputs.push_back(Locate(name));
}

Sidecars RunFiles::ChooseSidecars(const std::string& name) const
{
  const bool isTaken = std::ranges::count(m_Outputs, Locate(GetSidecarName(name, ".json"))) > 0;
  return isTaken ? Sidecars::GradientTable : Sidecars::All;
}

bool RunFiles::ReserveImage(const std::string& name, const GeneralImage* like)
{
  Claim(name);
  const auto writer = CreateWriter(name, like, m_Force, ChooseSidecars(name), GetOutputType(name));
  writer->VerifyOutput();
  // The writer protects the files of the image itself, but knows nothing of a mask.
  const auto isOutput = [&](const fs::path& input)
  {
    std::error_code absent;
    return fs::equivalent(input, name, absent) ||
           (ToLowerCase(input.string()).ends_with(".dcm") && fs::equivalent(input.parent_path(), name, absent));
  };
  if (std::ranges::any_of(m_Inputs, isOutput))
    Refuse(name, "is an input, which is never overwritten");
  return writer->GetCanStream();
}

void RunFiles::ReserveFile(const std::string& name)
{
  Claim(name);
  const fs::path folder = m_Outputs.back().parent_path();
  if (MemoryFiles::Find(name) == nullptr && (fs::exists(folder) || std::ranges::count(m_Outputs, folder) == 0))
    const StagedFiles checked({name}, m_Force, m_Inputs);
}

void RunFiles::ReservePreview(const std::string& name)
{
  if (!ToLowerCase(name).ends_with(".png"))
    throw UsageError(AboutFile(name, "the name of a preview must end in .png"));
  ReserveFile(name);
}

void RunFiles::ReserveWithReport(const std::string& report, const std::string& preview, const std::string& output,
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

void RunFiles::WriteImage(const std::string& name, const GeneralImage* image, unsigned divisions) const
{
  const auto writer = CreateWriter(name, image, m_Force, ChooseSidecars(name), GetOutputType(name));
  writer->SetNumberOfStreamDivisions(divisions);
  writer->Write();
  Warn(writer->GetWarnings());
}

void RunFiles::WriteText(const std::string& name, const std::string& text) const
{
  WriteWholeFile(name, text, m_Force);
}

void RunFiles::WritePicture(const std::string& name, Index width,
                            std::span<const std::array<std::uint8_t, 3>> pixels) const
{
  ImageHeader header;
  header.geometry.size = {width, std::ssize(pixels) / width, 1, 1};
  header.pixel = {ComponentType::UInt8, PixelKind::Color, 3};
  const auto sink = CreateSink(name, header, m_Force);
  sink->Write({pixels.data(), header.pixel.type}, 1);
  sink->Commit();
}

OutputFolder::OutputFolder(const std::string& name)
{
  std::error_code error;
  if (!name.empty() && MemoryFiles::Find(name) == nullptr && fs::create_directory(name, error))
    m_Made = name;
  if (error)
    Refuse(name, "cannot be written: " + error.message());
}

OutputFolder::~OutputFolder()
{
  std::error_code notEmpty;
  if (!m_Made.empty())
    fs::remove(m_Made, notEmpty);
}

} // namespace hotv::detail
