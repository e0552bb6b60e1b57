#include "detail/hotvSlabWriter.h"

#include "detail/hotvImageBridge.h"

namespace hotv::detail
{

void SlabWriter::Append(const GeneralImage& image)
{
  // Only now has the filter recorded what it does.
  if (!m_Sink)
    m_Sink = CreateSink(m_Name, GetHeader(*MakeLike(image, 1)), m_Files.MayOverwrite());
  const GeneralImage::RegionType& region = image.GetRequestedRegion();
  const unsigned components = image.GetNumberOfComponentsPerPixel();
  const float* first = image.GetBufferPointer() + image.ComputeOffset(region.GetIndex()) * components + m_Component;
  m_Values.reserve((m_Sink->CanStream() ? region : image.GetLargestPossibleRegion()).GetNumberOfPixels());
  for (std::size_t i = 0, count = region.GetNumberOfPixels(); i < count; ++i)
    m_Values.push_back(first[i * components]);
  m_Slices += static_cast<std::int64_t>(region.GetSize(2));
  if (m_Sink->CanStream())
    m_Sink->Write({std::exchange(m_Values, {}).data()}, std::exchange(m_Slices, 0));
}

void SlabWriter::Commit()
{
  if (m_Slices > 0)
    m_Sink->Write({m_Values.data()}, m_Slices);
  m_Sink->Commit();
  m_Files.Warn(m_Sink->GetWarnings());
}

} // namespace hotv::detail
