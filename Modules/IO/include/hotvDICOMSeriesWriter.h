#ifndef hotvDICOMSeriesWriter_h
#define hotvDICOMSeriesWriter_h

#include "hotvImageWriterBase.h"

#include <itkImage.h>

namespace hotv
{

/** \brief Writes a volume as a DICOM series, one file a slice.
 *
 * An image that was read from DICOM becomes a derived series of the same patient, study and frame of reference, under
 * new UIDs and with references to its source. Any other becomes a secondary capture in a new study. Values are stored
 * in 16 bits, within half a stored step.
 *
 * \sa ImageWriterBase for overwriting, streaming and errors.
 */
template <typename TImage>
class DICOMSeriesWriter : public ImageWriterBase<TImage>
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(DICOMSeriesWriter);

  using Self = DICOMSeriesWriter;
  using Superclass = ImageWriterBase<TImage>;
  using Pointer = itk::SmartPointer<Self>;
  using ConstPointer = itk::SmartPointer<const Self>;

  itkNewMacro(Self);
  itkTypeMacro(DICOMSeriesWriter, ImageWriterBase);

  /** The folder to create. An empty one may exist already. */
  itkSetStringMacro(Directory);
  itkGetStringMacro(Directory);

protected:
  DICOMSeriesWriter() = default;
  ~DICOMSeriesWriter() override = default;

  std::filesystem::path GetPath() const override { return m_Directory; }

  std::unique_ptr<detail::SliceSink> CreateSink(const detail::ImageHeader& header) const override
  {
    return detail::CreateDICOMSink(m_Directory, header, this->GetOverwrite());
  }

  void PrintSelf(std::ostream& os, itk::Indent indent) const override
  {
    Superclass::PrintSelf(os, indent);
    os << indent << "Directory: " << m_Directory << '\n';
  }

private:
  std::string m_Directory;
};

} // namespace hotv

#endif
