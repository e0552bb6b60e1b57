#ifndef hotvDICOMSeriesReader_h
#define hotvDICOMSeriesReader_h

#include "hotvImageReaderBase.h"

#include <itkImage.h>

namespace hotv
{

/** \brief Reads one series of a DICOM study.
 *
 * Slices are ordered by their position along the normal, and each is scaled by its own slope and intercept. The third
 * column of the direction runs from slice to slice, so a tilted gantry gives a sheared direction. Mosaics and
 * multi-frame files are unpacked. Echoes, time points and diffusion weightings go along the fourth axis, and are
 * described by GetAcquisition(). Slices that do not form a regular grid are refused unless SetIrregularSlices() says
 * otherwise.
 *
 * \code
 * auto reader = hotv::DICOMSeriesReader<itk::Image<float, 3>>::New();
 * reader->SetDirectory("study/");
 * reader->SetSeries("t1");
 * reader->Update();
 * \endcode
 *
 * \sa ImageReaderBase for pixel types, streaming and errors.
 */
template <typename TImage>
class DICOMSeriesReader : public ImageReaderBase<TImage>
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(DICOMSeriesReader);

  using Self = DICOMSeriesReader;
  using Superclass = ImageReaderBase<TImage>;
  using Pointer = itk::SmartPointer<Self>;
  using ConstPointer = itk::SmartPointer<const Self>;

  itkNewMacro(Self);
  itkTypeMacro(DICOMSeriesReader, ImageReaderBase);

  /** A folder, which is searched with its subfolders, or a single file. */
  itkSetStringMacro(Directory);
  itkGetStringMacro(Directory);

protected:
  DICOMSeriesReader() = default;
  ~DICOMSeriesReader() override = default;

  std::filesystem::path GetPath() const override { return m_Directory; }

  std::unique_ptr<detail::SliceSource> Open() const override
  {
    return detail::OpenDICOMSource(m_Directory, this->GetReadingOptions());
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
