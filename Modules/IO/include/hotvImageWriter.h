#ifndef hotvImageWriter_h
#define hotvImageWriter_h

#include "hotvImageWriterBase.h"

#include <itkImage.h>

namespace hotv
{

/** \brief Writes DICOM, NIfTI, NRRD, MetaImage, TIFF or PNG, as the name says.
 *
 * The file has as many axes as the image's source had. Without a source, trailing axes that carry neither voxels nor
 * geometry are left out. No ImageIO factory is needed.
 *
 * \sa ImageWriterBase for overwriting, streaming and errors; docs/formats.md for what each format keeps.
 */
template <typename TImage>
class ImageWriter : public ImageWriterBase<TImage>
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(ImageWriter);

  using Self = ImageWriter;
  using Superclass = ImageWriterBase<TImage>;
  using Pointer = itk::SmartPointer<Self>;
  using ConstPointer = itk::SmartPointer<const Self>;

  itkNewMacro(Self);
  itkTypeMacro(ImageWriter, ImageWriterBase);

  /** The ending picks the format. A name that ends in a slash is a folder for a DICOM series. */
  itkSetStringMacro(FileName);
  itkGetStringMacro(FileName);

  /** Which side-cars NIfTI, NRRD and MetaImage files get if the image has an Acquisition; all by default. */
  itkSetMacro(Sidecars, Sidecars);
  itkGetConstMacro(Sidecars, Sidecars);

  /** The number type in the file. NIfTI gains a slope where whole numbers need one. */
  itkSetMacro(OutputType, OutputType);
  itkGetConstMacro(OutputType, OutputType);

protected:
  ImageWriter() = default;
  ~ImageWriter() override = default;

  std::filesystem::path GetPath() const override { return m_FileName; }

  std::unique_ptr<detail::SliceSink> CreateSink(const detail::ImageHeader& header) const override
  {
    return detail::CreateSink(m_FileName, header, this->GetOverwrite(), m_Sidecars, m_OutputType);
  }

  void PrintSelf(std::ostream& os, itk::Indent indent) const override
  {
    Superclass::PrintSelf(os, indent);
    os << indent << "FileName: " << m_FileName << '\n';
    os << indent << "Sidecars: " << m_Sidecars << '\n';
    os << indent << "OutputType: " << m_OutputType << '\n';
  }

private:
  std::string m_FileName;
  Sidecars m_Sidecars = Sidecars::All;
  OutputType m_OutputType = OutputType::Default;
};

} // namespace hotv

#endif
