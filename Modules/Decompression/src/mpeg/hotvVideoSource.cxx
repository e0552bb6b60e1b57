#include "common/hotvCompressedSource.h"
#include "common/hotvPainter.h"
#include "hotvMPEGDecoder.h"
#include "hotvMPEGGroup.h"

#include <fstream>

namespace hotv::detail
{
namespace
{

/** Frames are solved from one I frame to the next, but no fewer or more than these together. The last is never alone.
 */
constexpr Index ShortestGroup = 6;
constexpr Index LongestGroup = 16;

class VideoSource final : public CompressedSource
{
public:
  VideoSource(const std::filesystem::path& path, std::shared_ptr<Decompression> run)
      : CompressedSource(path, std::move(run)), m_File(path, std::ios::binary)
  {
    mpeg::Decoder counter(m_File, false);
    Index frames = 0;
    while (const mpeg::FramePointer frame = counter.ReadFrame())
    {
      if (frames - m_Bounds.back() >= (frame->isIntra ? ShortestGroup : LongestGroup))
        m_Bounds.push_back(frames);
      ++frames;
    }
    if (frames > 1 && m_Bounds.back() == frames - 1)
      m_Bounds.pop_back();
    m_Bounds.push_back(frames);
    if (frames == 0)
      RefuseDamage("it has no frame of MPEG-2 video");
    m_Sequence = counter.GetSequence();
    m_Colors = m_Run->options.keepsYCbCr ? Colors(3) : m_Sequence.GetColors();
    m_Header.geometry.size = {m_Sequence.width, m_Sequence.height, 1, frames};
    m_Header.geometry.spacing[3] =
        static_cast<double>(m_Sequence.frameRate[1]) / static_cast<double>(m_Sequence.frameRate[0]);
    const auto provenance = std::make_shared<VideoProvenance>();
    static_cast<Provenance&>(*provenance) = *Describe(m_Colors);
    provenance->frameRate = m_Sequence.frameRate;
    provenance->pixelShape = m_Sequence.pixelShape;
    provenance->chromaRows = m_Sequence.chromaRows;
    provenance->firstField = m_Sequence.firstField;
    m_Header.provenance = provenance;

    Index longest = 0;
    for (std::size_t n = 1; n < m_Bounds.size(); ++n)
      longest = std::max(longest, m_Bounds[n] - m_Bounds[n - 1]);
    const auto [width, height] = m_Sequence.GetCodedSize();
    // Beside the frames and their three planes, making them consistent takes about ten planes of one frame.
    m_Held = (longest + 4) * m_Sequence.GetBytesPerFrame() + (3 * longest + 10) * width * height * Index{sizeof(float)};
    RequireRoomFor(MakeGroup(std::vector<mpeg::FramePointer>(longest)), *m_Run, m_Held);
  }

  bool CanStream() const override { return true; }

private:
  mpeg::Group MakeGroup(std::vector<mpeg::FramePointer> frames) const
  {
    return {std::move(frames), m_Sequence.GetCodedSize(), m_Sequence.GetColors()};
  }

  void ReadSlices(Index first, Index count, Values target) override
  {
    const std::size_t values = m_Header.GetValuesPerSlice();
    const Coordinates size{m_Sequence.width, m_Sequence.height, 1, 1};
    for (Index frame = first; frame < first + count; ++frame)
    {
      if (frame < m_Begin || frame >= m_End)
        SolveGroupOf(frame);
      Painter(target.Skip((frame - first) * values), size, 1, m_Colors)
          .Paint(m_Planes, {0, 0, 0, m_Begin - frame}, {{}, size}, false);
    }
  }

  void SolveGroupOf(Index frame)
  {
    const auto bound = std::ranges::upper_bound(m_Bounds, frame);
    const Index begin = bound[-1];
    // A failure leaves no group, and the next call starts afresh.
    Index next = std::exchange(m_End, 0);
    if (begin < next || next == 0)
    {
      next = 0;
      m_Decoder.emplace(m_File, true);
    }
    std::vector<mpeg::FramePointer> frames;
    for (; next < *bound; ++next)
    {
      mpeg::FramePointer own = m_Decoder->ReadFrame();
      if (!own)
        RefuseDamage("it has changed since it was opened");
      if (next >= begin)
        frames.push_back(std::move(own));
    }
    const auto all = static_cast<double>(m_Header.geometry.size[3]);
    m_Run->progressBefore = static_cast<double>(begin) / all;
    m_Run->progressShare = static_cast<double>(frames.size()) / all;
    const mpeg::Group group = MakeGroup(std::move(frames));
    m_Planes = {};
    m_Planes = Field(Grid{group.size}, 3);
    Decompress(group, *m_Run, m_Held, [&](const DecompressedTile& tile) { tile.CopyCore(m_Planes); });
    if (m_Run->options.model != DecompressionModel::Standard)
      group.MakeConsistent(m_Planes);
    m_Begin = begin;
    m_End = begin + group.size[3];
  }

  std::ifstream m_File;
  mpeg::Sequence m_Sequence;
  Colors m_Colors;
  Index m_Held = 0;
  std::vector<Index> m_Bounds{0}; ///< where each group begins, and the last ends
  std::optional<mpeg::Decoder> m_Decoder;
  /** The frames that are at hand. */
  Index m_Begin = 0;
  Index m_End = 0;
  Field m_Planes;
};

} // namespace

std::unique_ptr<SliceSource> OpenVideoSource(const std::filesystem::path& path, std::shared_ptr<Decompression> run)
{
  return std::make_unique<VideoSource>(path, std::move(run));
}

} // namespace hotv::detail
