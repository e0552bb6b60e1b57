#include "hotvSlabWriter.h"

#include "detail/hotvImageBridge.h"
#include "hotvCommand.h"

namespace hotv::app
{

void SlabWriter::Append(const Image& image)
{
  // Only now has the filter recorded what it does.
  if (!m_Sink)
    m_Sink = detail::CreateSink(m_Name, detail::GetHeader(*MakeLike(image, 1)), m_Force);
  const Image::RegionType& region = image.GetRequestedRegion();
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
  std::ranges::for_each(m_Sink->GetWarnings(), Warn);
}

void ForEachSlab(Image& image, std::int64_t slices, const std::function<void(const Image::RegionType&)>& visit)
{
  const Image::RegionType whole = image.GetLargestPossibleRegion();
  for (std::int64_t z = 0; z < static_cast<std::int64_t>(whole.GetSize(2)); z += slices)
  {
    Image::RegionType slab = whole;
    slab.SetIndex(2, z);
    slab.SetSize(2, slices);
    slab.Crop(whole);
    image.SetRequestedRegion(slab);
    image.Update();
    visit(slab);
  }
}

Image::Pointer MakeLike(const Image& like, unsigned components)
{
  auto image = Image::New();
  detail::SetGeometry(*image, detail::GetGeometry(like).Project(3));
  image->SetNumberOfComponentsPerPixel(components);
  image->SetMetaDataDictionary(like.GetMetaDataDictionary());
  return image;
}

} // namespace hotv::app
