#include "hotvPreview.h"

#include "detail/hotvImageBridge.h"
#include "detail/hotvMessages.h"
#include "hotvDisplayWindow.h"

#include <iomanip>

namespace hotv::app
{
namespace
{

constexpr float Absent = std::numeric_limits<float>::quiet_NaN();
constexpr std::int64_t Margin = 8;
constexpr double SmallestPanel = 384;
constexpr double LargestPanel = 1024;

/** The axis of the image that is nearest to each of left, back and head. */
std::array<unsigned, 3> FindPatientAxes(const detail::Geometry& grid)
{
  const auto agreement = [&](const std::array<unsigned, 3>& axes)
  { return std::abs(grid.axes[axes[0]][0]) + std::abs(grid.axes[axes[1]][1]) + std::abs(grid.axes[axes[2]][2]); };
  std::array<unsigned, 3> axes{0, 1, 2};
  std::array<unsigned, 3> best = axes;
  while (std::ranges::next_permutation(axes).found)
  {
    best = agreement(axes) > agreement(best) ? axes : best;
  }
  return best;
}

/** One column of the preview. */
struct Column
{
  const char* title;
  std::vector<std::vector<float>> sections;
  DisplayWindow window;

  std::vector<float> GetFiniteValues() const
  {
    std::vector<float> values;
    for (const std::vector<float>& section : sections)
    {
      std::ranges::copy_if(section, std::back_inserter(values), [](float value) { return std::isfinite(value); });
    }
    return values;
  }

  std::string GetCaption() const
  {
    const int digits = std::max(std::abs(window.black), std::abs(window.white)) < 1000 ? 3 : 5;
    return detail::Text(std::setprecision(digits), title, "  ", window.black, " to ", window.white);
  }

