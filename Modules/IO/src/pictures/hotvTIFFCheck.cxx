#include "hotvTIFFCheck.h"

#include "detail/hotvMessages.h"

#include <tiffio.h>

#include <cstdlib>
#include <memory>

namespace hotv::detail
{
namespace
{

namespace fs = std::filesystem;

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

/** For the fields of 16 bits. */
unsigned GetField(TIFF* file, std::uint32_t tag)
{
  std::uint16_t value = 0;
  TIFFGetFieldDefaulted(file, tag, &value);
  return value;
}

bool IsPageComplete(TIFF* file, std::uint64_t fileSize)
{
  const bool tiled = TIFFIsTiled(file) != 0;
  const std::uint64_t blockSize = tiled ? TIFFTileSize64(file) : TIFFStripSize64(file);
  constexpr std::uint64_t largestRatio = 8192;
  if (blockSize / largestRatio > fileSize)
    return false;
  const bool compressed = GetField(file, TIFFTAG_COMPRESSION) != COMPRESSION_NONE;
  const auto decoded = std::make_unique_for_overwrite<char[]>(compressed ? blockSize : 0);
  const auto decode = tiled ? TIFFReadEncodedTile : TIFFReadEncodedStrip;
  for (std::uint32_t block = 0; block < (tiled ? TIFFNumberOfTiles(file) : TIFFNumberOfStrips(file)); ++block)
  {
    const std::uint64_t offset = TIFFGetStrileOffset(file, block);
    if (offset == 0 || offset > fileSize || TIFFGetStrileByteCount(file, block) > fileSize - offset ||
        (compressed && decode(file, block, decoded.get(), -1) < 0))
      return false;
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

/** ITK 5.2 takes 32-bit integers for floating point, and turns layouts that it has no code for into 8-bit RGBA. */
void RequireKnownLayout(TIFF* file, const fs::path& path)
{
  const unsigned bits = GetField(file, TIFFTAG_BITSPERSAMPLE);
  const unsigned samples = GetField(file, TIFFTAG_SAMPLESPERPIXEL);
  const bool isFloat = GetField(file, TIFFTAG_SAMPLEFORMAT) == SAMPLEFORMAT_IEEEFP;
  if (isFloat ? bits != 32 : bits != 1 && bits != 8 && bits != 16)
    Refuse(path,
           Text("has ", bits, isFloat ? "-bit floating-point" : "-bit integer", " samples, which cannot be read"));
  const unsigned orientation = GetField(file, TIFFTAG_ORIENTATION);
  const std::pair<bool, const char*> layouts[] = {
      {TIFFIsTiled(file) != 0, "is stored in tiles"},
      {samples > 1 && GetField(file, TIFFTAG_PLANARCONFIG) == PLANARCONFIG_SEPARATE, "stores its channels apart"},
      {orientation != ORIENTATION_TOPLEFT && orientation != ORIENTATION_BOTLEFT, "is stored mirrored or rotated"}};
  for (const auto& [applies, layout] : layouts)
    if (applies && (bits != 8 || GetField(file, TIFFTAG_PHOTOMETRIC) < PHOTOMETRIC_RGB))
      Refuse(path, Text(layout, ", which can be read only for 8-bit colour"));
  if (samples > 1 && GetField(file, TIFFTAG_PHOTOMETRIC) < PHOTOMETRIC_RGB)
    Refuse(path, Text("has ", samples, " grey samples a pixel, which cannot be read"));
}

} // namespace

void CheckTIFF(const fs::path& path)
{
  const QuietTIFF quiet;
  const std::unique_ptr<TIFF, void (*)(TIFF*)> file(TIFFOpen(path.c_str(), "rm"), TIFFClose);
  if (!file)
    Refuse(path, "is not a TIFF file, or is truncated");
  const char* text = nullptr;
  const std::string description = TIFFGetField(file.get(), TIFFTAG_IMAGEDESCRIPTION, &text) != 0 ? text : "";
  if (GetImageJCount(description, "channels") > 1 ||
      (GetImageJCount(description, "slices") > 1 && GetImageJCount(description, "frames") > 1))
    Refuse(path, "is an ImageJ hyperstack, whose pages are not the slices of one volume; split it first");

  RequireKnownLayout(file.get(), path);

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
      Refuse(path, Text("is not one image: page ", page, " differs in size from the first"));
    const bool last = TIFFLastDirectory(file.get()) != 0;
    if (!IsPageComplete(file.get(), fileSize) ||
        (last ? page < GetImageJCount(description, "images") : TIFFReadDirectory(file.get()) == 0))
      Refuse(path, Text("is truncated or damaged at page ", page));
    if (last)
      return;
  }
}

} // namespace hotv::detail
