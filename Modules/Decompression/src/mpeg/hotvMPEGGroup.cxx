#include "hotvMPEGGroup.h"

#include <numeric>

namespace hotv::detail::mpeg
{
namespace
{

/** Samples are centred on this. */
constexpr float Grey = 128;

/** The details of a residual are held more tightly than others, as ResidualTerm draws them toward zero. So are the
 * zeros of a B frame, which the mean of two predictions has smoothed already. */
constexpr float DetailLeeway = 0.6F;
constexpr float BFrameLeeway = 0.45F;

/** At a sample that stands for so many pixels. */
const Macroblock& GetMacroblock(const Frame& frame, const CodedPlane::Cell& cell, Index x, Index y)
{
  return frame.macroblocks[y * cell[1] / 16 * (frame.planes[0].width / 16) + x * cell[0] / 16];
}

/** The box is in the plane's samples. */
void SetResidualLeeways(std::span<const FramePointer> frames, const Box& box, CodedPlane& plane)
{
  plane.residualLeeways.resize(plane.samples.size());
  for (Index row = 0; row < plane.height * std::ssize(frames); ++row)
    for (Index x = 0; x < plane.width; x += 8)
    {
      const Frame& frame = *frames[row / plane.height];
      const Macroblock& own = GetMacroblock(frame, plane.cell, box.start[0] + x, box.start[1] + row % plane.height);
      if (!own.motion.directions[0] && !own.motion.directions[1])
        continue;
      const float ofZeros =
          std::min(1.0F, own.inheritedScale / own.scale) * (frame.IsBidirectional() ? BFrameLeeway : 1);
      for (Index i = row * plane.width + x, end = i + 8; i < end; ++i)
        plane.residualLeeways[i] = plane.details[i] != 0 ? DetailLeeway : ofZeros;
    }
}

/** Adds the runs that predict a frame's box in one direction. `firsts` are the offsets of that box and of the
 * reference's. */
void AddRuns(const Frame& frame, int component, int direction, const Box& box, const std::array<Index, 2>& firsts,
             std::vector<Prediction::Run>& runs)
{
  const FramePlane& plane = frame.planes[component];
  const Index side = 16 / plane.cell[0];
  const auto locate = [&](Index first, Index row, Index x)
  { return static_cast<std::int32_t>(first + (row - box.start[1]) * box.size[0] + x); };
  for (Index row = box.start[1], bottom = row + box.size[1]; row < bottom; ++row)
    for (Index x = 0; x < box.size[0]; x += side)
    {
      const Motion& motion = GetMacroblock(frame, plane.cell, box.start[0] + x, row).motion;
      const auto [rows, shifts] = motion.Locate(direction, row, plane.cell);
      const Index begin = std::max(x, -shifts[0]);
      const Index end = std::min(x + side, box.size[0] - shifts[1]);
      if (motion.directions[direction] && begin < end && rows[0] >= box.start[1] && rows[1] < bottom)
        runs.push_back({locate(firsts[0], row, begin),
                        {locate(firsts[1], rows[0], begin + shifts[0]), locate(firsts[1], rows[1], begin + shifts[0])},
                        static_cast<std::int16_t>(end - begin),
                        static_cast<std::int16_t>(shifts[1] - shifts[0]),
                        motion.directions[1 - direction] ? 0.125F : 0.25F});
    }
}

/** Of a frame's box, which lies at this place among the boxes of the frames with these numbers. */
Prediction::Frame MakePrediction(const Frame& frame, int component, const Box& box, Index place,
                                 std::span<const Index> numbers)
{
  Prediction::Frame own;
  const Index area = box.size[0] * box.size[1];
  for (int direction = 0; direction < 2; ++direction)
    if (const auto found = std::ranges::find(numbers, frame.references[direction]); found != numbers.end())
      AddRuns(frame, component, direction, box, {place * area, (found - numbers.begin()) * area}, own.runs);
  own.runs.shrink_to_fit();
  return own;
}

/** Calls `visit(pixel, sample)` for all pixels of a frame. */
template <typename Visit>
void ForPixels(const CodedPlane& plane, Visit visit)
{
  const Index width = plane.width * plane.cell[0];
  for (Index y = 0; y < plane.height * plane.cell[1]; ++y)
    for (Index k = 0, row = y / plane.cell[1]; k < plane.cell[0]; ++k)
      for (Index x = 0; x < plane.width; ++x)
        visit(y * width + x * plane.cell[0] + k, row * plane.width + x);
}

} // namespace

Group::Group(std::vector<FramePointer> frames, const std::array<Index, 2>& frameSize, Colors frameColors)
    : m_Frames(std::move(frames))
{
  size = {frameSize[0], frameSize[1], 1, std::ssize(m_Frames)};
  block = 16;
  leeway = VideoLeeway;
  colors = std::move(frameColors);
}

std::vector<CodedPlane> Group::GetPlanes(const Box& box, int /*threads*/) const
{
  const std::vector<Index> order = GetDecodingOrder();
  std::vector<Index> numbers(m_Frames.size());
  std::ranges::transform(m_Frames, numbers.begin(), &Frame::number);
  std::vector<CodedPlane> planes;
  planes.reserve(3);
  for (int c = 0; c < 3; ++c)
  {
    std::vector<const FramePlane*> own(m_Frames.size());
    std::ranges::transform(m_Frames, own.begin(), [c](const FramePointer& frame) { return &frame->planes[c]; });
    Box samples = box;
    for (int a = 0; a < 2; ++a)
    {
      samples.start[a] /= own[0]->cell[a];
      samples.size[a] /= own[0]->cell[a];
    }
    CodedPlane& plane = planes.emplace_back(FramePlane::Gather(own, samples));
    for (float& sample : plane.samples)
      sample -= Grey;
    if (std::ranges::all_of(m_Frames, &Frame::isIntra))
      continue;
    const auto prediction = std::make_shared<Prediction>();
    for (const Index place : order)
      prediction->frames.push_back(MakePrediction(*m_Frames[place], c, samples, place, numbers));
    plane.prediction = prediction;
    SetResidualLeeways(m_Frames, samples, plane);
  }
  return planes;
}

std::vector<Index> Group::GetDecodingOrder() const
{
  std::vector<Index> places(m_Frames.size());
  std::iota(places.begin(), places.end(), 0);
  std::ranges::sort(places, {}, [&](Index place) { return m_Frames[place]->number; });
  return places;
}

void Group::MakeConsistent(Field& planes) const
{
  for (int c = 0; c < 3; ++c)
  {
    const Box box{{}, {m_Frames[0]->planes[c].width, m_Frames[0]->planes[c].height}};
    const Index area = box.size[0] * box.size[1];
    // The changes to the last two references, and to a B frame.
    std::vector<float> changes(3 * area);
    std::array<Index, 2> numbers{-1, -1};
    for (const Index place : GetDecodingOrder())
    {
      const Frame& frame = *m_Frames[place];
      const Index slot = frame.IsBidirectional() ? 2 : numbers[0] < numbers[1] ? 0 : 1;
      if (slot < 2)
        numbers[slot] = frame.number;
      const Prediction::Frame prediction = MakePrediction(frame, c, box, slot, numbers);
      CodedPlane plane = FramePlane::Gather(std::array{&frame.planes[c]}, box);
      float* pixels = planes.GetComponent(c) + place * size[0] * size[1];
      std::vector<float>& before = plane.samples;
      std::ranges::transform(before, before.begin(), [](float sample) { return Grey - sample; });
      ForPixels(plane, [&, share = 1 / static_cast<float>(plane.cell[0] * plane.cell[1])](Index pixel, Index sample)
                { before[sample] += share * pixels[pixel]; });

      const std::span own(&changes[slot * area], area);
      std::ranges::copy(before, own.begin());
      prediction.Add(-1, changes);
      plane.transform->ApplyAdjoint(own, 1);
      for (Index i = 0; i < area; ++i)
        own[i] = std::clamp(own[i], plane.lower[i], plane.upper[i]);
      plane.transform->Synthesize(own, 1);
      prediction.Add(1, changes);
      ForPixels(plane, [&](Index pixel, Index sample) { pixels[pixel] += own[sample] - before[sample]; });
    }
  }
}

} // namespace hotv::detail::mpeg
