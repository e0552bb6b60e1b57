#ifndef hotvTiltSeriesReader_h
#define hotvTiltSeriesReader_h

#include "hotvFilterMacros.h"
#include "hotvImageReaderBase.h"
#include "hotvMetaData.h"

#include <itkImage.h>
#include <itkMetaDataObject.h>

namespace hotv
{

/** The axis of the projections that the specimen turns about. */
enum class TiltAxis
{
  Automatic, ///< y, unless views without a flat field show that it is x
  X,
  Y
};

/** The files of a tilt series. */
struct TiltSeriesFiles
{
  /** One for each channel: Data Exchange HDF5, or any image (MRC, TIFF, ...) whose slices are the projections.
   * An image of one slice is a sinogram. */
  std::vector<std::string> channels;
  /** A text file with an angle in degrees for each projection. By default those of the HDF5 file, or of the .tlt or
   * .rawtlt file beside an image, or those that an FEI microscope or SerialEM has recorded. */
  std::string angles = {};
  /** Images without the object and without the beam; by default those of the HDF5 file. With a flat field, the values
   * are the negative logarithm of the transmission. */
  std::string flat = {};
  std::string dark = {};
  /** Whether the slices of an image are sinograms instead. */
  bool areSinograms = false;
  /** Only every so many-th projection is taken. */
  int every = 1;
  TiltAxis axis = TiltAxis::Automatic;
  /** Without a flat field, the first channel's value beside the specimen. It is subtracted or, if the specimen is
   * darker, serves as the flat field. By default it is found; 0 leaves all channels as they are. */
  std::optional<double> vacuum = {};
  /** Whether shifts between the views are found and corrected. That needs a vacuum on both sides of the specimen. */
  bool aligns = true;

  bool operator==(const TiltSeriesFiles&) const = default;
};

/** What was done to the views of a tilt series as they were read. */
struct TiltSeriesCorrections
{
  bool isAxisAlongX = false;
  /** For each channel, or none after a flat field. */
  std::vector<double> vacuumLevels = {};
  bool isBrightField = false;
  /** By how many pixels each view in the file lay off, across the axis and along it. Empty if they were not moved. */
  std::vector<double> shiftsAcross = {};
  std::vector<double> shiftsAlong = {};
};

namespace detail
{

struct TiltSeries
{
  std::unique_ptr<SliceSource> source;
  std::vector<double> angles;
  bool isTransmission = false;
  TiltSeriesCorrections corrections = {};
};

TiltSeries OpenTiltSeries(const TiltSeriesFiles& files);

/** One row or one column, with an angle for each of so many projections. Failures are hotv::Error. */
std::vector<double> ReadAngles(const std::filesystem::path& path, std::int64_t projections);

} // namespace detail

/** \brief Reads projections as sinograms, with the axes (bin, angle, slice), for TomographyImageFilter.
 *
 * It streams slab by slab. The channels are the components of the pixels, and the angles are in the output's
 * metadata::ProjectionAngles. Views without a flat field are all read once beforehand, to find their corrections.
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

  /** After UpdateOutputInformation(): whether there was a flat field or a bright vacuum. The noise is then closer to
   * Gaussian. */
  itkGetConstMacro(IsTransmission, bool);
  itkGetConstReferenceMacro(Corrections, TiltSeriesCorrections);

protected:
  TiltSeriesReader() = default;

  std::filesystem::path GetPath() const override { return m_Files.channels.empty() ? "" : m_Files.channels[0]; }

  std::unique_ptr<detail::SliceSource> Open() const override
  {
    detail::TiltSeries series = detail::OpenTiltSeries(m_Files);
    m_Angles = series.angles;
    m_IsTransmission = series.isTransmission;
    m_Corrections = series.corrections;
    return std::move(series.source);
  }

  void GenerateOutputInformation() override
  {
    Superclass::GenerateOutputInformation();
    itk::EncapsulateMetaData(this->GetOutput()->GetMetaDataDictionary(), metadata::ProjectionAngles, m_Angles);
    if (!m_Corrections.shiftsAcross.empty())
      itk::EncapsulateMetaData(this->GetOutput()->GetMetaDataDictionary(), metadata::CenterOfRotation,
                               static_cast<double>(this->GetOutput()->GetLargestPossibleRegion().GetSize(0) - 1) / 2);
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
  mutable TiltSeriesCorrections m_Corrections;
};

} // namespace hotv

#endif
