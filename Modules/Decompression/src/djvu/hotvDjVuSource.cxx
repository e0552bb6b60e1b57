#include "common/hotvCompressedSource.h"
#include "common/hotvPainter.h"
#include "common/hotvPictureFormats.h"
#include "detail/hotvMessages.h"
#include "detail/hotvThreads.h"
#include "hotvDjVuMasks.h"
#include "hotvError.h"

namespace hotv::detail
{
namespace
{

/** A wavelet picture under a page, whose pixels are a whole number of the page's, from its lower left corner on. */
class Layer
{
public:
  Layer(const std::vector<Bytes>& chunks, const DjVuPage& page) : m_PageHeight(page.height)
  {
    if (chunks.empty())
      return;
    m_Picture = OpenIW44(chunks);
    while (DivideUp(page.width, m_Scale) != m_Picture->size[0] || DivideUp(page.height, m_Scale) != m_Picture->size[1])
      if (++m_Scale > 12)
        RefuseDamage("a layer does not fit its page");
  }

  const CodedPicture* GetPicture() const { return m_Picture.get(); }
  int GetNumberOfComponents() const { return m_Picture ? m_Picture->colors.planes : 1; }
  Index GetNumberOfValues() const
  {
    return m_Picture ? m_Picture->size[0] * m_Picture->size[1] * GetNumberOfComponents() : 0;
  }

  void Decompress(Decompression& run, Index held)
  {
    m_Pixels.resize(GetNumberOfValues());
    if (m_Picture)
      DecompressInto({m_Pixels.data()}, *m_Picture, run, held);
  }

  /** At a pixel of the page: linearly, or the nearest. */
  float Sample(Index x, Index y, int component, bool interpolates) const
  {
    const std::array at{x, m_PageHeight - 1 - y};
    std::array<Index, 2> first{};
    std::array<float, 2> shares{};
    for (int a = 0; a < 2; ++a)
    {
      const Index twice = std::max<Index>(0, 2 * at[a] + 1 - (interpolates ? m_Scale : 0));
      first[a] = twice / (2 * m_Scale);
      shares[a] = interpolates ? static_cast<float>(twice % (2 * m_Scale)) / static_cast<float>(2 * m_Scale) : 0;
    }
    const auto get = [&, &size = m_Picture->size, count = GetNumberOfComponents()](Index right, Index up)
    {
      const Index row = std::max<Index>(0, size[1] - 1 - first[1] - up);
      return m_Pixels[(row * size[0] + std::min(first[0] + right, size[0] - 1)) * count + component % count];
    };
    return (1 - shares[1]) * ((1 - shares[0]) * get(0, 0) + shares[0] * get(1, 0)) +
           shares[1] * ((1 - shares[0]) * get(0, 1) + shares[0] * get(1, 1));
  }

private:
  Index m_PageHeight;
  std::unique_ptr<CodedPicture> m_Picture;
  Index m_Scale = 1;
  std::vector<float> m_Pixels;
};

/** Beyond what a page accounts for: the stacks of DjVuLibre's threads, and the shapes that pages share. */
constexpr Index LibraryBytes = 256 << 20;

class DjVuSource final : public CompressedSource
{
public:
  DjVuSource(const std::filesystem::path& path, std::shared_ptr<Decompression> run)
      : CompressedSource(path, std::move(run)), m_Bytes(ReadFile()), m_Number(std::max(0, m_Run->options.page - 1)),
        m_Page(ChoosePage()), m_Background(m_Page.background, m_Page), m_Foreground(m_Page.foreground, m_Page),
        m_Colors(std::max(
            {m_Page.hasPalette ? 3 : 1, m_Background.GetNumberOfComponents(), m_Foreground.GetNumberOfComponents()}))
  {
    // DjVuLibre holds the file, its own decoding of the layers, and what it renders.
    m_Held = 3 * std::ssize(m_Bytes) + (m_Page.hasMask ? 12 * m_Page.width * m_Page.height : 0) +
             8 * (m_Background.GetNumberOfValues() + m_Foreground.GetNumberOfValues());
    RequireRoom(m_Held, m_Run->options.maximumMemory);
    for (const Layer* layer : {&m_Background, &m_Foreground})
      if (layer->GetPicture() != nullptr)
        RequireRoomFor(*layer->GetPicture(), *m_Run, m_Held);
    m_Header.geometry.size = Painter::Orient({m_Page.width, m_Page.height, 1, 1}, m_Page.orientation);
    m_Header.provenance = Describe(m_Colors);
  }

  bool CanStream() const override { return false; }

private:
  DjVuPage ChoosePage()
  {
    const std::vector<DjVuPage> pages = ReadDjVuPages(m_Bytes);
    m_Run->pages = static_cast<int>(pages.size());
    if (m_Number >= m_Run->pages)
      throw Error(Text("has no page ", m_Number + 1, "; the last is ", pages.size()));
    if (m_Run->options.page == 0 && pages.size() > 1)
      m_Warnings.push_back(AboutFile(m_Path, Text("has ", pages.size(), " pages, of which the first is taken")));
    if (!pages[m_Number].unreadFeature.empty())
      RefuseFeature(pages[m_Number].unreadFeature);
    return pages[m_Number];
  }

  void ReadSlices(Index /*first*/, Index /*count*/, Values target) override
  {
    m_Run->progressShare = 0.9;
    m_Background.Decompress(*m_Run, m_Held);
    m_Run->progressBefore = std::exchange(m_Run->progressShare, 0.1);
    m_Foreground.Decompress(*m_Run, m_Held);
    const DjVuMask mask = m_Page.hasMask ? ReadDjVuMask(m_Bytes, m_Number, m_Page, m_Held + LibraryBytes) : DjVuMask();
    const auto getValue = [&](Index x, Index y, int c) -> float
    {
      const Index i = y * m_Page.width + x;
      if (!m_Page.hasMask || mask.shapes[i] != 0)
        return m_Page.background.empty() ? 255 : m_Background.Sample(x, y, c, true);
      if (m_Page.hasPalette)
        return mask.colors[3 * i + c];
      return m_Page.foreground.empty() ? 0 : m_Foreground.Sample(x, y, c, false);
    };
    const Painter painter(target, {m_Page.width, m_Page.height, 1, 1}, m_Page.orientation, m_Colors);
    ParallelFor(m_Page.height, m_Run->options.solver.threads,
                [&](Index y)
                {
                  std::vector<float> row(m_Page.width * m_Colors.planes);
                  for (Index x = 0; x < m_Page.width; ++x)
                    for (int c = 0; c < m_Colors.planes; ++c)
                      row[x * m_Colors.planes + c] = getValue(x, y, c);
                  painter.PutRow({0, y}, row);
                });
  }

  std::vector<std::uint8_t> m_Bytes;
  int m_Number;
  DjVuPage m_Page;
  Layer m_Background;
  Layer m_Foreground;
  Colors m_Colors;
  Index m_Held = 0;
};

} // namespace

std::unique_ptr<SliceSource> OpenDjVuSource(const std::filesystem::path& path, std::shared_ptr<Decompression> run)
{
  return std::make_unique<DjVuSource>(path, std::move(run));
}

} // namespace hotv::detail
