#include "hotvFileChecks.h"

#include "detail/hotvMessages.h"
#include "hotvByteStreams.h"

#include <tiffio.h>

#include <cstdlib>
#include <fstream>
#include <map>

namespace hotv::detail
{
namespace
{

namespace fs = std::filesystem;

/** The fields of a NRRD or MetaImage header, under names in lower case and without spaces. */
struct TextHeader
{
  std::map<std::string, std::string> fields;
  std::uint64_t size = 0;
};

std::string Trim(const std::string& text)
{
  const std::size_t first = text.find_first_not_of(" \t\r");
  return first == std::string::npos ? "" : text.substr(first, text.find_last_not_of(" \t\r") - first + 1);
}

TextHeader ReadTextHeader(const fs::path& path, FileFormat format)
{
  TextHeader header;
  std::ifstream file(path, std::ios::binary);
  for (std::string line; std::getline(file, line);)
  {
    header.size += line.size() + 1;
    const std::size_t separator = line.find(format == FileFormat::NRRD ? ':' : '=');
    std::string name = ToLowerCase(Trim(line.substr(0, separator)));
    std::erase(name, ' ');
    if (separator != std::string::npos)
    {
      header.fields.emplace(name, Trim(line.substr(separator + 1)));
    }
    if (format == FileFormat::NRRD ? Trim(line).empty() : name == "elementdatafile")
    {
      break;
    }
  }
  return header;
}

std::vector<fs::path> CheckDataAfterTextHeader(const fs::path& path, FileFormat format, double values, double bytes)
{
  auto [fields, headerSize] = ReadTextHeader(path, format);
  const bool nrrd = format == FileFormat::NRRD;
  const std::string encoding = ToLowerCase(fields["encoding"]);
  const bool deflated = nrrd ? encoding.starts_with("gz") : ToLowerCase(fields["compresseddata"]).starts_with('t');
  const bool text = nrrd ? encoding != "raw" && !deflated : ToLowerCase(fields["binarydata"]).starts_with('f');
  const std::string& name = fields[nrrd ? "datafile" : "elementdatafile"];
  if (name.starts_with("LIST") || name.find('%') != std::string::npos)
  {
    Refuse(path, "spreads its values over a list of files, which cannot be read");
  }
  if (encoding.starts_with("bz"))
  {
    Refuse(path, "is compressed with bzip2, which cannot be read");
  }
  const bool attached = name.empty() || ToLowerCase(name) == "local";
  const fs::path data = attached ? path : path.parent_path() / name;
  if (!fs::is_regular_file(data))
  {
    Refuse(path, Text("keeps its values in ", name, ", which is missing"));
  }
  const auto skipped = static_cast<std::uint64_t>(std::max(0LL, std::atoll(fields["headersize"].c_str())));
  RequireBytes(data, std::max(skipped, attached ? headerSize : 0), text ? values : bytes, deflated);
  return {path, data};
}

/** libtiff reports through handlers that print by default. */
class QuietTIFF
{
public:
  QuietTIFF() : m_Error(TIFFSetErrorHandler(nullptr)), m_Warning(TIFFSetWarningHandler(nullptr)) {}
  ~QuietTIFF()
  {
    TIFFSetErrorHandler(m_Error);
    TIFFSetWarningHandler(m_Warning);
  }

private:
  TIFFErrorHandler m_Error;
  TIFFErrorHandler m_Warning;
};

bool IsPageComplete(TIFF* file, std::uint64_t fileSize)
{
  const std::uint32_t blocks = TIFFIsTiled(file) != 0 ? TIFFNumberOfTiles(file) : TIFFNumberOfStrips(file);
  for (std::uint32_t block = 0; block < blocks; ++block)
  {
    const std::uint64_t offset = TIFFGetStrileOffset(file, block);
    if (offset == 0 || offset > fileSize || TIFFGetStrileByteCount(file, block) > fileSize - offset)
    {
      return false;
    }
  }
  return true;
}

/** The number after "name=" in the description that ImageJ writes; 1 if there is none. */
long GetImageJCount(const std::string& description, const std::string& name)
{
  const std::size_t found = description.find('\n' + name + '=');
  const bool present = description.starts_with("ImageJ=") && found != std::string::npos;
  return present ? std::atol(description.c_str() + found + name.size() + 2) : 1;
}

void CheckTIFF(const fs::path& path)
{
  const QuietTIFF quiet;
  const std::unique_ptr<TIFF, void (*)(TIFF*)> file(TIFFOpen(path.c_str(), "rm"), TIFFClose);
  if (!file)
  {
    Refuse(path, "is not a TIFF file, or is truncated");
  }
  const char* text = nullptr;
  const std::string description = TIFFGetField(file.get(), TIFFTAG_IMAGEDESCRIPTION, &text) != 0 ? text : "";
  if (GetImageJCount(description, "channels") > 1 ||
      (GetImageJCount(description, "slices") > 1 && GetImageJCount(description, "frames") > 1))
  {
    Refuse(path, "is an ImageJ hyperstack, whose pages are not the slices of one volume; split it first");
  }

  const std::uint64_t fileSize = fs::file_size(path);
  const std::uint64_t bytesPerRow = TIFFScanlineSize64(file.get());
  const auto getRows = [&]
  {
    std::uint32_t rows = 0;
    TIFFGetField(file.get(), TIFFTAG_IMAGELENGTH, &rows);
    return rows;
  };
  const std::uint32_t rows = getRows();
  for (long page = 1;; ++page)
  {
    std::uint32_t subfile = 0;
    TIFFGetField(file.get(), TIFFTAG_SUBFILETYPE, &subfile);
    const bool isSlice = (subfile & (FILETYPE_REDUCEDIMAGE | FILETYPE_MASK)) == 0;
    if (isSlice && (TIFFScanlineSize64(file.get()) != bytesPerRow || getRows() != rows))
    {
      Refuse(path, Text("is not one image: page ", page, " differs in size from the first"));
    }
    const bool last = TIFFLastDirectory(file.get()) != 0;
    if (!IsPageComplete(file.get(), fileSize) ||
        (last ? page < GetImageJCount(description, "images") : TIFFReadDirectory(file.get()) == 0))
    {
      Refuse(path, Text("is truncated or damaged at page ", page));
    }
    if (last)
    {
      return;
    }
  }
}

void CheckPNG(const fs::path& path)
{
  if (PeekBytes(path, 0, 8) != "\x89PNG\r\n\x1a\n")
  {
    Refuse(path, "is not a PNG file");
  }
  // A chunk is a big-endian length, a name, the content and a checksum.
  for (std::uint64_t offset = 8;;)
  {
    const std::string chunk = PeekBytes(path, offset, 12);
    if (chunk.size() < 12)
    {
      Refuse(path, "is truncated");
    }
    if (chunk.substr(4, 4) == "IEND")
    {
      return;
    }
    std::uint64_t length = 0;
    for (const char byte : chunk.substr(0, 4))
    {
      length = length << 8U | static_cast<unsigned char>(byte);
    }
    offset += length + 12;
  }
}

} // namespace

void CheckFileStructure(const fs::path& path, FileFormat format)
{
  if (format == FileFormat::TIFF)
  {
    CheckTIFF(path);
  }
  else if (format == FileFormat::PNG)
  {
    CheckPNG(path);
  }
  else if (format == FileFormat::NRRD && PeekBytes(path, 0, 4) != "NRRD")
  {
    Refuse(path, "is not a NRRD file");
  }
  else if (format == FileFormat::MetaImage && !ReadTextHeader(path, format).fields.contains("elementdatafile"))
  {
    Refuse(path, "is not a MetaImage file, or is truncated");
  }
}

std::vector<fs::path> CheckDataSize(const fs::path& path, FileFormat format, const Geometry& geometry,
                                    const PixelFormat& pixel)
{
  double pixels = 1;
  for (const std::int64_t length : geometry.size)
  {
    if (length < 1)
    {
      Refuse(path, Text("has an impossible length in its header, ", length));
    }
    pixels *= static_cast<double>(length);
  }
  if (format == FileFormat::NRRD || format == FileFormat::MetaImage)
  {
    const double values = pixels * pixel.components;
    return CheckDataAfterTextHeader(path, format, values, values * static_cast<double>(GetSizeInBytes(pixel.type)));
  }
  // Even a blank picture of one bit a pixel does not deflate further than this.
  constexpr double mostPixelsPerByte = 8 * 1032;
  if (pixels > mostPixelsPerByte * static_cast<double>(fs::file_size(path)))
  {
    Refuse(path, Text("is far too small for the ", pixels, " pixels that its header calls for"));
  }
  return {path};
}

} // namespace hotv::detail
