// MetaImage and PNG, through ITK's ImageIO classes. They are created directly, so no factory is needed.

#include "detail/hotvMessages.h"
#include "detail/hotvStagedOutput.h"
#include "hotvColorProfile.h"
#include "hotvError.h"
#include "hotvFileChecks.h"
#include "hotvITKPixels.h"
#include "hotvMetaData.h"

#include <fcntl.h>
#include <itkMetaDataObject.h>
#include <itkMetaImageIO.h>
#include <itkPNGImageIO.h>
#include <unistd.h>

namespace hotv::detail
{
namespace
{

namespace fs = std::filesystem;
using ITKComponent = itk::IOComponentEnum;
using ITKPixel = itk::IOPixelEnum;

struct ImageIOProvenance : Provenance
{
  FileFormat format = FileFormat::MetaImage;
  ITKPixel pixelType = ITKPixel::SCALAR;
  itk::MetaDataDictionary fields;
};

constexpr std::pair<ITKComponent, ComponentType> ComponentTypes[] = {
    {ITKComponent::UCHAR, ComponentType::UInt8},      {ITKComponent::CHAR, ComponentType::Int8},
    {ITKComponent::USHORT, ComponentType::UInt16},    {ITKComponent::SHORT, ComponentType::Int16},
    {ITKComponent::UINT, ComponentType::UInt32},      {ITKComponent::INT, ComponentType::Int32},
    {ITKComponent::ULONGLONG, ComponentType::UInt64}, {ITKComponent::LONGLONG, ComponentType::Int64},
    {ITKComponent::FLOAT, ComponentType::Float32},    {ITKComponent::DOUBLE, ComponentType::Float64},
    {ITKComponent::LONG, GetComponentType<long>()},   {ITKComponent::ULONG, GetComponentType<unsigned long>()}};

itk::ImageIOBase::Pointer CreateImageIO(FileFormat format)
{
  if (format == FileFormat::PNG)
    return itk::PNGImageIO::New().GetPointer();
  return itk::MetaImageIO::New().GetPointer();
}

void CheckPNGShape(const fs::path& path, const ImageHeader& image)
{
  if (image.geometry.GetNumberOfSlices() > 1)
    Refuse(path, Text("PNG holds one slice, and the image has ", image.geometry.GetNumberOfSlices()));
  if (image.pixel.components > 4 || image.pixel.kind == PixelKind::Complex)
    Refuse(path, Text("PNG holds grey or colour, and the image has ", image.pixel.components, " components"));
}

/** ITK's descriptions run over many lines and start with an object's address; the last line has the cause. */
std::string GetCause(const itk::ExceptionObject& error)
{
  std::string text = error.GetDescription();
  text.erase(text.find_last_not_of(" \n") + 1);
  text.erase(0, text.find_last_of('\n') + 1);
  const std::size_t address = text.find("(0x");
  const std::size_t end = address == std::string::npos ? address : text.find("): ", address);
  return end == std::string::npos ? text : text.substr(end + 3);
}

void SelectAllPixels(itk::ImageIOBase& io)
{
  itk::ImageIORegion region(io.GetNumberOfDimensions());
  for (unsigned axis = 0; axis < io.GetNumberOfDimensions(); ++axis)
    region.SetSize(axis, io.GetDimensions(axis));
  io.SetIORegion(region);
}

PixelKind GetKind(const itk::ImageIOBase& io)
{
  switch (io.GetPixelType())
  {
  case ITKPixel::RGB:
  case ITKPixel::RGBA:
    return PixelKind::Color;
  case ITKPixel::COMPLEX:
    return PixelKind::Complex;
  case ITKPixel::SYMMETRICSECONDRANKTENSOR:
  case ITKPixel::DIFFUSIONTENSOR3D:
    return PixelKind::Tensor;
  default:
    return io.GetNumberOfComponents() == 1 ? PixelKind::Scalar : PixelKind::Vector;
  }
}

} // namespace

ITKPixel GetITKPixel(const PixelFormat& pixel)
{
  switch (pixel.kind)
  {
  case PixelKind::Color:
    return pixel.components == 3 ? ITKPixel::RGB : pixel.components == 4 ? ITKPixel::RGBA : ITKPixel::VECTOR;
  case PixelKind::Complex:
    return ITKPixel::COMPLEX;
  case PixelKind::Tensor:
    return pixel.components == 6 ? ITKPixel::SYMMETRICSECONDRANKTENSOR : ITKPixel::VECTOR;
  default:
    return pixel.components == 1 ? ITKPixel::SCALAR : ITKPixel::VECTOR;
  }
}

PixelFormat ReadPixelFormat(const itk::ImageIOBase& io, const fs::path& path)
{
  for (const auto& [itkType, type] : ComponentTypes)
    if (itkType == io.GetComponentType() && io.GetNumberOfComponents() > 0)
      return {type, GetKind(io), io.GetNumberOfComponents()};
  Refuse(path, "is damaged, or has a pixel type that cannot be read");
}

Geometry ReadGeometry(const itk::ImageIOBase& io, const fs::path& path)
{
  const unsigned dimension = io.GetNumberOfDimensions();
  if (dimension < 1 || dimension > 4)
    Refuse(path, Text("has ", dimension, " axes; one to four can be read"));
  Geometry geometry;
  for (unsigned axis = 0; axis < dimension; ++axis)
  {
    const double spacing = io.GetSpacing(axis);
    geometry.size[axis] = static_cast<std::int64_t>(io.GetDimensions(axis));
    geometry.spacing[axis] = std::abs(spacing);
    geometry.origin[axis] = io.GetOrigin(axis);
    const std::vector<double> direction = io.GetDirection(axis);
    for (unsigned i = 0; i < dimension; ++i)
      geometry.axes[axis][i] = spacing < 0 ? -direction.at(i) : direction.at(i);
    if (!std::isnormal(spacing) || !std::isfinite(geometry.origin[axis]))
      Refuse(path, Text("has an impossible spacing or origin along axis ", axis + 1));
  }

  if (!(std::abs(geometry.GetDeterminant()) > 1e-6))
    Refuse(path, "has axes that do not span a volume");
  return geometry;
}

namespace
{

class ImageIOSource : public SliceSource
{
public:
  ImageIOSource(const fs::path& path, FileFormat format) : m_Path(path), m_IO(CreateImageIO(format))
  {
    CheckFileStructure(path, format);
    m_IO->SetFileName(path.string());
    Attempt([&] { m_IO->ReadImageInformation(); });

    auto provenance = std::make_shared<ImageIOProvenance>();
    m_Header.pixel = ReadPixelFormat(*m_IO, path);
    m_Header.geometry = ReadGeometry(*m_IO, path);
    for (const fs::path& file : CheckDataSize(path, format, m_Header.geometry, m_Header.pixel))
      provenance->files.push_back(fs::absolute(file));
    provenance->pixel = m_Header.pixel;
    provenance->geometry = m_Header.geometry;
    provenance->dimension = m_IO->GetNumberOfDimensions();
    provenance->isPicture = format == FileFormat::PNG || m_Header.pixel.kind == PixelKind::Color;
    provenance->format = format;
    provenance->pixelType = m_IO->GetPixelType();
    provenance->fields = m_IO->GetMetaDataDictionary();
    itk::ExposeMetaData(provenance->fields, metadata::Derivation, m_Header.derivation);
    m_Header.provenance = provenance;
  }

