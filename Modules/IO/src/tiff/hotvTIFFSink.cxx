#include "common/hotvFileFormats.h"
#include "detail/hotvMessages.h"
#include "detail/hotvStagedOutput.h"
#include "hotvOME.h"
#include "hotvTIFFFile.h"

namespace hotv::detail
{

namespace
{

namespace fs = std::filesystem;

/** A classic file has offsets of 32 bits, and each page also needs its directory. */
constexpr double LargestClassicFile = 4.2e9;
constexpr double DirectoryBytes = 2000;

class TIFFSink final : public SliceSink
{
public:
  TIFFSink(fs::path path, ImageHeader image, bool overwrite)
      : m_Path(std::move(path)), m_Image(std::move(image)),
        m_Source(dynamic_cast<const TIFFProvenance*>(m_Image.provenance.get())),
        m_IsOME(HasEnding(fs::path(m_Path).replace_extension(), ".ome")),
        m_Staged({m_Path}, overwrite, m_Image.GetSourceFiles())
  {
    PixelFormat& pixel = m_Image.pixel;
    if (pixel.kind == PixelKind::Complex)
      Refuse(m_Path, "TIFF holds grey, colour or channels, and the image is complex");
    const bool isColor = (pixel.components == 3 || pixel.components == 4) && m_Image.channelNames.empty() &&
                         (pixel.kind == PixelKind::Color || !m_IsOME);
    pixel.kind = isColor ? PixelKind::Color : PixelKind::Vector;
    m_Channels = isColor ? 1 : pixel.components;
    const Geometry& geometry = m_Image.geometry;
    m_Pages = TIFFStack{{m_Channels, geometry.size[2], geometry.size[3]}}.CountPages(m_Path);
    if (std::max(geometry.size[0], geometry.size[1]) > INT32_MAX)
      Refuse(m_Path, "the slices are too large for TIFF");

    if (m_IsOME)
      m_Description = FormatOME(m_Image, m_Path);
    else if (m_Pages > 1 || (m_Source != nullptr && (m_Source->imageJ || !m_Source->ome.empty())))
      m_Description = FormatImageJ(m_Image, m_Channels, m_Unit);
    if (m_IsOME || m_Description.empty())
      m_Unit = geometry.spacing[0] != 1 || geometry.spacing[1] != 1 ? 10 : 0;
  }

  bool CanStream() const override { return true; }

  void Write(ConstValues values, std::int64_t count) override
  {
    if (!m_File)
      WriteDirectories();
    const std::size_t length = m_Image.GetValuesPerSlice() / m_Channels;
    // The library may swap the bytes in place.
    std::vector<char> page(length * GetSizeInBytes(values.type));
    for (std::int64_t n = 0; n < count * m_Channels; ++n, ++m_Written)
    {
      ConstValues from = values.Skip(n / m_Channels * m_Image.GetValuesPerSlice() + n % m_Channels);
      from.stride = m_Channels;
      ConvertValues(from, {page.data(), values.type}, length);
      TIFF* tiff = m_File->Get();
      Require(m_Written == 0 ? TIFFSetDirectory(tiff, 0) : TIFFReadDirectory(tiff));
      Require(TIFFWriteEncodedStrip(tiff, 0, page.data(), std::ssize(page)));
      Require(TIFFForceStrileArrayWriting(tiff));
    }
  }

  void Commit() override
  {
    Require(TIFFFlush(m_File->Get()));
    m_File.reset();
    m_Staged.Commit();
  }

private:
  void Require(std::int64_t status) const
  {
    if (status <= 0 && (errno == ENOSPC || errno == EDQUOT || errno == EFBIG))
      RefuseWithSystemError(m_Path, "cannot be written");
    if (status <= 0)
      m_File->Fail("cannot be written");
  }

  /** Its colours, ranges and labels hold for the same planes with the same kind of values. */
  bool KeepsImageJFields() const
  {
    return !m_IsOME && m_Source != nullptr && !m_Source->imageJBytes.empty() && !m_Source->imageJCounts.empty() &&
           !m_Image.quantity && m_Source->geometry.Matches(m_Image.geometry) &&
           m_Source->pixel.components == m_Image.pixel.components && m_Source->scaling == Scaling();
  }

  /** ImageJ reads only the first directory, and takes the other planes to follow the first without a gap. So all
   * directories come before the pixels. */
  void WriteDirectories()
  {
    const double bytes =
        static_cast<double>(m_Image.GetNumberOfValues() * GetSizeInBytes(m_Image.pixel.type) + m_Description.size()) +
        DirectoryBytes * static_cast<double>(m_Pages);
    const std::string mode =
        Text(KeepsImageJFields() && m_Source->isBigEndian ? "wb" : "wl", bytes > LargestClassicFile ? "8" : "");
    const fs::path staged = m_Staged.Stage(m_Path);
    errno = 0;
    TIFF* tiff = m_File.emplace(staged, mode, m_Path).Get();
    for (std::int64_t page = 0; page < m_Pages; ++page)
    {
      DescribePage(tiff);
      if (page == 0)
        DescribeFile(tiff);
      Require(TIFFDeferStrileArrayWriting(tiff));
      Require(TIFFWriteCheck(tiff, 0, "hotv"));
      Require(TIFFWriteDirectory(tiff));
    }
    // Each page is one strip, which the library must not divide.
    m_File.emplace(staged, "r+mc", m_Path);
  }

