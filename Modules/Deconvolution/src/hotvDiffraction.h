#ifndef hotvDiffraction_h
#define hotvDiffraction_h

#include "hotvGrid.h"

#include <algorithm>
#include <vector>

namespace hotv::detail
{

/** An objective and a wavelength. Lengths are in micrometres, and a defocus counts into the sample. */
struct Pupil
{
  double aperture;
  double wavelength;
  double immersionIndex;
  double sampleIndex;
  double depth;

  /** The aperture that light from the sample can fill. */
  double GetUsedAperture() const { return std::min(aperture, sampleIndex); }
  /** The distance from the focus to the first dark point on the axis, without aberration. */
  double GetDepthOfFocus() const;
  /** The defocus at which the axis is brightest. */
  double FindBestFocus() const;
};

/** The intensity about a point, at so many radii `step` apart and at each defocus, as [defocus][radius]. */
std::vector<std::vector<double>> Diffract(const Pupil& pupil, const std::vector<double>& defoci, Index radii,
                                          double step, int threads);

/** The same profile summed over a disc of this radius, in its steps, about each of the first `radii` places. */
std::vector<double> SumOverDisc(const std::vector<double>& profile, double radius, Index radii);

/** Between the entries of a profile, and zero beyond them. */
double Interpolate(const std::vector<double>& profile, double place);

} // namespace hotv::detail

#endif
