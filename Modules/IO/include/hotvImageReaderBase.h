#ifndef hotvImageReaderBase_h
#define hotvImageReaderBase_h

#include "detail/hotvImageBridge.h"
#include "detail/hotvSliceSource.h"

#include <itkImageSource.h>

namespace hotv
{

/** \brief What ImageReader and DICOMSeriesReader share.
 *
 * `TImage` is an itk::Image or itk::VectorImage of two to four axes. Axes that the file lacks have length one; a file
 * with more axes, or with another number of components than a fixed pixel type has, is refused. Values are real values,
 * after the file's slope and intercept. Integer pixel types round and clamp them.
 *
 * DICOM, NIfTI, TIFF and MRC are streamed: only the slices that the requested region touches are loaded.
 *
 * The output's MetaDataDictionary carries the source's headers to the writers, metadata::PaddingRange to filters,
 * and what GetAcquisition() returns.
 * Failures throw an itk::ExceptionObject whose description is one line that names the file and the cause.
 */
template <typename TImage>
class ImageReaderBase : public itk::ImageSource<TImage>
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(ImageReaderBase);

  using Self = ImageReaderBase;
  using Superclass = itk::ImageSource<TImage>;
  using Pointer = itk::SmartPointer<Self>;
  using ConstPointer = itk::SmartPointer<const Self>;

  itkTypeMacro(ImageReaderBase, ImageSource);

  /** Which DICOM series to read: its UID, its number, or part of its description in any case. Needed only where there
   * are several; without it they are listed in the exception. Where a series has several parts, add one: "801:phase".
   * Of an OME-TIFF with several images, it is the number of one. */
  itkSetStringMacro(Series);
  itkGetStringMacro(Series);

  /** What to do with DICOM slices that form no regular grid; they are refused by default. */
  itkSetMacro(IrregularSlices, IrregularSlices);
  itkGetConstMacro(IrregularSlices, IrregularSlices);

  /** Whether tensors are turned from the frame of their file into ITK's physical coordinates, which is the default.
   * With Off, their entries are as stored, and the dictionary tells the writers of that frame. */
  itkSetMacro(TurnTensors, bool);
  itkGetConstMacro(TurnTensors, bool);
  itkBooleanMacro(TurnTensors);

  /** The DICOM files to consider, such as those that ListSeries() gave. The folder is then not searched again. */
  void SetFileNames(const std::vector<std::string>& names)
  {
    if (std::exchange(m_FileNames, names) != names)
      this->Modified();
  }
  const std::vector<std::string>& GetFileNames() const { return m_FileNames; }

  /** What had to be assumed about the file, one line each; known after UpdateOutputInformation(). Each is also given
   * to ITK's output window. */
  const std::vector<std::string>& GetWarnings() const { return m_Warnings; }

protected:
  ImageReaderBase() = default;
  ~ImageReaderBase() override = default;

  virtual std::filesystem::path GetPath() const = 0;
  virtual std::unique_ptr<detail::SliceSource> Open() const = 0;

  detail::ReadingOptions GetReadingOptions() const
  {
    using Traits = detail::PixelTraits<TImage>;
    const bool wantsComponents =
        TImage::ImageDimension < 4 || (!Traits::IsVariable && Traits::GetKind() != detail::PixelKind::Scalar);
    return {m_Series, m_IrregularSlices, {m_FileNames.begin(), m_FileNames.end()}, {}, wantsComponents};
  }

  void GenerateOutputInformation() override;
  void EnlargeOutputRequestedRegion(itk::DataObject* output) override;
  void GenerateData() override;
  void PrintSelf(std::ostream& os, itk::Indent indent) const override;

private:
  void ReadRequestedRegion();

  bool m_TurnTensors = true;
  std::string m_Series;
  IrregularSlices m_IrregularSlices = IrregularSlices::Refuse;
  std::vector<std::string> m_FileNames;
  std::vector<std::string> m_Warnings;
  std::unique_ptr<detail::SliceSource> m_Source;
};

} // namespace hotv

#include "hotvImageReaderBase.hxx"

#endif
