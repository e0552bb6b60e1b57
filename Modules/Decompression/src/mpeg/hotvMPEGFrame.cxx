#include "hotvMPEGFrame.h"

#include "common/hotvBlockDCT.h"

#include <cmath>

namespace hotv::detail::mpeg
{
namespace
{

/** The inverse quantisation of section 7.4. The standard leaves the intervals to the encoder, and those of its test
 * model and of FFmpeg round intra levels up from 5/8 on, others from 1/2; these hold both. */
void SetBlock(const FramePlane& frame, Index source, bool isIntra, CodedPlane& plane, Index target)
{
  int sum = 0;
  bool isCoded = isIntra;
  for (int k = 0; k < 64; ++k)
  {
    const int level = frame.levels[source + k / 8 * frame.width + k % 8];
    const int step = frame.steps[source + k / 8 * frame.width + k % 8];
    int value = std::clamp((2 * level + (isIntra ? 0 : GetSign(level))) * step / 32, -2048, 2047);
    sum += value;
    isCoded = isCoded || level != 0;
    if (k == 63 && isCoded && sum % 2 == 0)
      value ^= 1;
    const bool isMean = isIntra && k == 0;
    const float most = static_cast<float>(std::abs(level)) + (isMean ? 0.5F : isIntra ? 0.625F : 1);
    const float least = level == 0 ? -most : static_cast<float>(std::abs(level)) - (isIntra ? 0.5F : 0);
    const float unit = static_cast<float>(step) / 16;
    plane.Set(target + k / 8 * plane.width + k % 8, static_cast<float>(value), unit * (level < 0 ? -most : least),
              unit * (level < 0 ? -least : most), !isMean && level != 0);
  }
}

} // namespace

CodedPlane FramePlane::Gather(std::span<const FramePlane* const> frames, const Box& box)
{
  CodedPlane plane(box.size[0], box.size[1], std::ssize(frames), frames[0]->cell);
  const auto forRows = [&](Index every, auto visit)
  {
    for (Index row = 0; row < plane.height * std::ssize(frames); row += every)
      visit(*frames[row / plane.height], box.start[1] + row % plane.height, row);
  };
  std::vector<std::uint8_t> fields(plane.cell[1] == 1 ? plane.samples.size() / 128 : 0);
  forRows(8,
          [&](const FramePlane& frame, Index y, Index row)
          {
            for (Index x = 0; x < plane.width; x += 8)
            {
              const int flags = frame.blocks[y / 8 * (frame.width / 8) + (box.start[0] + x) / 8];
              SetBlock(frame, y * frame.width + box.start[0] + x, (flags & IsIntra) != 0, plane, row * plane.width + x);
              if (!fields.empty())
                fields[row / 16 * (plane.width / 8) + x / 8] = flags & IsField;
            }
          });
  plane.transform = std::make_shared<BlockDCT>(plane.width, std::move(fields));
  plane.coefficients = plane.samples;
  plane.transform->Synthesize(plane.samples, 1);
  forRows(1,
          [&](const FramePlane& frame, Index y, Index row)
          {
            for (Index x = 0; x < plane.width; ++x)
              plane.samples[row * plane.width + x] +=
                  static_cast<float>(frame.prediction[y * frame.width + box.start[0] + x]);
          });
  return plane;
}

void FramePlane::Decode()
{
  const std::array<const FramePlane*, 1> own{this};
  for (Index y = 0, rows = 16 / cell[1]; y < height; y += rows)
    std::ranges::transform(Gather(own, {{0, y}, {width, rows}}).samples, &pixels[y * width],
                           [](float sample)
                           { return static_cast<std::uint8_t>(std::floor(std::clamp(sample, 0.0F, 255.0F) + 0.5F)); });
}

void Frame::Inherit(const std::array<FramePointer, 2>& referenceFrames)
{
  // How much of its own scale a macroblock takes on in each generation.
  constexpr float drift = 0.3F;
  for (Index n = 0; n < std::ssize(macroblocks); ++n)
  {
    Macroblock& own = macroblocks[n];
    const Index across = planes[0].width / 16;
    const float share = (1 - drift) / (own.motion.directions[0] && own.motion.directions[1] ? 2.0F : 1.0F);
    own.inheritedScale = own.scale;
    for (int direction = 0; direction < 2; ++direction)
      if (own.motion.directions[direction])
      {
        const std::array<int, 2>& vector = own.motion.vectors[direction][0];
        const Index x = std::clamp<Index>(n % across + ((vector[0] + 16) >> 5), 0, across - 1);
        const Index y = std::clamp<Index>(n / across + ((vector[1] + 16) >> 5), 0, planes[0].height / 16 - 1);
        own.inheritedScale +=
            share * (referenceFrames[direction]->macroblocks[y * across + x].inheritedScale - own.scale);
      }
  }
}

} // namespace hotv::detail::mpeg
