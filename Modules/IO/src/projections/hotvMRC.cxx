// MRC2014 (Cheng et al., 2015). A voxel of 1 angstrom, or of none, is how the format says that its size is not known.

#include "common/hotvByteStreams.h"
#include "common/hotvFileFormats.h"
#include "detail/hotvMessages.h"
#include "detail/hotvStagedOutput.h"

#include <bit>
#include <cmath>
#include <cstring>
#include <fstream>

namespace hotv::detail
{
namespace
{

namespace fs = std::filesystem;

constexpr double MillimetersPerAngstrom = 1e-7;

/** The header is 256 words. These are the first of each field. */
enum Word
{
  Size = 0,
  Mode = 3,
  Samples = 7,
  Cell = 10,
  CellAngles = 13,
  AxisOrder = 16,
  Statistics = 19,
  SpaceGroup = 22,
  ExtensionBytes = 23,
  Version = 27,
  IMODStamp = 38,
  IMODFlags = 39,
  Origin = 49,
  Magic = 52,
  Machine = 53,
  Deviation = 54
};
using Header = std::array<std::int32_t, 256>;

class MRCSource final : public SliceSource
{
public:
  explicit MRCSource(const fs::path& path) : m_File(path)
  {
    Header words{};
    RequireBytes(path, 0, sizeof(words), m_File.IsCompressed());
    m_File.Read(0, words.data(), sizeof(words));
    // Many writers leave the machine's stamp out, so the numbers tell the byte order.
    const auto isSmall = [&](int word) { return static_cast<std::uint32_t>(words[word]) < 1U << 16U; };
    m_IsSwapped = !isSmall(Mode) || !isSmall(AxisOrder) || (!isSmall(Size) && !isSmall(Size + 2));
    if (m_IsSwapped)
      SwapBytes(words.data(), words.size(), 4);
    if (std::min({words[Size], words[Size + 1], words[Size + 2]}) < 1 || words[ExtensionBytes] < 0 || !isSmall(Mode))
      Refuse(path, "is not an MRC file");
    if (words[AxisOrder] > 1 || (words[AxisOrder + 1] != 0 && words[AxisOrder + 1] != 2))
      Refuse(path, "stores its axes in another order than x, y, z");

    const bool isUnsigned = words[IMODStamp] == 1146047817 ? words[IMODFlags] % 2 == 0 : words[Version] < 20140;
    using enum ComponentType;
    switch (words[Mode])
    {
    case 0:
      m_Header.pixel.type = isUnsigned ? UInt8 : Int8;
      break;
    case 1:
      m_Header.pixel.type = Int16;
      break;
    case 2:
      m_Header.pixel.type = Float32;
      break;
    case 6:
      m_Header.pixel.type = UInt16;
      break;
    default:
      Refuse(path, Text("has the MRC mode ", words[Mode], "; the modes 0, 1, 2 and 6 are read"));
    }
    auto bytes = static_cast<double>(GetSizeInBytes(m_Header.pixel.type));
    for (int a = 0; a < 3; ++a)
    {
      m_Header.geometry.size[a] = words[Size + a];
      bytes *= words[Size + a];
      const double step = std::bit_cast<float>(words[Cell + a]) / static_cast<double>(words[Samples + a]);
      const double unit = std::isnormal(step) && step > 0 && std::abs(step - 1) > 1e-6 ? MillimetersPerAngstrom : 1;
      const double origin = std::bit_cast<float>(words[Origin + a]);
      m_Header.geometry.spacing[a] = unit != 1 ? step * unit : 1;
      m_Header.geometry.origin[a] = std::isfinite(origin) ? origin * unit : 0;
    }
    m_Offset = sizeof(words) + words[ExtensionBytes];
    RequireBytes(path, 0, static_cast<double>(m_Offset) + bytes, m_File.IsCompressed());
    m_Header.provenance = MakeProvenance({fs::absolute(path)}, m_Header);
  }

  bool CanStream() const override { return true; }