  std::uint8_t ToLevel(float value) const
  {
    const double share = (value - window.black) / (window.white - window.black);
    return std::isfinite(share) ? static_cast<std::uint8_t>(std::lround(255 * std::clamp(share, 0.0, 1.0))) : 0;
  }
};

DisplayWindow ChooseWindow(const detail::ImageHeader& header, const Column& column)
{
  const detail::Provenance* source = header.provenance.get();
  if (source && source->isPicture && source->pixel.type == detail::ComponentType::UInt8)
  {
    return {0, 255};
  }
  return header.pixel.kind == detail::PixelKind::Color ? ChooseFullWindow(column.GetFiniteValues())
                                                       : ChooseTissueWindow(column.GetFiniteValues());
}

} // namespace

Preview::Preview(const Image& like, bool hasInput)
    : m_Header(detail::GetHeader(like)),
      m_Channels(m_Header.pixel.kind == detail::PixelKind::Color && m_Header.pixel.components >= 3 ? 3 : 1),
      m_HasInput(hasInput)
{
  const detail::Geometry& grid = m_Header.geometry;
  const std::array<unsigned, 3> axes = FindPatientAxes(grid);
  const ScreenAxis toLeft{axes[0], grid.axes[axes[0]][0] < 0};
  const ScreenAxis toBack{axes[1], grid.axes[axes[1]][1] < 0};
  const ScreenAxis toFeet{axes[2], grid.axes[axes[2]][2] > 0};
  const bool isVolume = grid.size[0] > 1 && grid.size[1] > 1 && grid.size[2] > 1;
  const unsigned flatAxis = grid.size[2] == 1 ? 2 : grid.size[1] == 1 ? 1 : 0;
  for (const auto& [across, down] : {std::pair(toLeft, toBack), std::pair(toLeft, toFeet), std::pair(toBack, toFeet)})
  {
    if (isVolume || (across.axis != flatAxis && down.axis != flatAxis))
    {
      const std::vector<float> blank(grid.size[across.axis] * grid.size[down.axis] * m_Channels, Absent);
      m_Sections.push_back({across, down, blank, blank});
    }
  }
}

void Preview::ReadPixel(const Image& image, const Image::IndexType& index, float* channels) const
{
  const float* pixel = image.GetBufferPointer() + image.ComputeOffset(index) * image.GetNumberOfComponentsPerPixel();
  std::copy_n(pixel, m_Channels, channels);
  const auto& padding = m_Header.paddingRange;
  if (m_Header.pixel.kind == detail::PixelKind::Complex)
  {
    *channels = std::hypot(pixel[0], pixel[1]);
  }
  else if (padding && *pixel >= (*padding)[0] && *pixel <= (*padding)[1])
  {
    *channels = Absent;
  }
}

void Preview::Collect(const Image& input, const Image& result)
{
  const detail::Index4& size = m_Header.geometry.size;
  const Image::IndexType start = result.GetLargestPossibleRegion().GetIndex();

  for (Section& section : m_Sections)
  {
    Image::IndexType index = start + Image::OffsetType{{size[0] / 2, size[1] / 2, size[2] / 2, 0}};
    const auto moveTo = [&](const ScreenAxis& screenAxis, std::int64_t step) {
      index[screenAxis.axis] = start[screenAxis.axis] + (screenAxis.reversed ? size[screenAxis.axis] - 1 - step : step);
    };
    const std::int64_t width = size[section.across.axis];
    for (std::int64_t i = 0; i < width * size[section.down.axis]; ++i)
    {
      moveTo(section.across, i % width);
      moveTo(section.down, i / width);
      Image::IndexType source = input.GetLargestPossibleRegion().GetIndex();
      for (unsigned a = 0; a < Image::ImageDimension; ++a)
      {
        const auto length = static_cast<std::int64_t>(input.GetLargestPossibleRegion().GetSize(a));
        source[a] += (2 * (index[a] - start[a]) + 1) * length / (2 * size[a]);
      }
      if (input.GetBufferedRegion().IsInside(source) && result.GetBufferedRegion().IsInside(index))
      {
        ReadPixel(input, source, &section.input[i * m_Channels]);
        ReadPixel(result, index, &section.result[i * m_Channels]);
      }
    }
  }
}

double Preview::GetExtent(const ScreenAxis& screenAxis) const
{
  return static_cast<double>(m_Header.geometry.size[screenAxis.axis]) * m_Header.geometry.spacing[screenAxis.axis];
}

double Preview::ChoosePixelsPerMillimeter() const
{
  double longest = 0;
  double finest = std::numeric_limits<double>::infinity();
  for (const Section& section : m_Sections)
  {
    for (const ScreenAxis& screenAxis : {section.across, section.down})
    {
      longest = std::max(longest, GetExtent(screenAxis));
      finest = std::min(finest, m_Header.geometry.spacing[screenAxis.axis]);
    }
  }
  // A whole number of pixels for each voxel keeps the grain of the noise even.
  const double zoom = std::ceil(SmallestPanel * finest / longest - 1e-6);
  return std::min(std::max(zoom, 1.0) / finest, LargestPanel / longest);
}

Canvas Preview::Render() const
{
  std::vector<Column> columns{{"input", {}, {}}, {"result", {}, {}}, {"difference", {}, {}}};
  for (const Section& section : m_Sections)
  {
    columns[0].sections.push_back(section.input);
    columns[1].sections.push_back(section.result);
    std::vector<float>& difference = columns[2].sections.emplace_back(section.input.size());
    std::ranges::transform(section.input, section.result, difference.begin(),
                           [](float before, float after) { return std::isfinite(before) ? before - after : 0; });
  }
  columns[0].window = columns[1].window = ChooseWindow(m_Header, columns[1]);
  columns[2].window = ChooseDifferenceWindow(columns[2].GetFiniteValues());

  if (!m_HasInput)
  {
    columns = {Column(columns[1])};
  }

  const double scale = ChoosePixelsPerMillimeter();
  const auto toPixels = [&](const ScreenAxis& screenAxis)
  { return std::max(1L, std::lround(scale * GetExtent(screenAxis))); };
  std::int64_t columnWidth = 0;
  std::int64_t height = Canvas::LetterHeight + 2 * Margin;
  for (const Column& column : columns)
  {
    columnWidth = std::max(columnWidth, std::ssize(column.GetCaption()) * Canvas::LetterWidth);
  }
  for (const Section& section : m_Sections)
  {
    columnWidth = std::max(columnWidth, toPixels(section.across));
    height += toPixels(section.down) + Margin;
  }

  Canvas canvas(std::ssize(columns) * (columnWidth + Margin) + Margin, height, {32, 32, 32});
  std::int64_t left = Margin;
  for (const Column& column : columns)
  {
    canvas.Write(left, Margin, column.GetCaption(), {230, 230, 230});
    std::int64_t top = Canvas::LetterHeight + 2 * Margin;
    for (std::size_t row = 0; row < m_Sections.size(); ++row)
    {
      const Section& section = m_Sections[row];
      const std::int64_t panelWidth = toPixels(section.across);
      const std::int64_t panelHeight = toPixels(section.down);
      const std::int64_t voxelsAcross = m_Header.geometry.size[section.across.axis];
      const std::int64_t voxelsDown = m_Header.geometry.size[section.down.axis];
      // The nearest voxel: interpolation would denoise the input too.
      for (std::int64_t y = 0; y < panelHeight; ++y)
      {
        for (std::int64_t x = 0; x < panelWidth; ++x)
        {
          const std::int64_t voxel = (2 * y + 1) * voxelsDown / (2 * panelHeight) * voxelsAcross +
                                     (2 * x + 1) * voxelsAcross / (2 * panelWidth);
          const auto level = [&](unsigned channel)
          { return column.ToLevel(column.sections[row][voxel * m_Channels + channel % m_Channels]); };
          canvas.Set(left + (columnWidth - panelWidth) / 2 + x, top + y, {level(0), level(1), level(2)});
        }
      }
      top += panelHeight + Margin;
    }
    left += columnWidth + Margin;
  }
  return canvas;
}

} // namespace hotv::app
