#include "detail/hotvProjector.h"

#include "detail/hotvThreads.h"
#include "hotvError.h"

#include <cmath>
#include <numbers>

namespace hotv
{

Grid ParallelBeam::GetVolume(const Grid& sinograms) const
{
  const auto getLength = [&](int axis) { return size[axis] != 0 ? size[axis] : sinograms.size[0]; };
  return {{getLength(0), getLength(1), sinograms.size[2], 1},
          {sinograms.spacing[0], sinograms.spacing[0], sinograms.spacing[2], 1}};
}

ParallelBeam ParallelBeam::Complete(const Grid& sinograms) const
{
  constexpr Index longest = 1 << 16;
  sinograms.Validate();
  GetVolume(sinograms).Validate();
  if (sinograms.size[3] > 1)
    throw Error("sinograms have three axes: bin, angle and slice");
  if (std::max({sinograms.size[0], size[0], size[1]}) > longest)
    throw Error("a slice or the detector is wider than the limit of " + std::to_string(longest));
  const Index count = sinograms.size[1];
  if (!angles.empty() && std::ssize(angles) != count)
    throw Error("there are " + std::to_string(angles.size()) + " angles for " + std::to_string(count) + " projections");
  if (!std::ranges::all_of(angles, [](double angle) { return std::isfinite(angle); }))
    throw Error("an angle is not a number");
  if (center && !(*center >= -0.5 && *center <= static_cast<double>(sinograms.size[0]) - 0.5))
    throw Error("the centre of rotation lies outside the detector's " + std::to_string(sinograms.size[0]) + " bins");
  ParallelBeam complete = *this;
  for (Index n = std::ssize(angles); n < count; ++n)
    complete.angles.push_back(180.0 * static_cast<double>(n) / static_cast<double>(count));
  return complete;
}

LinearOperatorPointer MakeProjector(const Grid& sinograms, const ParallelBeam& beam, int channels, int threads)
{
  if (channels < 1)
    throw Error("a projector needs a channel");
  return std::make_shared<detail::Projector>(sinograms, beam.Complete(sinograms), channels, threads);
}

namespace detail
{
namespace
{

/** A block of lines stays in the nearest cache while all angles pass over it. */
constexpr Index BlockLines = 16;

void CopyBins(const View& view, const float* from, Index count, float* to)
{
  if (view.isMirrored)
    std::reverse_copy(from, from + count, to);
  else
    std::copy_n(from, count, to);
}

} // namespace

Projector::Projector(const Grid& sinograms, const ParallelBeam& beam, const Box& part, int channels, int threads)
    : m_Sinograms(sinograms), m_Volume{part.size, beam.GetVolume(sinograms).spacing}, m_Channels(channels),
      m_Threads(ResolveThreads(threads)), m_Sides{{{{}, part.size[0], part.size[1], 1, part.size[0]},
                                                   {{}, part.size[1], part.size[0], part.size[0], 1}}}
{
  const Coordinates whole = beam.GetVolume(sinograms).size;
  const auto lastBin = static_cast<double>(sinograms.size[0] - 1);
  const double x = static_cast<double>(part.start[0]) - static_cast<double>(whole[0] - 1) / 2;
  const double y = static_cast<double>(part.start[1]) - static_cast<double>(whole[1] - 1) / 2;
  for (Index n = 0; n < sinograms.size[1]; ++n)
  {
    const double cosine = std::cos(beam.angles[n] * std::numbers::pi / 180);
    const double sine = std::sin(beam.angles[n] * std::numbers::pi / 180);
    const bool isRows = std::abs(cosine) >= std::abs(sine);
    View view{isRows ? cosine : sine, isRows ? sine : cosine, beam.center.value_or(lastBin / 2) + x * cosine + y * sine,
              n, false};
    if (view.along < 0)
      view = {-view.along, -view.across, lastBin - view.offset, n, true};
    m_Sides[isRows ? 0 : 1].views.push_back(view);
  }
}

void Projector::ForGroups(const std::function<void(Index, int, Index, Index)>& work) const
{
  const Index planes = m_Volume.size[2] * m_Channels;
  const Index groups = (planes + PaddedLines::MostPlanes - 1) / PaddedLines::MostPlanes;
  const Index parts = groups % m_Threads == 0 || groups >= 8 * m_Threads ? 1 : m_Threads;
  ParallelFor(groups * parts, m_Threads,
              [&](Index task)
              {
                const Index first = task / parts * PaddedLines::MostPlanes;
                work(first, static_cast<int>(std::min<Index>(PaddedLines::MostPlanes, planes - first)), task % parts,
                     parts);
              });
}

template <typename Value>
void Projector::Transfer(const Side& side, const PaddedLines& lines, Index firstLine, Value* planes) const
{
  const auto transfer = [](Value& voxel, float& own)
  {
    if constexpr (std::is_const_v<Value>)
      own = voxel;
    else
      voxel += own;
  };
  for (int p = 0; p < lines.planes; ++p)
  {
    Value* const first = planes + p * side.length * side.lines + firstLine * side.lineStride;
    float* const own = lines.Get(0, p);
    const Index stride = lines.planes * lines.stride;
    if (side.voxelStride == 1)
      for (Index line = 0; line < lines.count; ++line)
        for (Index i = 0; i < side.length; ++i)
          transfer(first[line * side.lineStride + i], own[line * stride + i]);
    else
      for (Index i = 0; i < side.length; ++i)
        for (Index line = 0; line < lines.count; ++line)
          transfer(first[i * side.voxelStride + line], own[line * stride + i]);
  }
}

void Projector::Forward(const Field& image, Field& measurements) const
{
  const Index bins = m_Sinograms.size[0];
  ForGroups(
      [&](Index first, int planes, Index part, Index parts)
      {
        for (const Side& side : m_Sides)
        {
          const Index begin = std::ssize(side.views) * part / parts;
          const auto views = std::span(side.views).subspan(begin, std::ssize(side.views) * (part + 1) / parts - begin);
          std::vector<float> voxels(BlockLines * planes * PaddedLines::GetStride(side.length));
          std::vector<float> sums(views.size() * planes * PaddedLines::GetStride(bins));
          const PaddedLines shadows{sums.data(), std::ssize(views), bins, planes};
          for (Index line = 0; line < side.lines && !views.empty(); line += BlockLines)
          {
            const PaddedLines lines{voxels.data(), std::min(BlockLines, side.lines - line), side.length, planes};
            Transfer(side, lines, line, image.GetComponent(0) + first * side.length * side.lines);
            ProjectLines(views, lines, line, shadows);
          }
          for (Index n = 0; n < shadows.count; ++n)
            for (int p = 0; p < planes; ++p)
              CopyBins(views[n], shadows.Get(n, p), bins,
                       measurements.GetComponent(0) + ((first + p) * m_Sinograms.size[1] + views[n].angle) * bins);
        }
      });
}

void Projector::AddAdjoint(const Field& measurements, Field& image) const
{
  const Index bins = m_Sinograms.size[0];
  for (const Side& side : m_Sides)
    ForGroups(
        [&](Index first, int planes, Index part, Index parts)
        {
          std::vector<float> values(side.views.size() * planes * PaddedLines::GetStride(bins));
          const PaddedLines shadows{values.data(), std::ssize(side.views), bins, planes};
          for (Index n = 0; n < shadows.count; ++n)
            for (int p = 0; p < planes; ++p)
              CopyBins(side.views[n],
                       measurements.GetComponent(0) + ((first + p) * m_Sinograms.size[1] + side.views[n].angle) * bins,
                       bins, shadows.Get(n, p));
          std::vector<float> voxels(BlockLines * planes * PaddedLines::GetStride(side.length));
          for (Index line = part * BlockLines; line < side.lines && shadows.count > 0; line += parts * BlockLines)
          {
            const PaddedLines lines{voxels.data(), std::min(BlockLines, side.lines - line), side.length, planes};
            std::ranges::fill(voxels, 0.0F);
            // Here the lines are written as well as read, so fewer of them fit.
            for (Index n = 0; n < lines.count; n += 2)
              BackProjectLines(
                  side.views,
                  {lines.Get(n, 0) - PaddedLines::Margin, std::min<Index>(2, lines.count - n), side.length, planes},
                  line + n, shadows);
            Transfer(side, lines, line, image.GetComponent(0) + first * side.length * side.lines);
          }
        });
}

} // namespace detail

} // namespace hotv
