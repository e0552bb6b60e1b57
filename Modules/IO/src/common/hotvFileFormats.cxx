#include "hotvFileFormats.h"

#include "detail/hotvMemoryFiles.h"
#include "detail/hotvMessages.h"
#include "dicom/hotvDICOMFile.h"
#include "hotvError.h"
#include "sidecars/hotvSidecars.h"

#include <unistd.h>

namespace hotv::detail
{
namespace
{

namespace fs = std::filesystem;

constexpr std::pair<std::string_view, FileFormat> Endings[] = {
    {".nii", FileFormat::NIfTI},        {".nii.gz", FileFormat::NIfTI},    {".hdr", FileFormat::NIfTI},
    {".hdr.gz", FileFormat::NIfTI},     {".img", FileFormat::NIfTI},       {".img.gz", FileFormat::NIfTI},
    {".nrrd", FileFormat::NRRD},        {".nhdr", FileFormat::NRRD},       {".mha", FileFormat::MetaImage},
    {".mhd", FileFormat::MetaImage},    {".tif", FileFormat::TIFF},        {".tiff", FileFormat::TIFF},
    {".png", FileFormat::PNG},          {".mrc", FileFormat::MRC},         {".mrc.gz", FileFormat::MRC},
    {".st", FileFormat::MRC},           {".ali", FileFormat::MRC},         {".rec", FileFormat::MRC},
    {".flo", FileFormat::FloatPicture}, {".pfm", FileFormat::FloatPicture}};

constexpr const char* UsualEndings = ".nii, .nii.gz, .hdr, .nrrd, .nhdr, .mha, .mhd, .mrc, .pfm, .flo, .tif or .png";

std::optional<FileFormat> FindFormat(const fs::path& path)
{
  for (const auto& [ending, format] : Endings)
    if (HasEnding(path, ending))
      return format;
  return std::nullopt;
}

} // namespace

bool HasEnding(const fs::path& path, std::string_view ending)
{
  return ToLowerCase(path.string()).ends_with(ending);
}

void RequireReadable(const fs::path& path)
{
  if (path.empty())
    throw Error("the name of the input is empty");
  if (::access(path.c_str(), R_OK) != 0)
    RefuseWithSystemError(path, "cannot be read");
}

bool IsDICOM(const fs::path& path)
{
  if (MemoryFiles::Find(path) != nullptr)
    return false;
  RequireReadable(path);
  if (fs::is_directory(path))
    return true;
  if (!fs::is_regular_file(path))
    Refuse(path, "is neither a regular file nor a folder");
  // Some scanners give their DICOM files the ending .img.
  const auto format = FindFormat(path);
  return (!format || HasEnding(path, ".img")) &&
         FindDICOMSignature(path) >= (format ? Signature::Certain : Signature::Weak);
}

std::unique_ptr<SliceSource> OpenSource(const fs::path& path, const ReadingOptions& options)
{
  if (const MemoryFiles* memory = MemoryFiles::Find(path); memory != nullptr && options.series.empty())
    return memory->OpenSource(path);
  if (IsDICOM(path))
    return OpenDICOMSource(path, options);
  const auto format = FindFormat(path);
  if (!options.series.empty())
    Refuse(path, "is not DICOM, so it has no series to choose from");
  if (!format)
    Refuse(path, Text("is not a DICOM file, and its name does not end in ", UsualEndings));
  if (*format == FileFormat::MRC || *format == FileFormat::FloatPicture)
    return *format == FileFormat::MRC ? OpenMRCSource(path) : OpenFloatSource(path);
  auto source = *format == FileFormat::NIfTI ? OpenNIfTISource(path) : OpenImageIOSource(path, *format);
  // Pictures have other uses for a .json of their name.
  if (*format != FileFormat::PNG && *format != FileFormat::TIFF)
    source->PickUpSidecars(path);
  return source;
}

void SliceSource::PickUpSidecars(const fs::path& image)
{
  ReadSidecars(image, m_Header, m_Warnings);
}

std::unique_ptr<SliceSink> CreateSink(const fs::path& path, const ImageHeader& header, bool overwrite,
                                      Sidecars sidecars)
{
  if (MemoryFiles* memory = MemoryFiles::Find(path))
    return memory->CreateSink(path, header);
  if (!path.has_filename())
    return CreateDICOMSink(path, header, overwrite);
  const auto format = FindFormat(path);
  if (!format)
    Refuse(path, Text("names no format: end it in / for a DICOM series, or in ", UsualEndings));
  if (*format == FileFormat::MRC || *format == FileFormat::FloatPicture)
    return (*format == FileFormat::MRC ? CreateMRCSink : CreateFloatSink)(path, header, overwrite);
  auto sink = *format == FileFormat::NIfTI ? CreateNIfTISink(path, header, overwrite)
                                           : CreateImageIOSink(path, *format, header, overwrite);
  const bool isPicture = *format == FileFormat::PNG || *format == FileFormat::TIFF;
  return AddSidecars(std::move(sink), path, header, overwrite, isPicture ? Sidecars::None : sidecars);
}

} // namespace hotv::detail
