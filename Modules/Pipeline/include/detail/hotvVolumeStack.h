#ifndef hotvVolumeStack_h
#define hotvVolumeStack_h

#include "detail/hotvGeneralImage.h"
#include "hotvFilterMacros.h"

#include <itkImageSource.h>

namespace hotv::detail
{

/** The volumes of all its images, which have one size in space and one kind of pixel, with their echo times. It holds
 * only one of them in memory at a time. */
class VolumeStack : public itk::ImageSource<GeneralImage>
{
public:
  HOTV_FILTER(VolumeStack, itk::ImageSource, GeneralImage);

  void Add(GeneralImage::Pointer image) { m_Images.push_back(std::move(image)); }

protected:
  VolumeStack() = default;
  void GenerateOutputInformation() override;
  void EnlargeOutputRequestedRegion(itk::DataObject* output) override;
  void GenerateData() override;

private:
  std::vector<GeneralImage::Pointer> m_Images;
};

} // namespace hotv::detail

#endif
