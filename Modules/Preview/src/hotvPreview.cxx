#include "detail/hotvPreview.h"

#include "detail/hotvImageBridge.h"

namespace hotv::detail
{
namespace
{

DisplayWindow ChooseWindow(const ImageHeader& header, const Column& column)
{
  const Provenance* source = header.provenance.get();
  if (source && source->isPicture && source->pixel.type == ComponentType::UInt8)
    return {0, 255};
  return header.pixel.kind == PixelKind::Color ? ChooseFullWindow(column.GetFiniteValues())
                                               : ChooseTissueWindow(column.GetFiniteValues());
}

} // namespace

Preview::Preview(const GeneralImage& like, bool hasInput)
    : m_Header(GetHeader(like)), m_Sections(m_Header.geometry), m_HasInput(hasInput)
{
  m_Input.channels = m_Result.channels =
      m_Header.pixel.kind == PixelKind::Color && m_Header.pixel.components >= 3 ? 3 : 1;
}

void Preview::Collect(const GeneralImage& input, const GeneralImage& result)
{
  m_Sections.Collect(input, m_Input, &m_Header);
  m_Sections.Collect(result, m_Result, &m_Header);
}

Canvas Preview::Render() const
{
  std::vector<Column> columns{m_Input, m_Result, m_Input};
  columns[0].window = columns[1].window = ChooseWindow(m_Header, m_Result);
  if (!m_HasInput)
    return m_Sections.Render({columns[1]});

  Column& difference = columns[2];
  for (std::size_t row = 0; row < difference.sections.size(); ++row)
    std::ranges::transform(m_Input.sections[row], m_Result.sections[row], difference.sections[row].begin(),
                           [](float before, float after) { return std::isfinite(before) ? before - after : 0; });
  difference.title = "difference";
  difference.window = ChooseDifferenceWindow(difference.GetFiniteValues());
  return m_Sections.Render(columns);
}

std::int64_t Preview::EstimateMemory() const
{
  // The two columns, the three that are drawn, and as much again to choose a window and for the canvas.
  return 10 * m_Sections.CountSamples() * m_Result.channels * std::int64_t{sizeof(float)};
}

} // namespace hotv::detail
