#include "detail/hotvVolumeStack.h"

#include "hotvAcquisition.h"

namespace hotv::detail
{

void VolumeStack::GenerateOutputInformation()
{
  GeneralImage& output = *GetOutput();
  output.CopyInformation(m_Images[0]);
  output.SetNumberOfComponentsPerPixel(m_Images[0]->GetNumberOfComponentsPerPixel());
  GeneralImage::RegionType region = output.GetLargestPossibleRegion();
  region.SetSize(3, 0);
  itk::MetaDataDictionary dictionary = m_Images[0]->GetMetaDataDictionary();
  Acquisition acquisition = GetAcquisition(dictionary).value_or(Acquisition());
  acquisition.echoTimes.clear();
  for (const GeneralImage::Pointer& image : m_Images)
  {
    region.SetSize(3, region.GetSize(3) + image->GetLargestPossibleRegion().GetSize(3));
    if (const auto own = GetAcquisition(image->GetMetaDataDictionary()))
      std::ranges::copy(own->echoTimes, std::back_inserter(acquisition.echoTimes));
  }
  SetAcquisition(dictionary, acquisition);
  output.SetLargestPossibleRegion(region);
  output.SetMetaDataDictionary(dictionary);
}

void VolumeStack::EnlargeOutputRequestedRegion(itk::DataObject* output)
{
  output->SetRequestedRegionToLargestPossibleRegion();
}

void VolumeStack::GenerateData()
{
  AllocateOutputs();
  float* next = GetOutput()->GetBufferPointer();
  for (const GeneralImage::Pointer& image : m_Images)
  {
    image->SetRequestedRegionToLargestPossibleRegion();
    image->Update();
    next = std::copy_n(image->GetBufferPointer(), image->GetPixelContainer()->Size(), next);
    if (image->GetSource())
      image->ReleaseData();
  }
}

} // namespace hotv::detail
