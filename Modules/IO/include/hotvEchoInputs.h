#ifndef hotvEchoInputs_h
#define hotvEchoInputs_h

#include "detail/hotvEchoFiles.h"

namespace hotv
{

/** Where a gradient-echo scan lies. Only the phase must be named. */
struct EchoSources
{
  /** A DICOM study, a BIDS subject or dataset, or an image file of one or several echoes. It may hold the real part or
   * a field map instead. */
  std::string phase;
  /** Which series of a study is the phase; see ImageReaderBase::SetSeries. Among NIfTI files, a part of its name. */
  std::string series = {};
  /** By default these are found in the study, or by the names that BIDS and dcm2niix give. */
  std::string magnitude = {};
  std::string magnitudeSeries = {};
  std::string imaginary = {};
  /** Whether a file stands alone, although the files of other echoes lie beside it. */
  bool isOneEcho = false;
};

/** \brief Opens a gradient-echo scan as the inputs of SusceptibilityImageFilter.
 *
 * It pairs the phase with its magnitude, or the real with the imaginary part. Echoes that lie in files or series of
 * their own are stacked along the fourth axis, with their echo times. It reads the headers at once, and the pixels when
 * the filter asks for them. Like a reader, it must live until the pipeline has been updated. Failures throw an
 * itk::ExceptionObject whose description is one line that names the file and the cause.
 */
class EchoInputs
{
public:
  using ImageType = itk::VectorImage<float, 4>;

  explicit EchoInputs(const EchoSources& sources);

  /** Sets the input, the magnitude and the imaginary part of a filter of ImageType. */
  template <typename TFilter>
  void Connect(TFilter& filter) const
  {
    filter.SetInput(GetPhase());
    filter.SetMagnitudeImage(GetMagnitude());
    filter.SetImaginaryImage(GetImaginary());
  }

  /** The phase, the real part or the field map. */
  ImageType* GetPhase() const { return m_Phase; }
  /** These are null if the scan has none. */
  ImageType* GetMagnitude() const { return m_Magnitude; }
  ImageType* GetImaginary() const { return m_Imaginary; }

  /** What was found, such as "study/ series 3 with study/ series 2". */
  std::string Describe() const;

  /// @cond INTERNAL
  /** For the program, which keeps the readers, and has further options for those of the phase. */
  EchoInputs(const EchoSources& sources, const detail::InputOptions& options, detail::InputFiles& files);
  const detail::EchoFiles& GetFiles() const { return m_Found; }
  /// @endcond

private:
  void Open(const EchoSources& sources, detail::InputOptions options, detail::InputFiles& files);

  detail::InputFiles m_Readers;
  detail::EchoFiles m_Found;
  ImageType::Pointer m_Phase;
  ImageType::Pointer m_Magnitude;
  ImageType::Pointer m_Imaginary;
};

} // namespace hotv

#endif
