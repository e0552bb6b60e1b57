#include "detail/hotvRunFiles.h"

#include "detail/hotvMemoryFiles.h"
#include "detail/hotvMessages.h"
#include "detail/hotvStagedOutput.h"
#include "detail/hotvUsageError.h"
#include "hotvImageWriter.h"

namespace hotv::detail
{
namespace
{

namespace fs = std::filesystem;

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

RunFiles::RunFiles(bool force, WarningHandler warn) : InputFiles(std::move(warn), true), m_Force(force)
{
  // ITK would print each warning again, over four lines.
  itk::Object::GlobalWarningDisplayOff();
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
  if (std::ranges::any_of(GetInputs(), isOutput))
    Refuse(name, "is an input, which is never overwritten");
  return writer->GetCanStream();
}

void RunFiles::ReserveFile(const std::string& name)
{
  Claim(name);
  const fs::path folder = m_Outputs.back().parent_path();
  if (MemoryFiles::Find(name) == nullptr && (fs::exists(folder) || std::ranges::count(m_Outputs, folder) == 0))
    const StagedFiles checked({name}, m_Force, GetInputs());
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
