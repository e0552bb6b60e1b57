#ifndef hotvImageReader_h
#define hotvImageReader_h

#include "hotvImageReaderBase.h"

#include <itkImage.h>

namespace hotv
{

/** \brief Reads DICOM, NIfTI, NRRD, MetaImage, TIFF or PNG.
 *
 * DICOM is known by its content and the other formats by the ending of the name. No ImageIO factory is needed.
 *
 * \sa ImageReaderBase for pixel types, streaming and errors; docs/formats.md for each format.
 */
template <typename TImage>
class ImageReader : public ImageReaderBase<TImage>
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(ImageReader);

  using Self = ImageReader;
  using Superclass = ImageReaderBase<TImage>;
  using Pointer = itk::SmartPointer<Self>;
  using ConstPointer = itk::SmartPointer<const Self>;

  itkNewMacro(Self);
  itkTypeMacro(ImageReader, ImageReaderBase);

  /** An image file, a DICOM file, or a folder with DICOM files anywhere below it. */
  itkSetStringMacro(FileName);
  itkGetStringMacro(FileName);

protected:
  ImageReader() = default;
  ~ImageReader() override = default;

  std::filesystem::path GetPath() const override { return m_FileName; }

  std::unique_ptr<detail::SliceSource> Open() const override
  {
    return detail::OpenSource(m_FileName, this->GetReadingOptions());
  }

  void PrintSelf(std::ostream& os, itk::Indent indent) const override
  {
    Superclass::PrintSelf(os, indent);
    os << indent << "FileName: " << m_FileName << '\n';
  }

private:
  std::string m_FileName;
};

} // namespace hotv

#endif
