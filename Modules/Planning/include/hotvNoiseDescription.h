#ifndef hotvNoiseDescription_h
#define hotvNoiseDescription_h

#include "hotvField.h"

#include <optional>
#include <string>

namespace hotv
{

/** What is known of the noise of an image. Its variance at a voxel is
 *
 *     (gain * max(value - darkValue, 0) + darkLevel^2) * (a factor for the place) * usualWeight / (data weight),
 *
 * with `level` squared in place of the first factor if there is no gain. The factor for the place is not stored: it is
 * measured around each voxel of the image in hand, so a description serves any piece of the image alike. */
struct NoiseDescription
{
  /** The RMS standard deviation over the image; 0 if there is no noise. Weights are those at this level. */
  double level = 0;

  /** The value of one count of a camera or detector; 0 if the level does not depend on the value. */
  double gain = 0;
  /** The darkest value and the standard deviation there. Where an image has parts without light, these are the
   * detector's offset and read noise; one image cannot tell those apart from a uniform background. */
  double darkValue = 0;
  double darkLevel = 0;

  bool variesByPlace = false;

  /** The data weight at which the levels hold, for an image that has such weights. They are inverse variances. */
  double usualWeight = 1;

  /** For each axis the relative power at the frequencies pi k / n, k = 0 to n - 1, with mean 1. Empty means white. */
  std::array<std::vector<double>, MaximumAxes> spectra = {};

  /** The axis along which the noise was measured, if that was time. */
  std::optional<int> timeAxis = {};
  /** The voxels that the differences span with which the level of a place is measured; 0 for an axis without. */
  Coordinates lags = {};

  bool operator==(const NoiseDescription&) const = default;

  bool IsUniform() const { return gain == 0 && !variesByPlace; }

  /** Throws hotv::Error for a value out of range. */
  void Validate() const;

  /** One word that holds all of it, such as "level=4.2;gain=0.3;dark=3,0.8". FromText throws hotv::Error. */
  std::string ToText() const;
  static NoiseDescription FromText(const std::string& text);
};

/** In plain words. */
std::ostream& operator<<(std::ostream& stream, const NoiseDescription& noise);

/** Finds the simplest description that the data support, from up to two million voxels. Along an axis of time the noise
 * is told from what changes slowly. Throws hotv::Error for unusable input. */
NoiseDescription DescribeNoise(const MaskedField& image, std::optional<int> timeAxis = {}, int threads = 0);

/** The standard deviation at each voxel, as one component. It is zero where the image has no data. */
Field MapNoise(const MaskedField& image, const NoiseDescription& noise, int threads = 0);

} // namespace hotv

#endif
