#include "hotvFileFormats.h"

#include "detail/hotvMemoryFiles.h"
#include "detail/hotvMessages.h"
#include "detail/hotvTensorFrames.h"
#include "dicom/hotvDICOMFile.h"
#include "hotvError.h"
#include "hotvStoredType.h"
#include "sidecars/hotvSidecars.h"

#include <unistd.h>

namespace hotv::detail
{
namespace
{

namespace fs = std::filesystem;

constexpr std::pair<std::string_view, FileFormat> Endings[] = {
    {".nii", FileFormat::NIfTI},     {".nii.gz", FileFormat::NIfTI},     {".hdr", FileFormat::NIfTI},
    {".hdr.gz", FileFormat::NIfTI},  {".img", FileFormat::NIfTI},        {".img.gz", FileFormat::NIfTI},
    {".nrrd", FileFormat::NRRD},     {".nhdr", FileFormat::NRRD},        {".mha", FileFormat::MetaImage},
    {".mhd", FileFormat::MetaImage}, {".tif", FileFormat::TIFF},         {".tiff", FileFormat::TIFF},
    {".png", FileFormat::PNG},       {".mrc", FileFormat::MRC},          {".mrc.gz", FileFormat::MRC},
    {".st", FileFormat::MRC},        {".ali", FileFormat::MRC},          {".rec", FileFormat::MRC},
    {".map", FileFormat::MRC},       {".map.gz", FileFormat::MRC},       {".mrcs", FileFormat::MRC},
    {".btf", FileFormat::TIFF},      {".flo", FileFormat::FloatPicture}, {".pfm", FileFormat::FloatPicture}};

constexpr const char* UsualEndings = ".nii, .nii.gz, .hdr, .nrrd, .nhdr, .mha, .mhd, .mrc, .pfm, .flo, .tif or .png";

std::unique_ptr<SliceSource> OpenFile(const fs::path& path, FileFormat format, const ReadingOptions& options)
{
  switch (format)
  {
  case FileFormat::NIfTI:
    return OpenNIfTISource(path);
  case FileFormat::NRRD:
    return OpenNRRDSource(path, options.takesListAsComponents);
  case FileFormat::TIFF:
    return OpenTIFFSource(path, options.series);
  case FileFormat::MRC:
    return OpenMRCSource(path);
  case FileFormat::FloatPicture:
    return OpenFloatSource(path);
  default:
    return OpenImageIOSource(path, format);
  }
}

std::unique_ptr<SliceSink> CreateFile(const fs::path& path, FileFormat format, const ImageHeader& header,
                                      bool overwrite)
{
  switch (format)
  {
  case FileFormat::NIfTI:
    return TurnToGrid(CreateNIfTISink(path, header, overwrite), header);
  case FileFormat::NRRD:
    return CreateNRRDSink(path, header, overwrite);
  case FileFormat::TIFF:
    return CreateTIFFSink(path, header, overwrite);
  case FileFormat::MRC:
    return CreateMRCSink(path, header, overwrite);
  case FileFormat::FloatPicture:
    return CreateFloatSink(path, header, overwrite);
  default:
    return CreateImageIOSink(path, format, header, overwrite);
  }
}

/** Pictures have other uses for a .json of their name. */
bool HasSidecars(FileFormat format)
{
  return format == FileFormat::NIfTI || format == FileFormat::NRRD || format == FileFormat::MetaImage;
}

} // namespace

std::optional<FileFormat> FindFormat(const fs::path& path)
{
  for (const auto& [ending, format] : Endings)
    if (HasEnding(path, ending))
      return format;
  return std::nullopt;
}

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
  if (!options.series.empty() && format != FileFormat::TIFF)
    Refuse(path, "is not DICOM, so it has no series to choose from");
  if (!format)
    Refuse(path, Text("is not a DICOM file, and its name does not end in ", UsualEndings));
  auto source = OpenFile(path, *format, options);
  if (HasSidecars(*format))
    source->PickUpSidecars(path);
  return source;
}

void SliceSource::PickUpSidecars(const fs::path& image)
{
  ReadSidecars(image, m_Header, m_Warnings);
}

std::unique_ptr<SliceSink> CreateSink(const fs::path& path, const ImageHeader& header, bool overwrite,
                                      Sidecars sidecars, OutputType type)
{
  MemoryFiles* memory = MemoryFiles::Find(path);
  if (memory != nullptr && type != OutputType::Default)
    throw Error("an output type needs an output file");
  if (memory != nullptr)
    return memory->CreateSink(path, header);
  if (!path.has_filename() && type > OutputType::Input)
    Refuse(path, Text("DICOM chooses its own 16 bits, and takes no output type ", type));
  if (!path.has_filename())
    return CreateDICOMSink(path, header, overwrite);

  const auto format = FindFormat(path);
  if (!format)
    Refuse(path, Text("names no format: end it in / for a DICOM series, or in ", UsualEndings));
  auto sink = CreateTypedSink(path, *format, header, type,
                              [=](const ImageHeader& stored) { return CreateFile(path, *format, stored, overwrite); });
  if (const Provenance* source = header.provenance.get();
      source && !source->caveat.empty() && !source->files.empty() && FindFormat(source->files[0]) != format)
    sink->AddWarning(AboutFile(path, source->caveat));
  return AddSidecars(std::move(sink), path, header, overwrite, HasSidecars(*format) ? sidecars : Sidecars::None);
}

} // namespace hotv::detail
