// The wavelet layers of the DjVu reference, appendix 1.

#include "common/hotvCursor.h"
#include "common/hotvPictureFormats.h"
#include "common/hotvWaveletTransform.h"
#include "hotvZPDecoder.h"

#include <bit>

namespace hotv::detail
{
namespace
{

/** The first coefficient of each band in a block of 32 x 32, and the end. */
constexpr int BandStarts[] = {0, 16, 32, 48, 64, 128, 192, 256, 512, 768, 1024};

/** Coefficients have six fractional bits. */
constexpr float Unit = 64;

/** The coefficients of one colour component, as they become known slice by slice. */
class Component
{
public:
  explicit Component(Index blocks) : m_Values(1024 * blocks) {}

  void DecodeSlice(ZPDecoder& decoder)
  {
    const int begin = BandStarts[m_Band];
    const int end = BandStarts[m_Band + 1];
    if (std::any_of(&m_Steps[begin], m_Steps.data() + end, IsCoded))
      for (std::size_t block = 0; block < m_Values.size(); block += 1024)
        DecodeBand(decoder, &m_Values[block], begin, end);
    for (int n = begin; n < end; ++n)
      m_Steps[n] /= 2;
    m_Band = (m_Band + 1) % 10;
  }

  /** The plane's first row is the bottom one. */
  void Fill(CodedPlane& plane, bool lacksFinest) const
  {
    for (Index i = 0, across = DivideUp(plane.width, 32); i < std::ssize(m_Values); ++i)
    {
      const int n = static_cast<int>(i % 1024);
      Index x = i / 1024 % across * 32;
      Index y = i / 1024 / across * 32;
      for (int bit = 0; bit < 5; ++bit)
      {
        x += (n >> 2 * bit & 1) << (4 - bit);
        y += (n >> (2 * bit + 1) & 1) << (4 - bit);
      }
      const int value = m_Values[i];
      const int step = lacksFinest && n >= 256 ? 0x8000 : std::min(m_Steps[n], 0x8000);
      // A value that has not been refined yet lies below the middle of its interval.
      const int middle = value + (std::abs(value) <= 3 * step ? GetSign(value) * (step / 4) : 0);
      const int radius = value == 0 ? 2 * step : step;
      if (x < plane.width && y < plane.height)
        plane.Set(y * plane.width + x, static_cast<float>(value), static_cast<float>(middle - radius),
                  static_cast<float>(middle + radius), n > 0 && value != 0);
    }
  }

private:
  static bool IsCoded(int step) { return step > 0 && step < 0x8000; }

  static std::array<int, 1024> MakeFirstSteps()
  {
    constexpr std::pair<int, int> bitsFrom[] = {{0, 14},  {1, 15},   {3, 16},   {12, 17},
                                                {48, 18}, {192, 19}, {256, 18}, {768, 19}};
    std::array<int, 1024> steps{};
    for (const auto& [first, bits] : bitsFrom)
      std::fill(steps.begin() + first, steps.end(), 1 << bits);
    return steps;
  }

  void DecodeBand(ZPDecoder& decoder, std::int16_t* values, int begin, int end)
  {
    // For each bucket of 16, a bit for each coefficient that is coded in this slice: as known, or as zero so far.
    std::array<unsigned, 64> active{};
    std::array<unsigned, 64> potential{};
    bool isActive = false;
    for (int n = begin; n < end; ++n)
      if (IsCoded(m_Steps[n]))
      {
        (values[n] != 0 ? active : potential)[n / 16] |= 1U << n % 16;
        isActive = isActive || values[n] != 0;
      }
    if (end - begin == 256 && !isActive && decoder.Decode(m_BlockContext) == 0)
      return;

    for (int bucket = begin / 16; bucket < end / 16; ++bucket)
    {
      const std::span parents(values + std::ptrdiff_t{4} * bucket, m_Band == 0 ? 0 : 4);
      const Index known = std::min<Index>(3, std::ssize(parents) - std::ranges::count(parents, 0));
      if (potential[bucket] != 0 && decoder.Decode(m_BucketContexts[m_Band][known + (isActive ? 4 : 0)]) == 0)
        potential[bucket] = 0;
    }
    for (int n = begin, waiting = 0; n < end; ++n)
    {
      if (n % 16 == 0)
        waiting = std::popcount(potential[n / 16]);
      if ((potential[n / 16] >> n % 16 & 1) == 0)
        continue;
      const bool wakes = decoder.Decode(m_StartContexts[std::min(7, waiting) + (active[n / 16] != 0 ? 8 : 0)]) == 1;
      if (const int step = m_Steps[n]; wakes)
        values[n] = static_cast<std::int16_t>((step + step / 2 - step / 8) * (1 - 2 * decoder.PassThrough()));
      waiting = wakes ? 0 : std::max(0, waiting - 1);
    }
    for (int n = begin; n < end && isActive; ++n)
      if ((active[n / 16] >> n % 16 & 1) != 0)
      {
        const int step = m_Steps[n];
        const bool isFirst = std::abs(values[n]) <= 3 * step;
        const int bit = isFirst ? decoder.Decode(m_RefinementContext) : decoder.PassThrough();
        values[n] = static_cast<std::int16_t>(
            values[n] + GetSign(values[n]) * ((isFirst ? step / 4 : 0) + step / 2 - (bit == 1 ? 0 : step)));
      }
  }

