#include "hotvFileChecks.h"

#include "common/hotvByteStreams.h"
#include "detail/hotvMessages.h"

#include <zlib.h>

#include <cstdlib>
#include <fstream>
#include <iomanip>
#include <map>
#include <numeric>
#include <sstream>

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
    // MetaIO loses its place after a line that is not a field, and may never return.
    const bool isText = std::ranges::none_of(line, [](char letter) { return letter == '\0'; });
    const bool isName = std::ranges::all_of(name, [](char letter) { return letter > ' ' && letter <= '~'; });
    if (format == FileFormat::MetaImage && !Trim(line).empty() &&
        (separator == std::string::npos || !isText || !isName))
      break;
    if (separator != std::string::npos)
      header.fields.emplace(name, Trim(line.substr(separator + 1)));
    if (format == FileFormat::NRRD ? Trim(line).empty() : name == "elementdatafile")
      break;
  }
  return header;
}

/** NrrdIO copies a field that it cannot parse, a number or a name into 1 KB on its stack, whatever their length. */
constexpr std::size_t LongestNRRDText = 440;
constexpr std::size_t LongestNRRDPath = 800;

void CheckNRRDHeader(const fs::path& path)
{
  if (PeekBytes(path, 0, 4) != "NRRD")
    Refuse(path, "is not a NRRD file");
  if (path.native().size() > LongestNRRDPath)
    Refuse(path, Text("has a name of more than ", LongestNRRDPath, " bytes, which is the limit for NRRD"));
  std::ifstream file(path, std::ios::binary);
  for (std::string lines; std::getline(file, lines) && !lines.empty() && lines != "\r";)
  {
    std::istringstream parts(lines);
    for (std::string line; std::getline(parts, line, '\r');)
    {
      line.erase(std::min(line.find('\0'), line.size()));
      const std::string lower = ToLowerCase(line);
      const bool isFreeText =
          line.starts_with('#') || lower.starts_with("content: ") || line.find(":=") < line.find(": ");
      if (!isFreeText && line.size() > LongestNRRDText)
        Refuse(path, Text("has a field of more than ", LongestNRRDText, " bytes in its header"));
      if ((lower.starts_with("data file: ") || lower.starts_with("datafile: ")) && line.find('%') != std::string::npos)
        Refuse(path, "spreads its values over a list of files, which cannot be read");
    }
  }
}

void CheckNRRDNumbers(const fs::path& data, std::uint64_t offset)
{
  std::ifstream file(data, std::ios::binary);
  file.seekg(static_cast<std::streamoff>(offset));
  for (std::string word; file >> std::setw(LongestNRRDText + 1) >> word;)
    if (word.size() > LongestNRRDText)
      Refuse(data, Text("has a number of more than ", LongestNRRDText, " characters"));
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
    Refuse(path, "spreads its values over a list of files, which cannot be read");
  if (encoding.starts_with("bz"))
    Refuse(path, "is compressed with bzip2, which cannot be read");
  const bool attached = nrrd ? name.empty() : ToLowerCase(name) == "local";
  const fs::path data = attached ? path : path.parent_path() / name;
  if (!fs::is_regular_file(data))
    Refuse(path, Text("keeps its values in ", name, ", which is missing"));
  const auto skipped =
      static_cast<std::uint64_t>(std::max(0LL, std::strtoll(fields["headersize"].c_str(), nullptr, 10)));
  RequireBytes(data, std::max(skipped, attached ? headerSize : 0), text ? values : bytes, deflated);
  if (nrrd && text && encoding != "hex")
    CheckNRRDNumbers(data, attached ? headerSize : 0);
  return {path, data};
}

void CheckPNG(const fs::path& path)
{
  if (PeekBytes(path, 0, 8) != "\x89PNG\r\n\x1a\n")
    Refuse(path, "is not a PNG file");
  // A chunk is a length, a name, the content and a checksum. ITK 5.2 aborts on a bad one near the start.
  const std::string file = PeekBytes(path, 0, fs::file_size(path));
  const auto* bytes = reinterpret_cast<const Bytef*>(file.data());
  const auto getNumber = [&](std::size_t offset)
  {
    return std::accumulate(bytes + offset, bytes + offset + 4, 0UL,
                           [](auto sum, Bytef byte) { return sum << 8U | byte; });
  };
  for (std::size_t offset = 8;;)
  {
    if (offset + 12 > file.size() || offset + 12 + getNumber(offset) > file.size())
      Refuse(path, "is truncated");
    const std::size_t length = getNumber(offset);
    if (crc32(crc32(0, bytes + offset + 4, 4), bytes + offset + 8, static_cast<uInt>(length)) !=
        getNumber(offset + 8 + length))
      Refuse(path, "is damaged: a checksum does not match");
    if (file.compare(offset + 4, 4, "IEND") == 0)
      return;
    offset += length + 12;
  }
}

} // namespace

void CheckFileStructure(const fs::path& path, FileFormat format)
{
  if (format == FileFormat::PNG)
    CheckPNG(path);
  else if (format == FileFormat::NRRD)
    CheckNRRDHeader(path);
  else if (format == FileFormat::MetaImage && !ReadTextHeader(path, format).fields.contains("elementdatafile"))
    Refuse(path, "is not a MetaImage file, or its header is damaged");
}

std::vector<fs::path> CheckDataSize(const fs::path& path, FileFormat format, const Geometry& geometry,
                                    const PixelFormat& pixel)
{
  double pixels = 1;
  for (const std::int64_t length : geometry.size)
  {
    if (length < 1)
      Refuse(path, Text("has an impossible length in its header, ", length));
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
    Refuse(path, Text("is far too small for the ", pixels, " pixels that its header calls for"));
  return {path};
}

} // namespace hotv::detail
