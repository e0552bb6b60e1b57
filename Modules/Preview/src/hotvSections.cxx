#include "detail/hotvSections.h"

#include "detail/hotvImageBridge.h"
#include "detail/hotvMessages.h"

#include <iomanip>
#include <span>

namespace hotv::detail
{
namespace
{

constexpr float Absent = std::numeric_limits<float>::quiet_NaN();
constexpr std::int64_t Margin = 8;
constexpr double SmallestPanel = 384;
constexpr double LargestPanel = 1024;

/** The axis of the image that is nearest to each of left, back and head. */
std::array<unsigned, 3> FindPatientAxes(const Geometry& grid)
{
  const auto agreement = [&](const std::array<unsigned, 3>& axes)
  { return std::abs(grid.axes[axes[0]][0]) + std::abs(grid.axes[axes[1]][1]) + std::abs(grid.axes[axes[2]][2]); };
  std::array<unsigned, 3> axes{0, 1, 2};
  std::array<unsigned, 3> best = axes;
  while (std::ranges::next_permutation(axes).found)
    best = agreement(axes) > agreement(best) ? axes : best;
  return best;
}

std::string GetCaption(const Column& column)
{
  if (!column.statesWindow)
    return column.title;
  const auto [black, white] = column.window;
  const int digits = std::max(std::abs(black), std::abs(white)) < 1000 ? 3 : 5;
  return Text(std::setprecision(digits), column.title, "  ", black, " to ", white);
}

std::uint8_t ToLevel(const DisplayWindow& window, float value)
{
  const double share = (value - window.black) / (window.white - window.black);
  return std::isfinite(share) ? static_cast<std::uint8_t>(std::lround(255 * std::clamp(share, 0.0, 1.0))) : 0;
}

void ReadPixel(const ImageHeader& header, const float* pixel, std::span<float> channels)
{
  std::copy_n(pixel, channels.size(), channels.begin());
  const auto& padding = header.paddingRange;
  if (header.pixel.kind == PixelKind::Complex)
    channels[0] = std::hypot(pixel[0], pixel[1]);
  else if (padding && *pixel >= (*padding)[0] && *pixel <= (*padding)[1])
    channels[0] = Absent;
}

} // namespace

std::vector<float> Column::GetFiniteValues() const
{
  std::vector<float> values;
  for (const std::vector<float>& section : sections)
    std::ranges::copy_if(section, std::back_inserter(values), [](float value) { return std::isfinite(value); });
  return values;
}

Sections::Sections(const Geometry& grid, bool showsTime) : m_Grid(grid)
{
  const std::array<unsigned, 3> axes = FindPatientAxes(grid);
  const ScreenAxis toLeft{axes[0], grid.axes[axes[0]][0] < 0};
  const ScreenAxis toBack{axes[1], grid.axes[axes[1]][1] < 0};
  const ScreenAxis toFeet{axes[2], grid.axes[axes[2]][2] > 0};
  const bool isVolume = grid.size[0] > 1 && grid.size[1] > 1 && grid.size[2] > 1;
  const unsigned flatAxis = grid.size[2] == 1 ? 2 : grid.size[1] == 1 ? 1 : 0;
  for (const auto& [across, down] : {std::pair(toLeft, toBack), std::pair(toLeft, toFeet), std::pair(toBack, toFeet)})
    if (isVolume || (across.axis != flatAxis && down.axis != flatAxis))
      m_Sections.push_back({across, down});
  if (showsTime && grid.size[3] > 1)
  {
    const Section first = m_Sections[0];
    m_Sections.insert(m_Sections.end(), {{first.across, {3}}, {first.down, {3}}});
    m_Grid.spacing[3] = GetExtent(first.across) / 3 / static_cast<double>(grid.size[3]);
  }
}

void Sections::Collect(const GeneralImage& image, Column& column, const ImageHeader* like) const
{
  const ImageHeader header = GetHeader(image);
  const Index4& size = m_Grid.size;
  column.sections.resize(m_Sections.size());
  for (std::size_t row = 0; row < m_Sections.size(); ++row)
  {
    const auto [across, down] = m_Sections[row];
    const std::int64_t width = CountSamples(across);
    const std::int64_t height = CountSamples(down);
    std::vector<float>& values = column.sections[row];
    values.resize(width * height * column.channels, Absent);
    Index4 at{size[0] / 2, size[1] / 2, size[2] / 2, 0};
    const auto moveTo = [&](const ScreenAxis& screenAxis, std::int64_t sample, std::int64_t samples)
    {
      const std::int64_t step = (2 * sample + 1) * size[screenAxis.axis] / (2 * samples);
      at[screenAxis.axis] = screenAxis.reversed ? size[screenAxis.axis] - 1 - step : step;
    };
    for (std::int64_t i = 0; i < width * height; ++i)
    {
      moveTo(across, i % width, width);
      moveTo(down, i / width, height);
      GeneralImage::IndexType index = image.GetLargestPossibleRegion().GetIndex();
      for (unsigned a = 0; a < 3; ++a)
        index[a] += (2 * at[a] + 1) * header.geometry.size[a] / (2 * size[a]);
      index[3] += at[3] * header.geometry.size[3] / size[3];
      if (image.GetBufferedRegion().IsInside(index))
        ReadPixel(like != nullptr ? *like : header,
                  image.GetBufferPointer() + image.ComputeOffset(index) * header.pixel.components +
                      column.firstComponent,
                  {&values[i * column.channels], column.channels});
    }
  }
}

void Sections::Outline(const GeneralImage& mask, Column& column) const
{
  Column own;
  Collect(mask, own);
  column.outline = std::move(own.sections);
}

Canvas Sections::RenderInFull(std::vector<Column> columns) const
{
  for (Column& column : columns)
    column.window = ChooseFullWindow(column.GetFiniteValues());
  return Render(columns);
}

double Sections::GetExtent(const ScreenAxis& screenAxis) const
{
  return static_cast<double>(m_Grid.size[screenAxis.axis]) * m_Grid.spacing[screenAxis.axis];
}

double Sections::ChoosePixelsPerMillimeter() const
{
  double longest = 0;
  double finest = std::numeric_limits<double>::infinity();
  for (const Section& section : m_Sections)
    for (const ScreenAxis& screenAxis : {section.across, section.down})
    {
      longest = std::max(longest, GetExtent(screenAxis));
      finest = std::min(finest, m_Grid.spacing[screenAxis.axis]);
    }
  // A whole number of pixels for each voxel keeps the grain of the noise even.
  const double zoom = std::ceil(SmallestPanel * finest / longest - 1e-6);
  return std::min(std::max(zoom, 1.0) / finest, LargestPanel / longest);
}

std::int64_t Sections::CountPixels(const ScreenAxis& screenAxis) const
{
  return std::max(1L, std::lround(ChoosePixelsPerMillimeter() * GetExtent(screenAxis)));
}

std::int64_t Sections::CountSamples(const ScreenAxis& screenAxis) const
{
  const std::int64_t voxels = m_Grid.size[screenAxis.axis];
  return static_cast<double>(voxels) > LargestPanel ? CountPixels(screenAxis) : voxels;
}

std::int64_t Sections::CountSamples() const
{
  std::int64_t count = 0;
  for (const Section& section : m_Sections)
    count += CountSamples(section.across) * CountSamples(section.down);
  return count;
}

Canvas Sections::Render(const std::vector<Column>& columns) const
{
  std::int64_t columnWidth = 0;
  std::int64_t height = Canvas::LetterHeight + 2 * Margin;
  for (const Column& column : columns)
    columnWidth = std::max(columnWidth, std::ssize(GetCaption(column)) * Canvas::LetterWidth);
  for (const Section& section : m_Sections)
  {
    columnWidth = std::max(columnWidth, CountPixels(section.across));
    height += CountPixels(section.down) + Margin;
  }

  Canvas canvas(std::ssize(columns) * (columnWidth + Margin) + Margin, height, {32, 32, 32});
  std::int64_t left = Margin;
  for (const Column& column : columns)
  {
    canvas.Write(left, Margin, GetCaption(column), {230, 230, 230});
    std::int64_t top = Canvas::LetterHeight + 2 * Margin;
    for (std::size_t row = 0; row < m_Sections.size(); ++row)
    {
      const Section& section = m_Sections[row];
      const std::int64_t panelWidth = CountPixels(section.across);
      const std::int64_t panelHeight = CountPixels(section.down);
      const std::int64_t voxelsAcross = CountSamples(section.across);
      const std::int64_t voxelsDown = CountSamples(section.down);
      // The nearest voxel: interpolation would denoise the input too.
      const auto findVoxel = [&](std::int64_t x, std::int64_t y)
      {
        return (2 * std::clamp<std::int64_t>(y, 0, panelHeight - 1) + 1) * voxelsDown / (2 * panelHeight) *
                   voxelsAcross +
               (2 * std::clamp<std::int64_t>(x, 0, panelWidth - 1) + 1) * voxelsAcross / (2 * panelWidth);
      };
      const auto isInside = [&](std::int64_t x, std::int64_t y) { return column.outline[row][findVoxel(x, y)] > 0; };
      for (std::int64_t y = 0; y < panelHeight; ++y)
        for (std::int64_t x = 0; x < panelWidth; ++x)
        {
          const std::int64_t voxel = findVoxel(x, y);
          const auto level = [&](unsigned channel)
          { return ToLevel(column.window, column.sections[row][voxel * column.channels + channel % column.channels]); };
          const bool isEdge = !column.outline.empty() && isInside(x, y) &&
                              !(isInside(x - 1, y) && isInside(x + 1, y) && isInside(x, y - 1) && isInside(x, y + 1));
          canvas.Set(left + (columnWidth - panelWidth) / 2 + x, top + y,
                     isEdge ? Canvas::Color{255, 64, 32} : Canvas::Color{level(0), level(1), level(2)});
        }
      top += panelHeight + Margin;
    }
    left += columnWidth + Margin;
  }
  return canvas;
}

} // namespace hotv::detail
