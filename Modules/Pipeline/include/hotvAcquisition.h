#ifndef hotvAcquisition_h
#define hotvAcquisition_h

#include <array>
#include <optional>
#include <string>
#include <vector>

namespace itk
{
class MetaDataDictionary;
}

namespace hotv
{

/** How an image was acquired, from its DICOM attributes or from the side-cars of its file. What is not known is empty.
 * Lists have one entry for each volume. */
struct Acquisition
{
  std::string modality;
  std::string manufacturer;
  std::string seriesNumber;
  std::string seriesDescription;

  /** "magnitude", "phase", "real", "imaginary", "fieldmap" (in Hz) or "localizer". */
  std::string part;

  std::optional<double> fieldStrength;    ///< tesla
  std::optional<double> imagingFrequency; ///< megahertz
  std::optional<double> repetitionTime;   ///< seconds
  std::optional<double> flipAngle;        ///< degrees

  std::vector<double> echoTimes; ///< seconds
  std::vector<double> bValues;   ///< s/mm^2

  /** Unit vectors in ITK's coordinates (left, back, head), whatever the grid; zero where a volume has no direction. */
  std::vector<std::array<double, 3>> gradients;

  /** The JSON side-car that the image came with, or what its DICOM attributes say in that form. Its other entries pass
   * to the output's, corrected for the output's grid. */
  std::string sidecar;

  /** Of the values, as BIDS spells them: "rad", "Hz", "ppm". */
  std::string units = {};
  /** For a phase difference, the times of its two echoes in seconds. */
  std::vector<double> differenceEchoTimes = {};
  /** What differs between the volumes, such as "time", "echo", "diffusion" or "coil"; "unknown" if a reader that
   * assembled them could not tell. docs/formats.md has all the words. */
  std::vector<std::string> fourthAxis = {};
};

/** What a reader recorded in an image's dictionary. It is there after UpdateOutputInformation(). */
std::optional<Acquisition> GetAcquisition(const itk::MetaDataDictionary& dictionary);

/** For writers, which put it into DICOM attributes or side-cars. */
void SetAcquisition(itk::MetaDataDictionary& dictionary, const Acquisition& acquisition);

} // namespace hotv

#endif
