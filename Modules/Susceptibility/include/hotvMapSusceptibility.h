#ifndef hotvMapSusceptibility_h
#define hotvMapSusceptibility_h

#include "hotvExtractBrain.h"
#include "hotvModelOptions.h"

namespace hotv
{

/** A gradient-echo scan on a grid of three axes, with its spacing in millimetres. */
struct GradientEchoes
{
  /** In radians, wrapped or not, with a component for each echo. It grows with the field. See FindPhaseRange.
   * Components that share an echo time are those of single coils, which then need their magnitudes. */
  Field phase;
  /** Optional: a component for each echo, or one for all. */
  Field magnitude = {};
  /** In seconds, one for each echo. Two for a single phase say that it is the difference of these echoes. */
  std::vector<double> echoTimes = {};
  double fieldStrength = 0; ///< tesla
  /** Along the axes of the grid, of any length. */
  std::array<double, 3> fieldDirection{0, 0, 1};
  /** Where the phase is to be used. If it is empty, it is found from the magnitude and the phase. */
  Mask mask = {};
  /** Whether `phase` is a field map in hertz instead, which takes no echo time. */
  bool isFieldMap = false;
};

/** Weights and the noise level are in ppm. The noise is Gaussian, and there are no bounds. */
struct SusceptibilityOptions : ModelOptions
{
  static constexpr int DefaultErosion = 1;
  /** The layers of voxels at the edge of the mask whose phase is not used. The map lacks as many, and at least one. Of
   * an automatic mask it lacks one more. */
  int erosion = DefaultErosion;
  /** The map's mean over this region is zero. If it is empty, that over the whole map. */
  Mask reference = {};
  /** The bytes that the model may take, its input included; 0 for no limit. It refuses to take more. */
  std::int64_t maximumMemory = 0;
  /** For a scan that has no mask. The brain can be found only in a magnitude. */
  MaskMethod maskMethod = MaskMethod::Automatic;
};

/** What the model found out about a scan, and dealt with. */
struct ScanFindings
{
  /** Brain or Object, unless the mask was given. */
  std::optional<MaskMethod> maskMethod;
  /** Without one, all voxels count alike and no brain can be found. */
  bool hasMagnitude = true;
  int coils = 1;
  /** Whether the phase of the echoes alternated, as under a bipolar readout. */
  bool isBipolar = false;
  /** Whether there was one echo, whose phase has the coil's offset. */
  bool hasOffset = false;
  /** The RMS field in ppm, in waves of 8 to 32 mm, that no susceptibility explains. */
  double unexplainedField = 0;
};

struct SusceptibilityResult : ModelResult
{
  Mask mask; ///< where the map exists; it is zero elsewhere
  /** Tissue has a long tail of paramagnetic veins and nuclei. A map with the opposite suggests the other sign. */
  bool seemsInverted = false;
  ScanFindings findings = {};
};

/** Quantitative susceptibility mapping in one step, from wrapped phase to a map chi in ppm. With the field f in ppm,
 *
 *     min over chi and psi of  sum of w psi^2 / 2 + R(chi)
 *     subject to  laplacian(psi) = (laplacian / 3 - (b . grad)^2) chi - laplacian(f) + c  in the mask.
 *
 * The Laplacian of f comes straight from the wrapped phase, and is blind to sources outside the mask. The misfit psi
 * counts by the field's inverse variance w, which is one at the median voxel. The data say nothing about a plane
 * in chi, so its median gradient is made zero. The constant c is zero unless there is just one echo. It is then free,
 * and takes up the curvature of the phase that the coil and the conducting tissue add.
 *
 * Throws hotv::Error for unusable input. */
SusceptibilityResult MapSusceptibility(GradientEchoes scan, const SusceptibilityOptions& options = {});

} // namespace hotv

#endif
