#ifndef hotvScanPreparation_h
#define hotvScanPreparation_h

#include "hotvMapSusceptibility.h"

namespace hotv::detail
{

/** The proton's gyromagnetic ratio, in megahertz a tesla. */
inline constexpr double GyromagneticRatio = 42.577478;

/** Leaves the phase of echoes in the order of their times, one time for each, and a direction of length one. The coils
 * of an echo follow one another. Throws hotv::Error for a scan that is incomplete or implausible. */
ScanFindings NormalizeScan(GradientEchoes& scan);

/** The scan's mask, or else the brain or the body in which the magnitude is bright and the phase is smooth; without the
 * voxels that are not finite. It notes which of these it was. Throws hotv::Error if it is empty. */
Mask ChooseMask(const GradientEchoes& scan, MaskMethod method, ScanFindings& findings, int threads);

} // namespace hotv::detail

#endif
