#ifndef hotvKSpace_h
#define hotvKSpace_h

#include "hotvLinearOperator.h"

namespace hotv
{

/** The raw data of one slice or volume, with frames along the fourth axis. Each coil has two components, real and
 * imaginary. The Fourier transform is unitary and centred: index n / 2 of n, rounded down, is the origin in k-space and
 * in the image. A sample that is zero in all coils has not been measured. */
struct KSpace
{
  /** Cartesian samples lie on the grid of the image, and have its spacing. */
  Field samples;
  /** For other samples: their frequencies along two or three axes, in cycles over the field of view. It has the frames
   * of the samples, or one for all. */
  Field trajectory = {};
  /** With a trajectory, the grid of the image in space. */
  Grid image = {};
  /** Optional, on the grid of the image, for one frame. */
  Field sensitivities = {};
  /** Optional: Cartesian lines of one frame that serve only to estimate the sensitivities. */
  Field calibration = {};
  /** Optional: samples of noise alone, on any grid. The coils are whitened by them. */
  Field noise = {};
  /** Optional, beside the sensitivities and like them: a second set, for where the object folds over in the full field
   * of view. Each set has an image of its own. */
  Field secondSensitivities = {};

  bool IsCartesian() const { return trajectory.GetNumberOfComponents() == 0; }
  int GetNumberOfCoils() const { return samples.GetNumberOfComponents() / 2; }
  /** With the frames. */
  Grid GetImageGrid() const;

  /** Throws hotv::Error, with what was expected, for shapes that disagree, a trajectory outside the grid, values that
   * are not finite, or no samples. */
  void Validate() const;
};

/** The operator from an image to the samples that the scan has measured, in the order of its memory, through its
 * sensitivities. With a second set the image has four components. Off the grid it is accurate to 1e-3 of the RMS
 * sample. Throws hotv::Error. */
LinearOperatorPointer MakeEncodingOperator(const KSpace& scan, int threads = 0);

/** By ESPIRiT (Uecker et al., 2014), from the calibration lines or else the centre of the time average. They have norm
 * one where there is signal, and are zero elsewhere. Their phase makes the image real at low resolution. Throws
 * hotv::Error if the centre of k-space has holes. */
Field EstimateSensitivities(const KSpace& scan, int threads = 0);

/** The same, followed by a second set if the object folds over. That is orthogonal to the first in each voxel. */
std::vector<Field> EstimateSensitivitySets(const KSpace& scan, int threads = 0);

} // namespace hotv

#endif
