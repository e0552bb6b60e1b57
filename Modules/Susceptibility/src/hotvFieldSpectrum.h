#ifndef hotvFieldSpectrum_h
#define hotvFieldSpectrum_h

#include "hotvFieldLaplacian.h"

namespace hotv::detail
{

/** What the spectrum of the local field says, in waves of 8 to 32 mm. */
struct FieldSpectrum
{
  /** No susceptibility makes a field on the cone at the magic angle. This is the root of the field's power density
   * there, in ppm mm^1.5, beyond that of the noise. */
  double densityOnCone = 0;
  /** The RMS field, in ppm, if the whole band had that density. */
  double unexplained = 0;
  /** The RMS field in the band and in all shorter waves, in ppm. */
  double total = 0;
};

/** All zero if too little is known for such waves. The direction is a unit vector along the axes of the grid. */
FieldSpectrum MeasureSpectrum(const FieldLaplacian& measured, const std::array<double, 3>& fieldDirection, int threads);

} // namespace hotv::detail

#endif
