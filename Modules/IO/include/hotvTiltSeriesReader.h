#ifndef hotvTiltSeriesReader_h
#define hotvTiltSeriesReader_h

#include "hotvFilterMacros.h"
#include "hotvImageReaderBase.h"
#include "hotvMetaData.h"

#include <itkImage.h>
#include <itkMetaDataObject.h>

namespace hotv
{

/** The files of a tilt series. */
struct TiltSeriesFiles
{
  /** One for each channel: Data Exchange HDF5, or any image (MRC, TIFF, ...) whose slices are the projections, with the
   * axis of rotation along y. An image of one slice is a sinogram. */
  std::vector<std::string> channels;
  /** A text file with an angle in degrees for each projection. By default those of the HDF5 file, or of the .tlt or
   * .rawtlt file beside an image. */
  std::string angles = {};
  /** Images without the object and without the beam; by default those of the HDF5 file. With a flat field, the values
   * are the negative logarithm of the transmission. */
  std::string flat = {};
  std::string dark = {};
  /** Whether the slices of an image are sinograms instead. */
  bool areSinograms = false;
  /** Only every so many-th projection is taken. */
  int every = 1;

  bool operator==(const TiltSeriesFiles&) const = default;
};

namespace detail
{

struct TiltSeries
{
  std::unique_ptr<SliceSource> source;
  std::vector<double> angles;
  bool isTransmission = false;
};

TiltSeries OpenTiltSeries(const TiltSeriesFiles& files);

/** One row or one column, with an angle for each of so many projections. Failures are hotv::Error. */
std::vector<double> ReadAngles(const std::filesystem::path& path, std::int64_t projections);

} // namespace detail

/** \brief Reads projections as sinograms, with the axes (bin, angle, slice), for TomographyImageFilter.
 *
 * It streams slab by slab. The channels are the components of the pixels, and the angles are in the output's
 * metadata::ProjectionAngles.
 */
template <typename TImage>
class TiltSeriesReader : public ImageReaderBase<TImage>
{
public:
  HOTV_FILTER(TiltSeriesReader, ImageReaderBase, TImage);

  void SetFiles(const TiltSeriesFiles& files)
  {
    if (std::exchange(m_Files, files) != files)
      this->Modified();
  }
  const TiltSeriesFiles& GetFiles() const { return m_Files; }
  void SetFileName(const std::string& name) { SetFiles({{name}}); }

  /** After UpdateOutputInformation(): whether there was a flat field. The noise is then closer to Gaussian. */
  itkGetConstMacro(IsTransmission, bool);

protected:
  TiltSeriesReader() = default;

  std::filesystem::path GetPath() const override { return m_Files.channels.empty() ? "" : m_Files.channels[0]; }

  std::unique_ptr<detail::SliceSource> Open() const override
  {
    detail::TiltSeries series = detail::OpenTiltSeries(m_Files);
    m_Angles = series.angles;
    m_IsTransmission = series.isTransmission;
    return std::move(series.source);
  }

  void GenerateOutputInformation() override
  {
    Superclass::GenerateOutputInformation();
    itk::EncapsulateMetaData(this->GetOutput()->GetMetaDataDictionary(), metadata::ProjectionAngles, m_Angles);
  }

  void PrintSelf(std::ostream& os, itk::Indent indent) const override
  {
    Superclass::PrintSelf(os, indent);
    for (const std::string& name : m_Files.channels)
      os << indent << "Channel: " << name << '\n';
  }

private:
  TiltSeriesFiles m_Files;
  mutable std::vector<double> m_Angles;
  mutable bool m_IsTransmission = false;
};

} // namespace hotv

#endif
