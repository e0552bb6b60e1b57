#include "common/hotvCompressedSource.h"
#include "common/hotvPainter.h"
#include "common/hotvPictureFormats.h"

namespace hotv::detail
{
namespace
{

class LossyDICOMSource final : public SliceSource
{
public:
  LossyDICOMSource(const std::filesystem::path& path, ReadingOptions reading, std::shared_ptr<Decompression> run)
      : m_Run(std::move(run))
  {
    reading.decodeLossy = [this](const LossyFrame& frame, std::span<double> values)
    { NameFileInErrors(frame.file, [&] { Decode(frame, values); }); };
    m_Series = OpenDICOMSource(path, reading);
    m_Header = m_Series->GetHeader();
    m_Warnings = m_Series->GetWarnings();
    SetDerivation(m_Header, *m_Run);
  }

  bool CanStream() const override { return true; }

  void Read(std::int64_t first, std::int64_t count, Values target) override
  {
    m_Run->progressShare = 1 / static_cast<double>(m_Header.geometry.GetNumberOfSlices());
    for (std::int64_t n = 0; n < count; ++n)
    {
      m_Run->progressBefore = static_cast<double>(first + n) * m_Run->progressShare;
      m_Series->Read(first + n, 1, target.Skip(n * m_Header.GetValuesPerSlice()));
    }
  }

private:
  void Decode(const LossyFrame& frame, std::span<double> values) const
  {
    const Index held = 2 * static_cast<Index>(frame.stream.size() + values.size_bytes());
    const std::unique_ptr<CodedPicture> picture =
        frame.isJPEG2000 ? OpenJPEG2000(frame.stream, frame.isYCbCr)
                         : OpenJPEG(frame.stream, m_Run->options.maximumMemory - held, !frame.isYCbCr);
    const Coordinates& size = picture->size;
    if (size[0] != frame.columns || size[0] * size[1] * picture->colors.planes != std::ssize(values) ||
        picture->colors.planes != frame.samples)
      RefuseDamage("its compressed pixels have another size than its header");
    picture->orientation = 1;
    DecompressInto({values.data(), ComponentType::Float64}, *picture, *m_Run, held);
  }

  std::shared_ptr<Decompression> m_Run;
  std::unique_ptr<SliceSource> m_Series;
};

} // namespace

std::unique_ptr<SliceSource> OpenLossyDICOMSource(const std::filesystem::path& path, ReadingOptions reading,
                                                  std::shared_ptr<Decompression> run)
{
  return std::make_unique<LossyDICOMSource>(path, std::move(reading), std::move(run));
}

} // namespace hotv::detail
