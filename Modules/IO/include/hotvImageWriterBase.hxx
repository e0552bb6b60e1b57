#ifndef hotvImageWriterBase_hxx
#define hotvImageWriterBase_hxx

#include "detail/hotvFileErrors.h"
#include "hotvImageWriterBase.h"

namespace hotv
{

template <typename TImage>
std::unique_ptr<detail::SliceSink> ImageWriterBase<TImage>::CreateSinkForInput() const
{
  std::unique_ptr<detail::SliceSink> sink;
  const TImage& image = *GetInput();
  itk::MetaDataDictionary merged =
      m_MetaDataSource ? m_MetaDataSource->GetMetaDataDictionary() : itk::MetaDataDictionary();
  for (const itk::MetaDataDictionary* nearer : {&this->GetMetaDataDictionary(), &image.GetMetaDataDictionary()})
    for (auto entry = nearer->Begin(); entry != nearer->End(); ++entry)
      merged.Set(entry->first, entry->second);
  detail::WithFileErrors(GetPath(),
                         [&]
                         {
                           if (m_DerivedImage)
                             merged = DescribeDerivedImage(merged, *m_DerivedImage);
                           sink = CreateSink(detail::ToHeader(detail::GetGeometry(image), TImage::ImageDimension,
                                                              detail::PixelTraits<TImage>::GetFormat(image), merged));
                         });
  return sink;
}

template <typename TImage>
void ImageWriterBase<TImage>::VerifyOutput()
{
  if (GetInput() != nullptr)
    this->GetPrimaryInput()->UpdateOutputInformation();
  if (GetInput() == nullptr || GetInput()->GetLargestPossibleRegion().GetNumberOfPixels() == 0)
    throw itk::ExceptionObject(__FILE__, __LINE__, GetPath().string() + ": there is no image to write", ITK_LOCATION);
  m_CanStream = CreateSinkForInput()->CanStream();
}

template <typename TImage>
detail::ConstValues ImageWriterBase<TImage>::Request(const detail::Slab& slab)
{
  auto& image = *static_cast<TImage*>(this->GetPrimaryInput());
  auto region = image.GetLargestPossibleRegion();
  for (unsigned axis = 0; axis < TImage::ImageDimension; ++axis)
  {
    region.SetIndex(axis, region.GetIndex(axis) + slab.index[axis]);
    region.SetSize(axis, slab.size[axis]);
  }
  image.SetRequestedRegion(region);
  image.PropagateRequestedRegion();
  image.UpdateOutputData();
  if (!image.GetBufferedRegion().IsInside(region) || image.GetBufferPointer() == nullptr)
    throw itk::ExceptionObject(__FILE__, __LINE__, GetPath().string() + ": the image lacks some of its pixels",
                               ITK_LOCATION);
  const detail::ConstValues buffer{image.GetBufferPointer(), detail::PixelTraits<TImage>::Type};
  return buffer.Skip(image.ComputeOffset(region.GetIndex()) * image.GetNumberOfComponentsPerPixel());
}

template <typename TImage>
void ImageWriterBase<TImage>::Write()
{
  VerifyOutput();
  this->SetAbortGenerateData(false);
  this->InvokeEvent(itk::StartEvent());
  this->UpdateProgress(0);

  const std::vector<detail::Slab> slabs =
      detail::SplitIntoSlabs(detail::GetGeometry(*GetInput()).size, m_CanStream ? m_NumberOfStreamDivisions : 1);
  std::unique_ptr<detail::SliceSink> sink;
  for (std::size_t i = 0; i < slabs.size(); ++i)
  {
    const detail::ConstValues values = Request(slabs[i]);
    // Only now have the filters recorded what they did.
    if (!sink)
      sink = CreateSinkForInput();
    detail::WithFileErrors(GetPath(), [&] { sink->Write(values, slabs[i].size[2] * slabs[i].size[3]); });
    this->UpdateProgress(static_cast<float>(i + 1) / static_cast<float>(slabs.size()));
    if (this->GetAbortGenerateData())
    {
      this->InvokeEvent(itk::AbortEvent());
      throw itk::ProcessAborted(__FILE__, __LINE__);
    }
  }
  detail::WithFileErrors(GetPath(), [&] { sink->Commit(); });

  m_Warnings = sink->GetWarnings();
  for (const std::string& warning : m_Warnings)
    itkWarningMacro(<< warning);
  this->InvokeEvent(itk::EndEvent());
  this->ReleaseInputs();
}

template <typename TImage>
void ImageWriterBase<TImage>::PrintSelf(std::ostream& os, itk::Indent indent) const
{
  Superclass::PrintSelf(os, indent);
  os << indent << "Overwrite: " << (m_Overwrite ? "On" : "Off") << '\n';
  os << indent << "NumberOfStreamDivisions: " << m_NumberOfStreamDivisions << '\n';
}

} // namespace hotv

#endif
