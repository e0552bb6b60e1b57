// Middlebury's .flo and the portable float map: a short header, and then rows of single-precision numbers.

#include "common/hotvByteStreams.h"
#include "common/hotvFileFormats.h"
#include "detail/hotvMessages.h"
#include "detail/hotvStagedOutput.h"

#include <bit>
#include <cmath>
#include <cstring>

namespace hotv::detail
{
namespace
{

namespace fs = std::filesystem;

static_assert(std::endian::native == std::endian::little);

/** Flow beyond this is unknown. */
constexpr float UnknownFlow = 1e9F;

class FloatSource final : public SliceSource
{
public:
  FloatSource(const fs::path& path, bool isFlow) : m_File(path), m_IsFlow(isFlow)
  {
    const std::string start = PeekBytes(path, 0, 128);
    std::array<std::int32_t, 2> size{};
    if (isFlow && start.size() >= m_Offset && start.starts_with("PIEH"))
    {
      std::memcpy(size.data(), &start[4], sizeof(size));
      m_Header.pixel = {ComponentType::Float32, PixelKind::Vector, 2};
    }
    else if (!isFlow && (start.starts_with("Pf") || start.starts_with("PF")))
    {
      std::istringstream text(start.substr(2));
      text.imbue(std::locale::classic());
      double scale = 0;
      if (!(text >> size[0] >> size[1] >> scale) || text.eof())
        Refuse(path, "has a damaged header");
      m_Offset = 3 + text.tellg();
      m_IsSwapped = scale > 0;
      if (start[1] == 'F')
        m_Header.pixel = {ComponentType::Float32, PixelKind::Color, 3};
    }
    if (std::min(size[0], size[1]) < 1)
      Refuse(path, isFlow ? "is not a .flo file" : "is not a PFM file");
    m_Header.geometry.size = {size[0], size[1], 1, 1};
    RequireBytes(path, m_Offset, sizeof(float) * static_cast<double>(m_Header.GetNumberOfValues()), false);
    m_Header.provenance = MakeProvenance({fs::absolute(path)}, m_Header);
  }

  bool CanStream() const override { return false; }

  void Read(std::int64_t /*first*/, std::int64_t /*count*/, Values target) override
  {
    const std::int64_t height = m_Header.geometry.size[1];
    std::vector<float> row(m_Header.GetNumberOfValues() / height);
    for (std::int64_t y = 0; y < height; ++y)
    {
      m_File.Read(m_Offset + y * row.size() * sizeof(float), row.data(), row.size() * sizeof(float));
      if (m_IsSwapped)
        SwapBytes(row.data(), row.size(), sizeof(float));
      std::ranges::replace_if(
          row, [this](float value) { return m_IsFlow && std::abs(value) > UnknownFlow; }, NAN);
      ConvertValues({row.data()}, target.Skip((m_IsFlow ? y : height - 1 - y) * row.size()), row.size());
    }
  }

private:
  ByteReader m_File;
  bool m_IsFlow;
  bool m_IsSwapped = false;
  std::uint64_t m_Offset = 12;
};

class FloatSink final : public SliceSink
{
public:
  FloatSink(fs::path path, bool isFlow, const ImageHeader& header, bool overwrite)
      : m_Path(std::move(path)), m_IsFlow(isFlow), m_Staged({m_Path}, overwrite, header.GetSourceFiles()),
        m_Size(header.geometry.size), m_Components(header.pixel.components)
  {
    if (header.geometry.GetNumberOfSlices() > 1 ||
        (isFlow ? m_Components != 2 : m_Components != 1 && m_Components != 3))
      Refuse(m_Path, isFlow ? ".flo holds one slice with two components" : "PFM holds one slice, in grey or colour");
  }

  bool CanStream() const override { return false; }

  void Write(ConstValues values, std::int64_t /*count*/) override
  {
    const std::array size{static_cast<std::int32_t>(m_Size[0]), static_cast<std::int32_t>(m_Size[1])};
    const std::string header = m_IsFlow ? "PIEH" + std::string(reinterpret_cast<const char*>(size.data()), sizeof(size))
                                        : Text(m_Components == 1 ? "Pf\n" : "PF\n", size[0], ' ', size[1], "\n-1\n");
    ByteWriter file(m_Staged.Stage(m_Path), m_Path, false);
    file.Write(header.data(), header.size());
    std::vector<float> row(m_Size[0] * m_Components);
    for (std::int64_t y = 0; y < m_Size[1]; ++y)
    {
      ConvertValues(values.Skip((m_IsFlow ? y : m_Size[1] - 1 - y) * row.size()), {row.data()}, row.size());
      std::ranges::replace_if(
          row, [this](float value) { return m_IsFlow && std::isnan(value); }, 10 * UnknownFlow);
      file.Write(row.data(), row.size() * sizeof(float));
    }
    file.Close();
  }

  void Commit() override { m_Staged.Commit(); }

private:
  fs::path m_Path;
  bool m_IsFlow;
  StagedFiles m_Staged;
  Index4 m_Size;
  unsigned m_Components;
};

} // namespace

std::unique_ptr<SliceSource> OpenFloatSource(const fs::path& path)
{
  return std::make_unique<FloatSource>(path, HasEnding(path, ".flo"));
}

std::unique_ptr<SliceSink> CreateFloatSink(const fs::path& path, const ImageHeader& header, bool overwrite)
{
  return std::make_unique<FloatSink>(path, HasEnding(path, ".flo"), header, overwrite);
}

} // namespace hotv::detail
