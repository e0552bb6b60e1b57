#ifndef hotvRawSource_h
#define hotvRawSource_h

#include "detail/hotvRawScan.h"
#include "hotvFilterMacros.h"
#include "hotvImage.h"

#include <itkImageSource.h>

namespace hotv::app
{

/** An array of a raw scan as an image that streams slice by slice along its third axis. */
class RawSource : public itk::ImageSource<Image>
{
public:
  HOTV_FILTER(RawSource, itk::ImageSource, Image);

  /** The header gives all but the size. Null for an array without components. */
  static Pointer Create(const detail::RawArray& array, const detail::ImageHeader& header);

protected:
  RawSource() = default;
  void GenerateOutputInformation() override;
  void EnlargeOutputRequestedRegion(itk::DataObject* output) override;
  void GenerateData() override;

private:
  detail::RawArray m_Array;
  detail::ImageHeader m_Header;
};

} // namespace hotv::app

#endif
