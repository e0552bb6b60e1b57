#include "hotvCompressedSource.h"

#include "detail/hotvMessages.h"
#include "hotvCursor.h"
#include "hotvError.h"
#include "hotvPainter.h"
#include "hotvPictureFormats.h"
#include "mpeg/hotvMPEGStream.h"

#include <unistd.h>

#include <fstream>

namespace hotv::detail
{
namespace
{

namespace fs = std::filesystem;

class PictureSource final : public CompressedSource
{
public:
  PictureSource(const fs::path& path, std::shared_ptr<Decompression> run)
      : CompressedSource(path, std::move(run)), m_Bytes(ReadFile()),
        m_Picture(m_Run->format == "JPEG" ? OpenJPEG(m_Bytes, m_Run->options.maximumMemory - 2 * std::ssize(m_Bytes))
                                          : OpenJPEG2000(m_Bytes))
  {
    RequireRoomFor(*m_Picture, *m_Run, std::ssize(m_Bytes));
    m_Header.geometry.size = Painter::Orient(m_Picture->size, m_Picture->orientation);
    m_Header.provenance = Describe(m_Picture->colors);
  }

  bool CanStream() const override { return false; }

private:
  void ReadSlices(Index /*first*/, Index /*count*/, Values target) override
  {
    DecompressInto(target, *m_Picture, *m_Run, std::ssize(m_Bytes));
  }

  std::vector<std::uint8_t> m_Bytes;
  std::unique_ptr<CodedPicture> m_Picture;
};

/** DICOM for what is nothing else. */
std::string FindFormat(const fs::path& path)
{
  std::vector<std::uint8_t> start(512);
  if (std::error_code absent; fs::is_regular_file(path, absent))
    std::ifstream(path, std::ios::binary).read(reinterpret_cast<char*>(start.data()), std::ssize(start));
  const std::string_view text = Cursor(start).GetText();
  if (text.substr(128, 4) == "DICM")
    return "DICOM";
  if (text.starts_with("\xFF\xD8\xFF"))
    return "JPEG";
  if (text.starts_with("\xFF\x4F\xFF\x51") || text.substr(4, 4) == "jP  ")
    return "JPEG 2000";
  if (text.starts_with("AT&TFORM") || text.starts_with("FORM"))
    return "DjVu";
  return mpeg::IsStream(start) ? "MPEG-2" : "DICOM";
}

} // namespace

void NameFileInErrors(const fs::path& path, const std::function<void()>& work)
{
  try
  {
    work();
  }
  catch (const Error& error)
  {
    Refuse(path, error.what());
  }
}

void SetDerivation(ImageHeader& header, const Decompression& run)
{
  const DecompressionOptions& options = run.options;
  header.derivationLabel = "decompressed";
  header.derivation = Text("Variational decompression, ", options.model, " model");
  if (options.regularizer)
    header.derivation += ", " + options.regularizer->GetName();
  if (options.strength != 1)
    header.derivation += Text(", strength ", options.strength);
  for (std::size_t n = 0; n < options.weights.size(); ++n)
    header.derivation += Text(n == 0 ? ", weights " : ", ", options.weights[n]);
}

void CompressedSource::Read(std::int64_t first, std::int64_t count, Values target)
{
  NameFileInErrors(m_Path, [&] { ReadSlices(first, count, target); });
}

std::vector<std::uint8_t> CompressedSource::ReadFile() const
{
  const auto size = static_cast<Index>(fs::file_size(m_Path));
  RequireRoom(2 * size, m_Run->options.maximumMemory);
  std::vector<std::uint8_t> bytes(size);
  if (!std::ifstream(m_Path, std::ios::binary).read(reinterpret_cast<char*>(bytes.data()), size))
    throw Error("cannot be read to its end");
  return bytes;
}

std::shared_ptr<Provenance> CompressedSource::Describe(const Colors& colors)
{
  using enum ComponentType;
  const unsigned components = colors.GetNumberOfComponents();
  m_Header.pixel = {colors.lowest < 0      ? Int16
                    : colors.highest > 255 ? UInt16
                                           : UInt8,
                    components == 1   ? PixelKind::Scalar
                    : components == 2 ? PixelKind::Vector
                                      : PixelKind::Color,
                    components};
  SetDerivation(m_Header, *m_Run);
  std::shared_ptr<Provenance> provenance = MakeProvenance({fs::absolute(m_Path)}, m_Header);
  provenance->isPicture = true;
  if (colors.profile.size() >= 128 && !colors.isInk &&
      colors.profile.substr(16, 4) == (components < 3 ? "GRAY" : "RGB "))
    provenance->colorProfile = colors.profile;
  return provenance;
}

std::unique_ptr<SliceSource> OpenDecompressed(const fs::path& path, const ReadingOptions& reading,
                                              const std::shared_ptr<Decompression>& run)
{
  DecompressionOptions& options = run->options;
  options.Validate();
  if (options.maximumMemory == 0)
    options.maximumMemory = ::sysconf(_SC_PHYS_PAGES) * ::sysconf(_SC_PAGESIZE);
  const std::string& format = run->format = FindFormat(path);
  if (format == "DICOM" && !IsDICOM(path))
    Refuse(path, "is not JPEG, JPEG 2000, DjVu, MPEG-2 or DICOM");
  if (format != "DjVu" && options.page > 1)
    Refuse(path, "is " + format + ", which has no pages");
  if (format != "MPEG-2" && options.keepsYCbCr)
    Refuse(path, "is " + format + ", and only a video is given as YCbCr or written as Y4M");
  if (format == "DICOM")
    return OpenLossyDICOMSource(path, reading, run);
  if (!reading.series.empty() || reading.irregularSlices != IrregularSlices::Refuse)
    Refuse(path, "is not DICOM, so it has no series and no slices");
  std::unique_ptr<SliceSource> source;
  NameFileInErrors(path,
                   [&]
                   {
                     source = format == "DjVu"     ? OpenDjVuSource(path, run)
                              : format == "MPEG-2" ? OpenVideoSource(path, run)
                                                   : std::make_unique<PictureSource>(path, run);
                   });
  return source;
}

} // namespace hotv::detail