  bool CanStream() const override { return false; }

  void Read(std::int64_t /*first*/, std::int64_t /*count*/, Values target) override
  {
    const std::size_t count = m_Header.GetNumberOfValues();
    const std::size_t storedBytes = count * GetSizeInBytes(m_Header.pixel.type);
    const std::size_t targetBytes = count * GetSizeInBytes(target.type);
    // Values that widen are read into the end of the target and spread out from there.
    std::vector<char> wider(storedBytes > targetBytes ? storedBytes : 0);
    char* stored = wider.empty() ? static_cast<char*>(target.data) + (targetBytes - storedBytes) : wider.data();
    SelectAllPixels(*m_IO);
    Attempt([&] { m_IO->Read(stored); });
    if (m_Header.pixel.type != target.type)
      ConvertValues({stored, m_Header.pixel.type}, target, count);
  }

private:
  void Attempt(const std::function<void()>& step) const
  {
    try
    {
      step();
    }
    catch (const itk::ExceptionObject& error)
    {
      // MetaImage gives the text of errno as its reason, even when no system call failed.
      const std::string cause = GetCause(error);
      Refuse(m_Path, cause.starts_with("Reason:") ? "is damaged" : "cannot be read: " + cause);
    }
  }

  fs::path m_Path;
  itk::ImageIOBase::Pointer m_IO;
};

std::vector<fs::path> GetOutputFiles(const fs::path& path)
{
  if (HasEnding(path, ".mhd"))
    return {fs::path(path).replace_extension(".raw"), path};
  return {path};
}

/** Gives the system's reason, where ITK's writers would print their own guesses or say nothing. */
void RequireRoom(const fs::path& file, const fs::path& output, std::size_t bytes)
{
  const int descriptor = ::creat(file.c_str(), 0600);
  const int error = descriptor < 0 ? errno : ::posix_fallocate(descriptor, 0, static_cast<off_t>(bytes));
  if (descriptor >= 0)
  {
    ::close(descriptor);
    fs::remove(file);
  }
  if (error == ENOSPC || error == EDQUOT || error == EFBIG)
    Refuse(output, "cannot be written: " + std::generic_category().message(error));
}

class ImageIOSink : public SliceSink
{
public:
  ImageIOSink(const fs::path& path, FileFormat format, const ImageHeader& image, bool overwrite)
      : m_Path(path), m_Format(format), m_IO(CreateImageIO(format)), m_Image(image),
        m_Staged(GetOutputFiles(path), overwrite, image.GetSourceFiles())
  {
    if (format == FileFormat::PNG)
      CheckPNGShape(path, image);
  }