  std::vector<std::int16_t> m_Values;
  std::array<int, 1024> m_Steps = MakeFirstSteps();
  int m_Band = 0;
  std::uint8_t m_BlockContext = 0;
  std::uint8_t m_RefinementContext = 0;
  std::array<std::array<std::uint8_t, 8>, 10> m_BucketContexts{};
  std::array<std::uint8_t, 16> m_StartContexts{};
};

class IW44Picture final : public CodedPicture
{
public:
  explicit IW44Picture(std::vector<Bytes> chunks) : m_Chunks(std::move(chunks))
  {
    Cursor header(m_Chunks.at(0));
    header.Take(2);
    const int kind = header.ReadByte();
    const int minor = header.ReadByte();
    if (kind % 128 != 1 || minor > 2)
      RefuseFeature("IW44 of version " + std::to_string(kind % 128) + '.' + std::to_string(minor));
    size = {header.ReadWord(), header.ReadWord(), 1, 1};
    RequireSize(size[0], size[1]);
    const int delay = minor == 2 ? header.ReadByte() : 128;
    m_Delay = delay % 128;
    m_HalvesColors = delay < 128;
    m_HeaderSize = std::ssize(m_Chunks[0]) - header.GetSize();
    orientation = 4;
    colors = Colors(kind >= 128 ? 1 : 3);
    if (colors.planes == 3)
      colors.SetDifferences({{{1, 0, 1.5F}, {1, -0.25F, -0.75F}, {1, 1.75F, 0}}});
    else
    {
      colors.matrix[0][0] = -1;
      colors.offsets[0] = 127;
    }
  }

  std::vector<CodedPlane> GetPlanes(const Box& /*box*/, int threads) const override
  {
    std::vector components(colors.planes, Component(DivideUp(size[0], 32) * DivideUp(size[1], 32)));
    int slice = 0;
    for (int serial = 0; serial < std::ssize(m_Chunks); ++serial)
    {
      Cursor chunk(m_Chunks[serial]);
      if (chunk.ReadByte() != serial)
        RefuseDamage("its wavelet chunks are out of order");
      const int end = slice + chunk.ReadByte();
      chunk.Take(serial == 0 ? m_HeaderSize - 2 : 0);
      ZPDecoder decoder(chunk.GetRest());
      for (; slice < end && !decoder.IsExhausted(); ++slice)
        for (int c = 0; c < (slice < m_Delay ? 1 : colors.planes); ++c)
          components[c].DecodeSlice(decoder);
      if (decoder.IsExhausted())
        RefuseDamage("a wavelet chunk ends too soon");
    }

    const auto transform = std::make_shared<WaveletTransform>(
        size[0], CodedPlane::Cell{}, std::vector{WaveletTransform::Tile{{}, {size[0], size[1]}, 5, Wavelet::Dubuc44}});
    std::vector<CodedPlane> planes(colors.planes, CodedPlane(size[0], size[1]));
    for (int c = 0; c < colors.planes; ++c)
    {
      components[c].Fill(planes[c], c > 0 && m_HalvesColors);
      transform->Decode(planes[c].samples, threads);
      planes[c].transform = transform;
      for (std::vector<float>* values : {&planes[c].samples, &planes[c].lower, &planes[c].upper})
        for (float& value : *values)
          value /= Unit;
    }
    return planes;
  }

private:
  std::vector<Bytes> m_Chunks;
  Index m_HeaderSize = 0;
  int m_Delay = 0; ///< the slices before colour begins
  bool m_HalvesColors = false;
};

} // namespace

std::unique_ptr<CodedPicture> OpenIW44(std::vector<Bytes> chunks)
{
  return std::make_unique<IW44Picture>(std::move(chunks));
}

} // namespace hotv::detail
