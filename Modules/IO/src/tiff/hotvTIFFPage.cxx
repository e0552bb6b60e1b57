#include "hotvTIFFPage.h"

#include "common/hotvByteStreams.h"
#include "detail/hotvMessages.h"

#include <array>

namespace hotv::detail
{

namespace
{

/** A blank page does not shrink further than this under any codec. */
constexpr double LargestRatio = 1 << 15;
constexpr std::uint64_t LargestBlock = std::uint64_t{1} << 31U;
constexpr std::size_t MostPages = 1 << 20;

std::uint64_t GetBlockSize(TIFF* file)
{
  return TIFFIsTiled(file) != 0 ? TIFFTileSize64(file) : TIFFStripSize64(file);
}

bool IsComplete(const TIFFFile& file, const TIFFLayout& layout, std::uint64_t fileSize)
{
  TIFF* tiff = file.Get();
  const std::uint32_t blocks = TIFFIsTiled(tiff) != 0 ? TIFFNumberOfTiles(tiff) : TIFFNumberOfStrips(tiff);
  if (blocks == 0 || blocks > fileSize)
    return false;
  for (std::uint32_t block = 0; block < blocks; ++block)
    if (const std::uint64_t offset = TIFFGetStrileOffset(tiff, block);
        offset == 0 || offset > fileSize || TIFFGetStrileByteCount(tiff, block) > fileSize - offset)
      return false;
  // Subsampled colour takes as little as a third.
  const bool isPlain = file.GetField<std::uint16_t>(TIFFTAG_COMPRESSION) == COMPRESSION_NONE;
  const double ratio = !isPlain ? LargestRatio : layout.photometric == PHOTOMETRIC_YCBCR ? 3 : 1;
  const double bytes = static_cast<double>(layout.width) * layout.height * layout.samples * layout.bits / 8;
  return bytes > 0 && std::max(bytes, static_cast<double>(GetBlockSize(tiff))) <= ratio * static_cast<double>(fileSize);
}

std::optional<ComponentType> FindType(const TIFFLayout& layout)
{
  using enum ComponentType;
  const unsigned bits = layout.bits;
  if (layout.format == SAMPLEFORMAT_IEEEFP && (bits == 16 || bits == 32 || bits == 64))
    return bits == 64 ? Float64 : Float32;
  if (layout.format == SAMPLEFORMAT_INT && (bits == 8 || bits == 16 || bits == 32 || bits == 64))
    return bits == 8 ? Int8 : bits == 16 ? Int16 : bits == 32 ? Int32 : Int64;
  if ((layout.format == SAMPLEFORMAT_UINT || layout.format == SAMPLEFORMAT_VOID) &&
      (bits <= 16 || bits == 32 || bits == 64))
    return bits <= 8 ? UInt8 : bits <= 16 ? UInt16 : bits == 32 ? UInt32 : UInt64;
  return std::nullopt;
}

/** A table that colours grey values changes little from one to the next, but it may mark the two ends. */
bool IsRamp(const std::vector<std::uint16_t>& table)
{
  const std::size_t entries = table.size() / 3;
  const int largestStep = std::ranges::max(table) / 8;
  for (std::size_t i = 0; i < table.size(); ++i)
    if (i % entries > 1 && i % entries + 1 < entries && std::abs(table[i] - table[i - 1]) > largestStep)
      return false;
  // A picture of a few colours leaves the rest of its table blank.
  const auto isLit = [&](std::size_t color)
  { return table[color * entries + entries / 2] != table[color * entries + entries * 3 / 4]; };
  return entries >= 256 && (isLit(0) || isLit(1) || isLit(2));
}

} // namespace

TIFFLayout::TIFFLayout(const TIFFFile& file)
    : width(file.GetField<std::uint32_t>(TIFFTAG_IMAGEWIDTH)),
      height(file.GetField<std::uint32_t>(TIFFTAG_IMAGELENGTH)),
      samples(file.GetField<std::uint16_t>(TIFFTAG_SAMPLESPERPIXEL)),
      bits(file.GetField<std::uint16_t>(TIFFTAG_BITSPERSAMPLE)),
      format(file.GetField<std::uint16_t>(TIFFTAG_SAMPLEFORMAT)), photometric(PHOTOMETRIC_MINISBLACK),
      orientation(file.GetField<std::uint16_t>(TIFFTAG_ORIENTATION))
{
  TIFFGetField(file.Get(), TIFFTAG_PHOTOMETRIC, &photometric);
}

std::vector<TIFFPage> ListPages(const TIFFFile& file)
{
  const std::uint64_t fileSize = std::filesystem::file_size(file.GetName());
  std::vector<TIFFPage> pages;
  for (bool isRead = TIFFSetDirectory(file.Get(), 0) != 0;; isRead = TIFFReadDirectory(file.Get()) != 0)
  {
    if (pages.size() == MostPages)
      Refuse(file.GetName(), Text("has more than the limit of ", MostPages, " pages"));
    if (!isRead || !IsComplete(file, TIFFLayout(file), fileSize))
      Refuse(file.GetName(), Text("is truncated or damaged at page ", pages.size() + 1));
    const bool isThumbnail =
        (file.GetField<std::uint32_t>(TIFFTAG_SUBFILETYPE) & (FILETYPE_REDUCEDIMAGE | FILETYPE_MASK)) != 0;
    pages.push_back({TIFFCurrentDirOffset(file.Get()), TIFFLayout(file), isThumbnail});
    if (TIFFLastDirectory(file.Get()) != 0)
      return pages;
  }
}

/** Part of a row of a page, with some or all of its samples. */
struct TIFFDecoder::Row
{
  ConstValues values;
  std::size_t x;
  std::size_t y;
  std::size_t length;
  unsigned firstSample;
  unsigned samples;
};

TIFFDecoder::TIFFDecoder(const TIFFFile& file, bool isMeasured) : m_Layout(file)
{
  const std::optional<ComponentType> type = FindType(m_Layout);
  if (!type)
    Refuse(file.GetName(),
           Text("has samples of ", m_Layout.bits, " bits in the format ", m_Layout.format, ", which cannot be read"));
  const auto compression = file.GetField<std::uint16_t>(TIFFTAG_COMPRESSION);
  if (TIFFIsCODECConfigured(compression) == 0)
    Refuse(file.GetName(), Text("is compressed by the method ", compression, ", which libtiff does not have"));

  const unsigned samples = m_Layout.samples;
  m_Pixel = {*type, samples == 1 ? PixelKind::Scalar : PixelKind::Vector, samples};
  const std::uint16_t photometric = m_Layout.photometric;
  const std::uint16_t* red = nullptr;
  const std::uint16_t* green = nullptr;
  const std::uint16_t* blue = nullptr;
  if (photometric == PHOTOMETRIC_PALETTE && samples == 1 &&
      (type == ComponentType::UInt8 || type == ComponentType::UInt16) &&
      TIFFGetField(file.Get(), TIFFTAG_COLORMAP, &red, &green, &blue) != 0)
  {
    for (const std::uint16_t* color : {red, green, blue})
      m_Table.insert(m_Table.end(), color, color + (1U << m_Layout.bits));
    m_Expands = !isMeasured && m_Layout.bits <= 8 && !IsRamp(m_Table);
    // Old writers give the table 8 bits.
    for (const int divisor = std::ranges::max(m_Table) > 255 ? 256 : 1; std::uint16_t & entry : m_Table)
      entry /= m_Expands ? divisor : 1;
  }
  m_NeedsRGBA = photometric > PHOTOMETRIC_MASK && photometric != PHOTOMETRIC_CFA;
  if (std::array<char, 1024> cause{}; m_NeedsRGBA && TIFFRGBAImageOK(file.Get(), cause.data()) == 0)
    Refuse(file.GetName(), "has colours that cannot be read: " + ToOneLine(cause.data()));
  if (m_Expands || m_NeedsRGBA)
    m_Pixel = {ComponentType::UInt8, PixelKind::Color, 3};
  else if (photometric == PHOTOMETRIC_RGB && (samples == 3 || samples == 4))
    m_Pixel.kind = PixelKind::Color;
}

ConstValues TIFFDecoder::Unpack(const char* bytes, std::size_t count, std::vector<double>& unpacked) const
{
  const unsigned bits = m_Layout.bits;
  if (bits == 8 * GetSizeInBytes(m_Pixel.type) && !m_Expands)
    return {bytes, m_Pixel.type};
  unpacked.clear();
  for (std::size_t i = 0; i < count; ++i)
  {
    if (m_Layout.format == SAMPLEFORMAT_IEEEFP)
    {
      unpacked.push_back(DecodeHalf(reinterpret_cast<const std::uint16_t*>(bytes)[i]));
      continue;
    }
    std::size_t value = 0;
    for (std::size_t bit = i * bits; bit < (i + 1) * bits; ++bit)
      value = value << 1U | (static_cast<std::uint8_t>(bytes[bit / 8]) >> (7 - bit % 8) & 1U);
    if (m_Expands)
      for (std::size_t color = 0; color < 3; ++color)
        unpacked.push_back(m_Table[(color << bits) + value]);
    else if (bits == 1)
      unpacked.push_back((value == 0) == (m_Layout.photometric == PHOTOMETRIC_MINISWHITE) ? 255 : 0);
    else
      unpacked.push_back(static_cast<double>(value));
  }
  return {unpacked.data(), ComponentType::Float64};
}

void TIFFDecoder::Place(const Row& row, Values target, const Scaling& scaling) const
{
  const std::uint16_t orientation = m_Layout.orientation;
  const auto isOneOf = [&](std::initializer_list<int> codes) { return std::ranges::count(codes, orientation) > 0; };
  const bool isReversed =
      isOneOf({ORIENTATION_TOPRIGHT, ORIENTATION_BOTRIGHT, ORIENTATION_RIGHTBOT, ORIENTATION_LEFTBOT});
  const bool rowsRunBack =
      isOneOf({ORIENTATION_BOTRIGHT, ORIENTATION_BOTLEFT, ORIENTATION_RIGHTTOP, ORIENTATION_RIGHTBOT});
  const std::size_t x = isReversed ? m_Layout.width - row.x - row.length : row.x;
  const std::size_t y = rowsRunBack ? m_Layout.height - 1 - row.y : row.y;
  const Values first = target.Skip(m_Layout.IsTransposed() ? x * m_Layout.height + y : y * m_Layout.width + x);
  std::vector<double> reversed(isReversed ? row.length : 0);
  for (unsigned s = 0; s < row.samples; ++s)
  {
    ConstValues from = row.values.Skip(s);
    from.stride = row.samples;
    if (isReversed)
    {
      ConvertValues(from, {reversed.data(), ComponentType::Float64}, row.length);
      std::ranges::reverse(reversed);
      from = {reversed.data(), ComponentType::Float64};
    }
    Values to = Values{first.data, first.type}.Skip(row.firstSample + s);
    to.stride = target.stride * (m_Layout.IsTransposed() ? m_Layout.height : 1);
    ConvertValues(from, to, row.length, scaling);
  }
}

void TIFFDecoder::ReadAsRGBA(const TIFFFile& file, Values target, std::int64_t page) const
{
  std::vector<std::uint32_t> pixels(std::size_t{m_Layout.width} * m_Layout.height);
  if (TIFFReadRGBAImageOriented(file.Get(), m_Layout.width, m_Layout.height, pixels.data(), m_Layout.orientation, 1) ==
      0)
    file.Fail(Text("is damaged at page ", page));
  std::vector<std::uint8_t> colors(std::size_t{3} * m_Layout.width);
  for (std::size_t y = 0; y < m_Layout.height; ++y)
  {
    for (std::size_t i = 0; i < colors.size(); ++i)
      colors[i] = static_cast<std::uint8_t>(pixels[y * m_Layout.width + i / 3] >> (8 * (i % 3)));
    Place({{colors.data(), ComponentType::UInt8}, 0, y, m_Layout.width, 0, 3}, target, {});
  }
}

void TIFFDecoder::Read(const TIFFFile& file, Values target, const Scaling& scaling, std::int64_t page) const
{
  TIFF* tiff = file.Get();
  if (TIFFLayout(file) != m_Layout)
    Refuse(file.GetName(), "has changed since it was opened");
  const std::uint64_t blockSize = GetBlockSize(tiff);
  if (blockSize == 0 || blockSize > LargestBlock)
    Refuse(file.GetName(), Text("has a strip or tile of ", blockSize, " bytes at page ", page, "; the limit is 2 GiB"));
  if (m_NeedsRGBA)
    return ReadAsRGBA(file, target, page);

  const bool isTiled = TIFFIsTiled(tiff) != 0;
  const std::size_t width = isTiled ? file.GetField<std::uint32_t>(TIFFTAG_TILEWIDTH) : m_Layout.width;
  const std::size_t height = file.GetField<std::uint32_t>(isTiled ? TIFFTAG_TILELENGTH : TIFFTAG_ROWSPERSTRIP);
  const unsigned samples =
      file.GetField<std::uint16_t>(TIFFTAG_PLANARCONFIG) == PLANARCONFIG_SEPARATE ? 1 : m_Layout.samples;
  const std::size_t rowBytes = (width * samples * m_Layout.bits + 7) / 8;
  const auto block = std::make_unique_for_overwrite<char[]>(blockSize);
  std::vector<double> unpacked;
  for (unsigned first = 0; first < m_Layout.samples; first += samples)
    for (std::size_t top = 0; top < m_Layout.height; top += height)
      for (std::size_t left = 0; left < m_Layout.width; left += width)
      {
        const std::size_t rows = std::min(height, m_Layout.height - top);
        const std::size_t length = std::min(width, m_Layout.width - left);
        const tmsize_t read = isTiled ? TIFFReadTile(tiff, block.get(), left, top, 0, first)
                                      : TIFFReadEncodedStrip(tiff, TIFFComputeStrip(tiff, top, first), block.get(), -1);
        if (rows == 0 || read < static_cast<tmsize_t>(rows * rowBytes))
          file.Fail(Text("is damaged at page ", page));
        for (std::size_t y = 0; y < rows; ++y)
          Place({Unpack(&block[y * rowBytes], length * samples, unpacked), left, top + y, length, first,
                 m_Expands ? 3 : samples},
                target, scaling);
      }
}

} // namespace hotv::detail