  bool CanStream() const override { return false; }

  void Write(ConstValues values, std::int64_t /*count*/) override
  {
    const PixelFormat& stored = m_Image.pixel;
    // ITK goes by the ending, and knows some only in lower case.
    const fs::path staged = m_Staged.Stage(m_Path);
    const fs::path written = fs::path(staged).replace_extension(ToLowerCase(staged.extension().string()));
    if (m_Format != FileFormat::PNG)
      RequireRoom(written, m_Path, m_Image.GetNumberOfValues() * GetSizeInBytes(stored.type));
    m_IO->SetFileName(written.string());
    Describe(*m_IO, stored);
    try
    {
      m_IO->Write(values.data);
      // Not all of ITK's writers notice a full disk.
      CheckFileStructure(written, m_Format);
      CheckDataSize(written, m_Format, m_Image.geometry, stored);
      if (const Provenance* source = m_Image.provenance.get();
          m_Format == FileFormat::PNG && source != nullptr && !source->colorProfile.empty() &&
          source->pixel.components == stored.components && !AddColorProfile(written, source->colorProfile))
        throw Error("the colour profile was not written");
    }
    catch (const itk::ExceptionObject& error)
    {
      Refuse(m_Path, "cannot be written: " + GetCause(error));
    }
    catch (const Error&)
    {
      Refuse(m_Path, "could not be written in full; the disk may be full");
    }
    fs::rename(written, staged);
  }

  void Commit() override { m_Staged.Commit(); }

private:
  void Describe(itk::ImageIOBase& io, const PixelFormat& stored) const
  {
    const Geometry& geometry = m_Image.geometry;
    const unsigned dimension = m_Format == FileFormat::PNG ? 2 : m_Image.GetFileDimension();
    io.SetNumberOfDimensions(dimension);
    for (unsigned axis = 0; axis < dimension; ++axis)
    {
      io.SetDimensions(axis, geometry.size[axis]);
      io.SetSpacing(axis, geometry.spacing[axis]);
      io.SetOrigin(axis, geometry.origin[axis]);
      io.SetDirection(axis, std::vector<double>(geometry.axes[axis].begin(), geometry.axes[axis].begin() + dimension));
    }
    SelectAllPixels(io);
    io.SetComponentType(std::ranges::find(ComponentTypes, stored.type, [](auto pair) { return pair.second; })->first);
    io.SetNumberOfComponents(stored.components);
    io.SetPixelType(GetITKPixel(stored));
    io.SetUseCompression(m_Format == FileFormat::PNG);
    if (m_Format == FileFormat::PNG)
      return;

    itk::MetaDataDictionary fields;
    const auto* source = dynamic_cast<const ImageIOProvenance*>(m_Image.provenance.get());
    if (source && source->format == m_Format && source->dimension == dimension &&
        source->pixel.components == stored.components)
    {
      fields = source->fields;
      io.SetPixelType(source->pixelType);
      fields.Erase("ITK_InputFilterName");
    }
    if (!m_Image.derivation.empty())
      itk::EncapsulateMetaData(fields, metadata::Derivation, ToOneLine(m_Image.derivation));
    io.SetMetaDataDictionary(fields);
  }

  fs::path m_Path;
  FileFormat m_Format;
  itk::ImageIOBase::Pointer m_IO;
  ImageHeader m_Image;
  StagedFiles m_Staged;
};

} // namespace

std::unique_ptr<SliceSource> OpenImageIOSource(const fs::path& path, FileFormat format)
{
  return std::make_unique<ImageIOSource>(path, format);
}

std::unique_ptr<SliceSink> CreateImageIOSink(const fs::path& path, FileFormat format, const ImageHeader& header,
                                             bool overwrite)
{
  return std::make_unique<ImageIOSink>(path, format, header, overwrite);
}

} // namespace hotv::detail
