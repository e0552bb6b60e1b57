#include "common/hotvCompressedSource.h"
#include "detail/hotvMessages.h"
#include "detail/hotvStagedOutput.h"

#include <cmath>
#include <fstream>
#include <numeric>

namespace hotv::detail
{
namespace
{

/** With the chroma of the source: each sample is the mean of its pixels. */
class Y4MSink final : public SliceSink
{
public:
  Y4MSink(const std::filesystem::path& path, const ImageHeader& header, bool overwrite)
      : m_Path(path), m_Staged({path}, overwrite, header.GetSourceFiles()), m_Size(header.geometry.size),
        m_Video(dynamic_cast<const VideoProvenance&>(*header.provenance))
  {
  }

  bool CanStream() const override { return true; }

  void Write(ConstValues values, std::int64_t count) override
  {
    if (!m_File.is_open())
    {
      m_File.open(m_Staged.Stage(m_Path), std::ios::binary);
      const auto ratio = [](const std::array<Index, 2>& pair)
      { return Text(pair[0] / std::gcd(pair[0], pair[1]), ':', pair[1] / std::gcd(pair[0], pair[1])); };
      m_File << Text("YUV4MPEG2 W", m_Size[0], " H", m_Size[1], " F", ratio(m_Video.frameRate), " I",
                     m_Video.firstField, " A", ratio(m_Video.pixelShape),
                     m_Video.chromaRows == 2 ? " C420mpeg2" : " C422", " XCOLORRANGE=LIMITED\n");
    }
    for (Index frame = 0; frame < count; ++frame)
    {
      m_File << "FRAME\n";
      for (int c = 0; c < 3; ++c)
        WritePlane(static_cast<const float*>(values.data) + 3 * frame * m_Size[0] * m_Size[1] + c, c == 0 ? 1 : 2,
                   c == 0 ? 1 : m_Video.chromaRows);
    }
    if (!m_File.flush())
      RefuseWithSystemError(m_Path, "cannot be written");
  }

  void Commit() override
  {
    m_File.close();
    if (!m_File)
      RefuseWithSystemError(m_Path, "cannot be written");
    m_Staged.Commit();
  }

private:
  void WritePlane(const float* pixels, Index across, Index down)
  {
    for (Index y = 0; y < m_Size[1]; y += down)
      for (Index x = 0; x < m_Size[0]; x += across)
      {
        float sum = 0;
        for (Index n = 0; n < across * down; ++n)
          sum += pixels[3 * (std::min(y + n / across, m_Size[1] - 1) * m_Size[0] +
                             std::min(x + n % across, m_Size[0] - 1))];
        m_File.put(static_cast<char>(std::lround(sum / static_cast<float>(across * down))));
      }
  }

  std::filesystem::path m_Path;
  StagedFiles m_Staged;
  Index4 m_Size;
  VideoProvenance m_Video;
  std::ofstream m_File;
};

} // namespace

std::unique_ptr<SliceSink> CreateY4MSink(const std::filesystem::path& path, const ImageHeader& header, bool overwrite)
{
  return std::make_unique<Y4MSink>(path, header, overwrite);
}

} // namespace hotv::detail
