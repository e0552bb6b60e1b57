#include "detail/hotvRawSource.h"

#include "detail/hotvException.h"
#include "detail/hotvImageBridge.h"
#include "detail/hotvPixelAccess.h"

namespace hotv::detail
{

RawSource::Pointer RawSource::Create(const RawArray& array, const ImageHeader& header)
{
  if (array.components == 0)
    return nullptr;
  Pointer source = New();
  source->m_Array = array;
  source->m_Header = header;
  source->m_Header.geometry.size = array.size;
  source->m_Header.geometry.size[2] *= array.slices;
  source->ReleaseDataBeforeUpdateFlagOn();
  source->UpdateOutputInformation();
  return source;
}

void RawSource::GenerateOutputInformation()
{
  SetGeometry(*GetOutput(), m_Header.geometry);
  GetOutput()->SetNumberOfComponentsPerPixel(m_Array.components);
  GetOutput()->SetMetaDataDictionary(ToDictionary(m_Header));
}

void RawSource::EnlargeOutputRequestedRegion(itk::DataObject* /*output*/)
{
  GeneralImage::RegionType region = GetOutput()->GetLargestPossibleRegion();
  if (m_Array.slices > 1)
  {
    region.SetIndex(2, GetOutput()->GetRequestedRegion().GetIndex(2));
    region.SetSize(2, GetOutput()->GetRequestedRegion().GetSize(2));
  }
  GetOutput()->SetRequestedRegion(region);
}

void RawSource::GenerateData()
{
  AllocateOutputs();
  const GeneralImage::RegionType region = GetOutput()->GetRequestedRegion();
  const Index slices = m_Array.slices > 1 ? static_cast<Index>(region.GetSize(2)) : 1;
  const Index frame = m_Array.size[0] * m_Array.size[1] * m_Array.size[2];
  for (Index n = 0; n < slices; ++n)
  {
    Field field;
    WithITKExceptions([&] { field = m_Array.read(region.GetIndex(2) + n); });
    const Index voxels = field.GetGrid().GetNumberOfVoxels();
    for (Index t = 0; t < m_Array.size[3]; ++t)
    {
      float* next = GetOutput()->GetBufferPointer() + (t * slices + n) * frame * m_Array.components;
      for (const float* from = field.GetComponent(0) + t * frame; from != field.GetComponent(0) + (t + 1) * frame;
           ++from)
        for (int c = 0; c < m_Array.components; ++c)
          *next++ = from[c * voxels];
    }
  }
}

void WriteArray(const std::string& name, const GeneralImage& image, Index slices, bool force)
{
  RawArray array{GetGeometry(image).size, slices, 2};
  array.size[2] /= slices;
  array.read = [&](Index slice)
  {
    const ImageLayout layout(GetGrid(image), static_cast<int>(image.GetNumberOfComponentsPerPixel()), {});
    const Field values = ReadPixels(PixelBuffer<const float>(image), layout, {{0, 0, slice}, array.size});
    Field complex(values.GetGrid(), 2);
    std::ranges::copy(values.GetValues(), complex.GetComponent(0));
    return complex;
  };
  WriteCFL(name, array, force);
}

} // namespace hotv::detail
