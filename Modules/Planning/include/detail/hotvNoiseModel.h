#ifndef hotvNoiseModel_h
#define hotvNoiseModel_h

#include "hotvField.h"

#include <array>
#include <vector>

namespace hotv::detail
{

/** Stationary Gaussian noise whose power spectrum is a product over the axes. That fits interpolated MR, CT kernels and
 * smoothed PET well enough to choose weights. */
struct NoiseModel
{
  /** The standard deviation. */
  double level = 0;

  /** For each axis the relative power at the frequencies pi k / n, k = 0 to n - 1, with mean 1. Empty means white. */
  std::array<std::vector<double>, MaximumAxes> spectra;

  /** Between voxels that lie so far apart along an axis. */
  double GetCorrelation(int axis, Index distance) const;

  /** The variance of this noise at level 1 after a filter along an axis, whose taps lie `lag` voxels apart. */
  double GetPower(int axis, std::span<const double> taps, Index lag = 1) const;

  /** The RMS norm of the gradient of this noise at level 1, in the units of the discrete models. */
  double GetRoughness(const Grid& grid) const;

  /** Noise of this colour at level 1, the same on every call. */
  Field Simulate(const Grid& grid, int components) const;
};

} // namespace hotv::detail

#endif