  void DescribePage(TIFF* tiff) const
  {
    using enum ComponentType;
    const Geometry& geometry = m_Image.geometry;
    const ComponentType type = m_Image.pixel.type;
    const auto bits = static_cast<int>(8 * GetSizeInBytes(type));
    const auto samples = static_cast<int>(m_Image.pixel.components / m_Channels);
    const bool isSigned = type == Int8 || type == Int16 || type == Int32 || type == Int64;
    const bool isGrey = m_Source != nullptr && samples == 1 && !m_Image.quantity;
    const bool hasTable =
        isGrey && (type == UInt8 || type == UInt16) && m_Source->colorTable.size() == std::size_t{3} << bits;
    TIFFSetField(tiff, TIFFTAG_IMAGEWIDTH, static_cast<std::uint32_t>(geometry.size[0]));
    TIFFSetField(tiff, TIFFTAG_IMAGELENGTH, static_cast<std::uint32_t>(geometry.size[1]));
    TIFFSetField(tiff, TIFFTAG_ROWSPERSTRIP, static_cast<std::uint32_t>(geometry.size[1]));
    TIFFSetField(tiff, TIFFTAG_BITSPERSAMPLE, bits);
    TIFFSetField(tiff, TIFFTAG_SAMPLESPERPIXEL, samples);
    TIFFSetField(tiff, TIFFTAG_PLANARCONFIG, PLANARCONFIG_CONTIG);
    TIFFSetField(tiff, TIFFTAG_SAMPLEFORMAT,
                 type >= Float32 ? SAMPLEFORMAT_IEEEFP
                 : isSigned      ? SAMPLEFORMAT_INT
                                 : SAMPLEFORMAT_UINT);
    TIFFSetField(tiff, TIFFTAG_PHOTOMETRIC,
                 samples > 1                       ? PHOTOMETRIC_RGB
                 : hasTable                        ? PHOTOMETRIC_PALETTE
                 : isGrey && m_Source->zeroIsWhite ? PHOTOMETRIC_MINISWHITE
                                                   : PHOTOMETRIC_MINISBLACK);
    if (const std::uint16_t alpha = EXTRASAMPLE_UNASSALPHA; samples == 4)
      TIFFSetField(tiff, TIFFTAG_EXTRASAMPLES, 1, &alpha);
    if (const std::uint16_t* table = hasTable ? m_Source->colorTable.data() : nullptr)
      TIFFSetField(tiff, TIFFTAG_COLORMAP, table, table + (1U << bits), table + (2U << bits));
    TIFFSetField(tiff, TIFFTAG_RESOLUTIONUNIT,
                 m_Unit == 10     ? RESUNIT_CENTIMETER
                 : m_Unit == 25.4 ? RESUNIT_INCH
                                  : RESUNIT_NONE);
    for (std::size_t a = 0; a < 2; ++a)
      TIFFSetField(tiff, a == 0 ? TIFFTAG_XRESOLUTION : TIFFTAG_YRESOLUTION,
                   m_Unit > 0 ? m_Unit / geometry.spacing[a] : 1.0);
  }

  void DescribeFile(TIFF* tiff) const
  {
    if (!m_Description.empty())
      TIFFSetField(tiff, TIFFTAG_IMAGEDESCRIPTION, m_Description.c_str());
    if (const Provenance* source = m_Image.provenance.get();
        source != nullptr && !source->colorProfile.empty() && source->pixel.components == m_Image.pixel.components)
      TIFFSetField(tiff, TIFFTAG_ICCPROFILE, static_cast<std::uint32_t>(source->colorProfile.size()),
                   source->colorProfile.data());
    if (!KeepsImageJFields())
      return;
    static std::string name = "ImageJ";
    static const TIFFFieldInfo fields[] = {
        {ImageJCountsTag, TIFF_VARIABLE2, TIFF_VARIABLE2, TIFF_LONG, FIELD_CUSTOM, 1, 1, name.data()},
        {ImageJBytesTag, TIFF_VARIABLE2, TIFF_VARIABLE2, TIFF_BYTE, FIELD_CUSTOM, 1, 1, name.data()}};
    TIFFMergeFieldInfo(tiff, fields, 2);
    TIFFSetField(tiff, ImageJCountsTag, static_cast<std::uint32_t>(m_Source->imageJCounts.size() / 4),
                 m_Source->imageJCounts.data());
    TIFFSetField(tiff, ImageJBytesTag, static_cast<std::uint32_t>(m_Source->imageJBytes.size()),
                 m_Source->imageJBytes.data());
  }

  fs::path m_Path;
  ImageHeader m_Image;
  const TIFFProvenance* m_Source;
  bool m_IsOME;
  StagedFiles m_Staged;
  std::int64_t m_Channels = 1; ///< pages for each slice
  std::int64_t m_Pages = 0;
  std::int64_t m_Written = 0;
  std::string m_Description;
  double m_Unit = 0; ///< of the resolution, in millimetres; 0 for none
  std::optional<TIFFFile> m_File;
};

} // namespace

std::unique_ptr<SliceSink> CreateTIFFSink(const fs::path& path, const ImageHeader& header, bool overwrite)
{
  return std::make_unique<TIFFSink>(path, header, overwrite);
}

} // namespace hotv::detail
