#ifndef hotvRawSource_h
#define hotvRawSource_h

#include "detail/hotvGeneralImage.h"
#include "detail/hotvRawScan.h"
#include "hotvFilterMacros.h"

#include <itkImageSource.h>

namespace hotv::detail
{

/** An array of a raw scan as an image that streams slice by slice along its third axis. */
class RawSource : public itk::ImageSource<GeneralImage>
{
public:
  HOTV_FILTER(RawSource, itk::ImageSource, GeneralImage);

  /** The header gives all but the size. Null for an array without components. */
  static Pointer Create(const RawArray& array, const ImageHeader& header);

  const RawArray& GetArray() const { return m_Array; }
  void SetSpacing(const Vector4& spacing)
  {
    if (std::exchange(m_Header.geometry.spacing, spacing) != spacing)
      Modified();
  }

protected:
  RawSource() = default;
  void GenerateOutputInformation() override;
  void EnlargeOutputRequestedRegion(itk::DataObject* output) override;
  void GenerateData() override;

private:
  RawArray m_Array;
  ImageHeader m_Header;
};

/** As a .cfl file. Several slices go along BART's axis for them. */
void WriteArray(const std::string& name, const GeneralImage& image, Index slices, bool force);

} // namespace hotv::detail

#endif