  void Read(std::int64_t first, std::int64_t count, Values target) override
  {
    const std::size_t length = m_Header.GetValuesPerSlice();
    const std::size_t size = GetSizeInBytes(m_Header.pixel.type);
    std::vector<char> slice(length * size);
    for (std::int64_t n = 0; n < count; ++n)
    {
      m_File.Read(m_Offset + (first + n) * slice.size(), slice.data(), slice.size());
      if (m_IsSwapped)
        SwapBytes(slice.data(), length, size);
      ConvertValues({slice.data(), m_Header.pixel.type}, target.Skip(n * length), length);
    }
    if (first + count == m_Header.geometry.size[2])
      m_File.VerifyChecksum();
  }

private:
  ByteReader m_File;
  bool m_IsSwapped = false;
  std::uint64_t m_Offset = 0;
};

class MRCSink final : public SliceSink
{
public:
  MRCSink(fs::path path, const ImageHeader& header, bool overwrite)
      : m_Path(std::move(path)), m_Staged({m_Path}, overwrite, header.GetSourceFiles()),
        m_Slice(header.GetValuesPerSlice())
  {
    const Geometry& geometry = header.geometry;
    if (header.pixel.components != 1 || geometry.size[3] > 1 || std::ranges::max(geometry.size) > INT32_MAX)
      Refuse(m_Path, "MRC holds one volume of plain numbers");
    if (geometry.axes != Geometry().axes)
      m_Warnings.push_back(AboutFile(m_Path, "MRC does not keep the orientation"));
    for (int a = 0; a < 3; ++a)
    {
      const double unit = geometry.spacing[a] != 1 ? MillimetersPerAngstrom : 1;
      m_Words[Size + a] = m_Words[Samples + a] = static_cast<std::int32_t>(geometry.size[a]);
      m_Words[AxisOrder + a] = a + 1;
      Set(Cell + a, static_cast<double>(geometry.size[a]) * geometry.spacing[a] / unit);
      Set(CellAngles + a, 90);
      Set(Origin + a, geometry.origin[a] / unit);
      Set(Statistics + a, -a); // falling values stand for unknown ones
    }
    Set(Deviation, -1);
    m_Words[Mode] = 2;
    m_Words[SpaceGroup] = 1;
    m_Words[Version] = 20140;
    std::memcpy(&m_Words[Magic], "MAP ", 4);
    std::memcpy(&m_Words[Machine], std::endian::native == std::endian::little ? "DD\0" : "\x11\x11\0", 4);
  }

  bool CanStream() const override { return true; }

  void Write(ConstValues values, std::int64_t count) override
  {
    if (!m_File)
      m_File.emplace(m_Staged.Stage(m_Path), m_Path, HasEnding(m_Path, ".gz")).Write(m_Words.data(), sizeof(m_Words));
    for (std::int64_t n = 0; n < count; ++n)
    {
      ConvertValues(values.Skip(n * m_Slice.size()), {m_Slice.data()}, m_Slice.size());
      m_File->Write(m_Slice.data(), sizeof(float) * m_Slice.size());
      for (const double value : m_Slice)
        if (std::isfinite(value))
        {
          m_Range.Include(value);
          m_Sums = {m_Sums[0] + 1, m_Sums[1] + value, m_Sums[2] + value * value};
        }
    }
  }

  void Commit() override
  {
    m_File->Close();
    // Viewers take their window from these. They are known only now, when a gzipped header is out of reach.
    if (!HasEnding(m_Path, ".gz") && m_Sums[0] > 0)
    {
      const double mean = m_Sums[1] / m_Sums[0];
      Set(Statistics, m_Range.lowest);
      Set(Statistics + 1, m_Range.highest);
      Set(Statistics + 2, mean);
      Set(Deviation, std::sqrt(std::max(0.0, m_Sums[2] / m_Sums[0] - mean * mean)));
      std::fstream file(m_Staged.Stage(m_Path), std::ios::in | std::ios::out | std::ios::binary);
      if (!file.write(reinterpret_cast<const char*>(m_Words.data()), sizeof(m_Words)).flush())
        RefuseWithSystemError(m_Path, "cannot be written");
    }
    m_Staged.Commit();
  }

private:
  void Set(int word, double value) { m_Words[word] = std::bit_cast<std::int32_t>(static_cast<float>(value)); }

  fs::path m_Path;
  StagedFiles m_Staged;
  std::vector<float> m_Slice;
  Header m_Words{};
  std::optional<ByteWriter> m_File;
  ValueRange m_Range;
  std::array<double, 3> m_Sums{};
};

} // namespace

std::unique_ptr<SliceSource> OpenMRCSource(const fs::path& path)
{
  return std::make_unique<MRCSource>(path);
}

std::unique_ptr<SliceSink> CreateMRCSink(const fs::path& path, const ImageHeader& header, bool overwrite)
{
  return std::make_unique<MRCSink>(path, header, overwrite);
}

} // namespace hotv::detail
