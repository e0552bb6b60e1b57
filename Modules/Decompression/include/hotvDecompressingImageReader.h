#ifndef hotvDecompressingImageReader_h
#define hotvDecompressingImageReader_h

#include "detail/hotvDecompressingSource.h"
#include "hotvImageReaderBase.h"

#include <itkImage.h>

namespace hotv
{

/** \brief Reads JPEG, JPEG 2000, DjVu, MPEG-2, and lossy JPEG or JPEG 2000 in DICOM, as the most regular image that
 * is consistent with the file; see DecompressionOptions.
 *
 * Pixels are grey or RGB, on the scale of the file. A video's frames lie along the fourth axis. Video and DICOM are
 * streamed.
 *
 * \sa ImageReaderBase for pixel types and errors; docs/decompression.md for each format.
 */
template <typename TImage>
class DecompressingImageReader : public ImageReaderBase<TImage>
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(DecompressingImageReader);

  using Self = DecompressingImageReader;
  using Superclass = ImageReaderBase<TImage>;
  using Pointer = itk::SmartPointer<Self>;
  using ConstPointer = itk::SmartPointer<const Self>;

  itkNewMacro(Self);
  itkTypeMacro(DecompressingImageReader, ImageReaderBase);

  itkSetStringMacro(FileName);
  itkGetStringMacro(FileName);

  void SetOptions(const DecompressionOptions& options)
  {
    m_Options = options;
    this->Modified();
  }
  const DecompressionOptions& GetOptions() const { return m_Options; }

  /** Of the tile that ended worst. The noise level is the rounding error of a typical coefficient. */
  const Summary& GetSummary() const { return m_Run->summary; }
  /** Known after UpdateOutputInformation(). */
  int GetNumberOfPages() const { return m_Run->pages; }

protected:
  DecompressingImageReader() = default;
  ~DecompressingImageReader() override = default;

  std::filesystem::path GetPath() const override { return m_FileName; }

  std::unique_ptr<detail::SliceSource> Open() const override
  {
    *m_Run = {m_Options, {}};
    return detail::OpenDecompressed(m_FileName, this->GetReadingOptions(), m_Run);
  }

  void PrintSelf(std::ostream& os, itk::Indent indent) const override
  {
    Superclass::PrintSelf(os, indent);
    os << indent << "FileName: " << m_FileName << '\n';
    os << indent << "Model: " << m_Options.model << '\n';
  }

private:
  std::string m_FileName;
  DecompressionOptions m_Options;
  std::shared_ptr<detail::Decompression> m_Run = std::make_shared<detail::Decompression>();
};

} // namespace hotv

#endif
