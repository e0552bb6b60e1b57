#include "common/hotvByteStreams.h"
#include "common/hotvFileFormats.h"
#include "detail/hotvMessages.h"
#include "hotvMRCHeader.h"

#include <cstring>

namespace hotv::detail
{

namespace
{

namespace fs = std::filesystem;

using enum MRCHeader::Word;

constexpr int HalfMode = 12;
constexpr std::int32_t LargestExtension = 64 << 20;

ComponentType FindType(const MRCHeader& header, const fs::path& path)
{
  const auto& words = header.words;
  const bool isUnsigned = words[IMODStamp] == 1146047817 ? words[IMODFlags] % 2 == 0 : words[Version] < 20140;
  switch (words[Mode])
  {
  case 0:
    return isUnsigned ? ComponentType::UInt8 : ComponentType::Int8;
  case 1:
    return ComponentType::Int16;
  case 2:
  case HalfMode:
    return ComponentType::Float32;
  case 6:
    return ComponentType::UInt16;
  default:
    Refuse(path, Text("has the MRC mode ", words[Mode], "; the modes 0, 1, 2, 6 and 12 are read"));
  }
}

class MRCSource final : public SliceSource
{
public:
  explicit MRCSource(const fs::path& path) : m_File(path)
  {
    const auto provenance = std::make_shared<MRCProvenance>();
    MRCHeader& header = provenance->header;
    ReadWords(path, header.words);
    const auto& words = header.words;
    m_Header.pixel.type = FindType(header, path);
    m_IsHalf = words[Mode] == HalfMode;
    m_Offset = sizeof(words) + words[ExtensionBytes];
    const double bytes = static_cast<double>(GetStoredSize()) * words[Size] * words[Size + 1] * words[Size + 2];
    RequireBytes(path, 0, static_cast<double>(m_Offset) + bytes, m_File.IsCompressed());
    // Nothing tells which of its bytes would have to be swapped.
    header.extension.resize(m_IsSwapped ? 0 : words[ExtensionBytes]);
    m_File.Read(sizeof(words), header.extension.data(), header.extension.size());

    provenance->files = {fs::absolute(path)};
    provenance->geometry = m_Header.geometry = header.GetGeometry();
    provenance->pixel = m_Header.pixel;
    provenance->mayFoldFrames = true;
    if (header.GetAngstromsPerUnit() == 1 && header.GetReal(Cell) > 0 && words[LabelCount] > 0)
      provenance->caveat =
          "the source states a voxel of 1 angstrom, which mostly means an unknown size; it is written as 1 mm";
    m_Header.provenance = provenance;
  }

  bool CanStream() const override { return true; }

  void Read(std::int64_t first, std::int64_t count, Values target) override
  {
    const std::size_t length = m_Header.GetValuesPerSlice();
    std::vector<char> slice(length * GetStoredSize());
    std::vector<float> widened(m_IsHalf ? length : 0);
    for (std::int64_t n = 0; n < count; ++n)
    {
      m_File.Read(m_Offset + (first + n) * slice.size(), slice.data(), slice.size());
      if (m_IsSwapped)
        SwapBytes(slice.data(), length, GetStoredSize());
      std::ranges::transform(std::span(reinterpret_cast<const std::uint16_t*>(slice.data()), widened.size()),
                             widened.begin(), DecodeHalf);
      ConvertValues(m_IsHalf ? ConstValues{widened.data()} : ConstValues{slice.data(), m_Header.pixel.type},
                    target.Skip(n * length), length);
    }
    if (first + count == m_Header.geometry.GetNumberOfSlices())
      m_File.VerifyChecksum();
  }

private:
  std::size_t GetStoredSize() const { return m_IsHalf ? 2 : GetSizeInBytes(m_Header.pixel.type); }

  void ReadWords(const fs::path& path, std::array<std::int32_t, 256>& words)
  {
    RequireBytes(path, 0, sizeof(words), m_File.IsCompressed());
    m_File.Read(0, words.data(), sizeof(words));
    // Many writers leave the machine's stamp out, so the numbers tell the byte order.
    const auto isSmall = [&](int word) { return static_cast<std::uint32_t>(words[word]) < 1U << 16U; };
    m_IsSwapped = !isSmall(Mode) || !isSmall(AxisOrder) || (!isSmall(Size) && !isSmall(Size + 2));
    if (m_IsSwapped)
      SwapBytes(words.data(), Labels, 4);
    if (std::min({words[Size], words[Size + 1], words[Size + 2]}) < 1 || words[ExtensionBytes] < 0 || !isSmall(Mode))
      Refuse(path, "is not an MRC file");
    if (words[ExtensionBytes] > LargestExtension)
      Refuse(path, "has an extended header of more than the limit of 64 MiB");
    if (words[AxisOrder] != 0 && !std::ranges::is_permutation(std::span(&words[AxisOrder], 3), std::array{1, 2, 3}))
      Refuse(path, "has an impossible order of axes");
  }

  ByteReader m_File;
  bool m_IsSwapped = false;
  bool m_IsHalf = false;
  std::uint64_t m_Offset = 0;
};

} // namespace

std::unique_ptr<SliceSource> OpenMRCSource(const fs::path& path)
{
  return std::make_unique<MRCSource>(path);
}

} // namespace hotv::detail
