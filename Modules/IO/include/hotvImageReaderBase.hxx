#ifndef hotvImageReaderBase_hxx
#define hotvImageReaderBase_hxx

#include "hotvImageReaderBase.h"

#include "detail/hotvBuffer.h"
#include "detail/hotvFileErrors.h"
#include "detail/hotvImageBridge.h"
#include "detail/hotvTensorFrames.h"

namespace hotv
{

template <typename TImage>
void ImageReaderBase<TImage>::GenerateOutputInformation()
{
  TImage& image = *this->GetOutput();
  detail::WithFileErrors(GetPath(),
                         [&]
                         {
                           auto source = Open();
                           if (TImage::ImageDimension == 3)
                             source->FoldFrames();
                           const bool anyLength = detail::PixelTraits<TImage>::IsVariable;
                           detail::RequireImageType(GetPath(), source->GetHeader(), TImage::ImageDimension,
                                                    anyLength ? 0 : image.GetNumberOfComponentsPerPixel());
                           m_Source = m_TurnTensors ? detail::TurnToPhysical(std::move(source)) : std::move(source);
                         });
  const detail::ImageHeader& header = m_Source->GetHeader();
  detail::SetGeometry(image, header.geometry);
  image.SetNumberOfComponentsPerPixel(header.pixel.components);
  image.SetMetaDataDictionary(detail::ToDictionary(header));
  m_Warnings = m_Source->GetWarnings();
  for (const std::string& warning : m_Warnings)
    itkWarningMacro(<< warning);
}

template <typename TImage>
void ImageReaderBase<TImage>::EnlargeOutputRequestedRegion(itk::DataObject* /*output*/)
{
  TImage& image = *this->GetOutput();
  // A request outside the image is left as it is, for ITK to report.
  if (!m_Source || !image.VerifyRequestedRegion())
    return;
  auto region = image.GetRequestedRegion();
  const unsigned wholeAxes = m_Source->CanStream() ? 2 : TImage::ImageDimension;
  for (unsigned axis = 0; axis < wholeAxes; ++axis)
  {
    region.SetIndex(axis, 0);
    region.SetSize(axis, image.GetLargestPossibleRegion().GetSize(axis));
  }
  image.SetRequestedRegion(region);
}

template <typename TImage>
void ImageReaderBase<TImage>::GenerateData()
{
  detail::WithFileErrors(GetPath(), [&] { ReadRequestedRegion(); });
}

template <typename TImage>
void ImageReaderBase<TImage>::ReadRequestedRegion()
{
  using Traits = detail::PixelTraits<TImage>;
  TImage& image = *this->GetOutput();
  const detail::ImageHeader& header = m_Source->GetHeader();
  detail::Slab slab{{}, {1, 1, 1, 1}};
  for (unsigned axis = 0; axis < TImage::ImageDimension; ++axis)
  {
    slab.index[axis] = image.GetRequestedRegion().GetIndex(axis);
    slab.size[axis] = static_cast<std::int64_t>(image.GetRequestedRegion().GetSize(axis));
  }
  const double bytesPerSlice = static_cast<double>(header.GetValuesPerSlice()) * sizeof(typename Traits::Component);
  detail::RequireMemory(GetPath(), bytesPerSlice * static_cast<double>(slab.size[2] * slab.size[3]));
  image.SetNumberOfComponentsPerPixel(header.pixel.components);
  image.SetBufferedRegion(image.GetRequestedRegion());
  image.Allocate();
  detail::PreferHugePages(image.GetBufferPointer(),
                          image.GetPixelContainer()->Size() * sizeof(*image.GetBufferPointer()));

  // Whole volumes follow each other in the file, and are read in one run.
  const std::int64_t depth = header.geometry.size[2];
  const std::int64_t runs = slab.size[2] == depth ? 1 : slab.size[3];
  const std::int64_t length = slab.size[2] == depth ? depth * slab.size[3] : slab.size[2];
  const detail::Values buffer{image.GetBufferPointer(), Traits::Type};
  for (std::int64_t run = 0; run < runs; ++run)
  {
    m_Source->Read(slab.index[2] + (slab.index[3] + run) * depth, length,
                   buffer.Skip(run * length * header.GetValuesPerSlice()));
    this->UpdateProgress(static_cast<float>(run + 1) / static_cast<float>(runs));
  }
}

template <typename TImage>
void ImageReaderBase<TImage>::PrintSelf(std::ostream& os, itk::Indent indent) const
{
  Superclass::PrintSelf(os, indent);
  os << indent << "Series: " << m_Series << '\n';
  os << indent << "IrregularSlices: " << m_IrregularSlices << '\n';
  os << indent << "TurnTensors: " << (m_TurnTensors ? "On" : "Off") << '\n';
  os << indent << "FileNames: " << m_FileNames.size() << '\n';
}

} // namespace hotv

#endif
