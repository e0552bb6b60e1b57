#include "common/hotvByteStreams.h"
#include "common/hotvFileFormats.h"
#include "detail/hotvMessages.h"
#include "detail/hotvStagedOutput.h"
#include "hotvMRCHeader.h"

#include <cmath>
#include <cstring>
#include <fstream>

namespace hotv::detail
{

namespace
{

namespace fs = std::filesystem;

using enum MRCHeader::Word;

class MRCSink final : public SliceSink
{
public:
  MRCSink(fs::path path, const ImageHeader& image, bool overwrite)
      : m_Path(std::move(path)), m_Staged({m_Path}, overwrite, image.GetSourceFiles()),
        m_Slice(image.GetValuesPerSlice())
  {
    const Geometry& geometry = image.geometry;
    if (image.pixel.components != 1 ||
        std::max(std::ranges::max(geometry.size), geometry.GetNumberOfSlices()) > INT32_MAX)
      Refuse(m_Path, "MRC holds plain numbers, and no vectors or channels");
    const auto* source = dynamic_cast<const MRCProvenance*>(image.provenance.get());
    if (source != nullptr && source->geometry.Matches(geometry))
      m_Header = source->header;
    else
    {
      const bool isNominal = source != nullptr ? source->header.GetAngstromsPerUnit() == 1
                                               : std::ranges::count(std::span(geometry.spacing).first(3), 1.0) == 3;
      if (!m_Header.SetGeometry(geometry, isNominal ? 1 : 1e7))
        m_Warnings.push_back(AboutFile(m_Path, "MRC does not keep the orientation"));
      if (source != nullptr && !source->header.extension.empty())
        m_Warnings.push_back(AboutFile(m_Path, "the extended header describes the old grid, and is left out"));
    }
    // Under the version that is written, the header of an older file could pass for that of a stack.
    if (m_Header.words[SpaceGroup] == 0 && m_Header.words[Samples + 2] == 1 && geometry.size[2] > 1)
      m_Header.words[SpaceGroup] = 1;
    DescribeValues(image.pixel.type);
  }

  bool CanStream() const override { return true; }

  void Write(ConstValues values, std::int64_t count) override
  {
    if (!m_File)
    {
      m_File.emplace(m_Staged.Stage(m_Path), m_Path, HasEnding(m_Path, ".gz"));
      m_File->Write(m_Header.words.data(), sizeof(m_Header.words));
      m_File->Write(m_Header.extension.data(), m_Header.extension.size());
    }
    m_File->Write(values.data, count * m_Slice.size() * GetSizeInBytes(values.type));
    for (std::int64_t n = 0; n < count; ++n)
    {
      ConvertValues(values.Skip(n * m_Slice.size()), {m_Slice.data()}, m_Slice.size());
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
      m_Header.SetReal(Statistics, m_Range.lowest);
      m_Header.SetReal(Statistics + 1, m_Range.highest);
      m_Header.SetReal(Statistics + 2, mean);
      m_Header.SetReal(Deviation, std::sqrt(std::max(0.0, m_Sums[2] / m_Sums[0] - mean * mean)));
      std::fstream file(m_Staged.Stage(m_Path), std::ios::in | std::ios::out | std::ios::binary);
      if (!file.write(reinterpret_cast<const char*>(m_Header.words.data()), sizeof(m_Header.words)).flush())
        RefuseWithSystemError(m_Path, "cannot be written");
    }
    m_Staged.Commit();
  }

private:
  void DescribeValues(ComponentType type)
  {
    auto& words = m_Header.words;
    words[Mode] = type == ComponentType::Int8     ? 0
                  : type == ComponentType::Int16  ? 1
                  : type == ComponentType::UInt16 ? 6
                                                  : 2;
    words[IMODFlags] |= words[IMODStamp] != 0 ? 1 : 0; // bytes have a sign
    words[ExtensionBytes] = static_cast<std::int32_t>(m_Header.extension.size());
    words[Version] = 20140;
    for (int n = 0; n < 3; ++n)
      m_Header.SetReal(Statistics + n, -n); // falling values stand for unknown ones
    m_Header.SetReal(Deviation, -1);
    std::memcpy(&words[Magic], "MAP ", 4);
    std::memcpy(&words[Machine], std::endian::native == std::endian::little ? "DD\0" : "\x11\x11\0", 4);
  }

  fs::path m_Path;
  StagedFiles m_Staged;
  std::vector<float> m_Slice;
  MRCHeader m_Header;
  std::optional<ByteWriter> m_File;
  ValueRange m_Range;
  std::array<double, 3> m_Sums{};
};

} // namespace

std::unique_ptr<SliceSink> CreateMRCSink(const fs::path& path, const ImageHeader& header, bool overwrite)
{
  return std::make_unique<MRCSink>(path, header, overwrite);
}

} // namespace hotv::detail
