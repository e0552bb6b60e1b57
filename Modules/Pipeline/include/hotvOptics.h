#ifndef hotvOptics_h
#define hotvOptics_h

#include <optional>
#include <vector>

namespace itk
{
class MetaDataDictionary;
}

namespace hotv
{

enum class MicroscopeKind
{
  WideField,
  Confocal,
  Other ///< such as light-sheet or two-photon, for which no PSF is computed
};

/** How one channel of a fluorescence microscope forms its image. What is not known is empty. */
struct Optics
{
  std::optional<MicroscopeKind> kind = {};
  std::optional<double> numericalAperture = {};
  std::optional<double> emissionWavelength = {};   ///< nanometres
  std::optional<double> excitationWavelength = {}; ///< nanometres
  /** The refractive indices of the objective's immersion medium and of the sample. */
  std::optional<double> immersionIndex = {};
  std::optional<double> sampleIndex = {};
  /** How far the object lies beyond the cover glass, in micrometres. It matters where the two indices differ, and is
   * negative if the slices run toward the glass. */
  std::optional<double> depth = {};
  /** The diameter of a confocal pinhole, in Airy units. */
  std::optional<double> pinhole = {};

  bool operator==(const Optics&) const = default;

  /** These, completed by the others. */
  Optics Or(const Optics& others) const;
};

/** What a reader found in OME metadata: one entry for each channel, or none. */
std::vector<Optics> GetOptics(const itk::MetaDataDictionary& dictionary);
void SetOptics(itk::MetaDataDictionary& dictionary, const std::vector<Optics>& channels);

} // namespace hotv

#endif
