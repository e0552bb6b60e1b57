#ifndef hotvImageWriterBase_h
#define hotvImageWriterBase_h

#include "detail/hotvImageBridge.h"
#include "detail/hotvSliceSink.h"
#include "hotvDerivedImage.h"

#include <itkProcessObject.h>

namespace hotv
{

/** \brief What ImageWriter and DICOMSeriesWriter share.
 *
 * `TImage` is an itk::Image or itk::VectorImage of two to four axes. An output appears whole or not at all, and the
 * files that the image was read from are never replaced.
 *
 * The source's headers, metadata::PaddingRange, metadata::Derivation and metadata::DerivationLabel come from the
 * input's MetaDataDictionary. HOTV's filters pass that on and most of ITK's do not, so entries that the input lacks are
 * taken from the writer's own dictionary, and then from the MetaDataSource:
 * \code
 * writer->SetInput(stockFilter->GetOutput());
 * writer->SetMetaDataSource(stockFilter->GetInput());
 * \endcode
 *
 * Tensors are taken to be in ITK's physical coordinates. NIfTI gets them along the axes of the grid, and NRRD states
 * its measurement frame.
 *
 * Failures throw an itk::ExceptionObject whose description is one line that names the file and the cause.
 */
template <typename TImage>
class ImageWriterBase : public itk::ProcessObject
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(ImageWriterBase);

  using Self = ImageWriterBase;
  using Superclass = itk::ProcessObject;
  using Pointer = itk::SmartPointer<Self>;
  using ConstPointer = itk::SmartPointer<const Self>;
  using InputImageType = TImage;

  itkTypeMacro(ImageWriterBase, ProcessObject);

  using Superclass::SetInput;
  void SetInput(const TImage* image) { this->SetPrimaryInput(const_cast<TImage*>(image)); }
  const TImage* GetInput() const { return static_cast<const TImage*>(this->GetPrimaryInput()); }

  /** Whether an existing output is replaced; off by default. In a folder, only an earlier series from HOTV is. */
  itkSetMacro(Overwrite, bool);
  itkGetConstMacro(Overwrite, bool);
  itkBooleanMacro(Overwrite);

  /** An image earlier in the pipeline, whose dictionary stands in for what the input's lacks. It is read at the time of
   * writing, so it has the methods of the filters that made it. */
  itkSetConstObjectMacro(MetaDataSource, itk::DataObject);
  itkGetConstObjectMacro(MetaDataSource, itk::DataObject);

  /** Says what the input holds, where that is not what its metadata describe; see hotv::DescribeDerivedImage. */
  void SetDerivedImage(const std::optional<DerivedImage>& image)
  {
    if (std::exchange(m_DerivedImage, image) != image)
      this->Modified();
  }
  const std::optional<DerivedImage>& GetDerivedImage() const { return m_DerivedImage; }

  /** About how many slabs of slices to request the input in; 1 by default. DICOM, NIfTI, TIFF and MRC are written in
   * slabs, except for NIfTI vector images. The other formats request the whole image. */
  itkSetClampMacro(NumberOfStreamDivisions, unsigned, 1, std::numeric_limits<unsigned>::max());
  itkGetConstMacro(NumberOfStreamDivisions, unsigned);

  /** Throws if Write() would refuse the name, an existing output, or the shape of the input. Computes no pixels and
   * writes nothing. */
  void VerifyOutput();

  /** Whether the output can be written in slabs; known after VerifyOutput(). */
  itkGetConstMacro(CanStream, bool);

  /** Verifies the output, brings the input up to date, and writes it. */
  void Write();

  void Update() override { Write(); }
  void UpdateLargestPossibleRegion() override { Write(); }

  /** What the format could not keep in the last Write(), one line each. Each is also given to ITK's output window. */
  const std::vector<std::string>& GetWarnings() const { return m_Warnings; }

protected:
  ImageWriterBase() { this->SetNumberOfRequiredInputs(1); }
  ~ImageWriterBase() override = default;

  virtual std::filesystem::path GetPath() const = 0;
  virtual std::unique_ptr<detail::SliceSink> CreateSink(const detail::ImageHeader& header) const = 0;

  void PrintSelf(std::ostream& os, itk::Indent indent) const override;

private:
  std::unique_ptr<detail::SliceSink> CreateSinkForInput() const;
  detail::ConstValues Request(const detail::Slab& slab);

  itk::DataObject::ConstPointer m_MetaDataSource;
  std::optional<DerivedImage> m_DerivedImage;
  bool m_Overwrite = false;
  unsigned m_NumberOfStreamDivisions = 1;
  bool m_CanStream = false;
  std::vector<std::string> m_Warnings;
};

} // namespace hotv

#include "hotvImageWriterBase.hxx"

#endif
