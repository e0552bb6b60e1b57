#ifndef hotvScanSettings_h
#define hotvScanSettings_h

#include "hotvAcquisition.h"
#include "hotvMapSusceptibility.h"
#include "hotvPhaseRange.h"

namespace hotv
{

/** How to take the images of a gradient-echo scan. What is empty or zero is left to their metadata and values. */
struct ScanSettings
{
  std::vector<double> echoTimes; ///< seconds; two for a single volume say that it is a phase difference
  double fieldStrength = 0;      ///< tesla
  std::optional<std::array<double, 3>> fieldDirection; ///< along the axes of the image
  std::optional<PhaseRange> phaseRange;                ///< there is none for complex data and field maps
  int phaseSign = 1;                                   ///< -1 if the phase falls where the field rises
  bool isFieldMap = false;                             ///< in hertz

  bool operator==(const ScanSettings&) const = default;
};

/** One line for people. */
std::ostream& operator<<(std::ostream& stream, const ScanSettings& settings);

namespace detail
{

/** The values of a filter's inputs, with what their readers know. */
struct ScanImages
{
  MaskedField input;
  Acquisition acquisition;
  bool isComplex = false; ///< the input's components alternate between real and imaginary
  Field imaginary = {};
  Field magnitude = {};
  Acquisition magnitudeAcquisition = {};
  bool hasMask = false; ///< otherwise the input's mask only leaves out padding
  int volumes = 1;      ///< along a fourth axis. If their pixels have several values too, those are coils
};

/** Fills in what `settings` leaves open, but for the direction. Throws hotv::Error. */
GradientEchoes InterpretScan(ScanImages images, ScanSettings& settings);

} // namespace detail

} // namespace hotv

#endif
