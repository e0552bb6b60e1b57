#ifndef hotvSensitivities_h
#define hotvSensitivities_h

#include "hotvKSpace.h"

namespace hotv::detail
{

/** The coils' images of the time average, from the centre of k-space under a smooth window. The block is that centre as
 * far as it is fully sampled; it is absent if that is too little to calibrate on. */
struct Calibration
{
  Calibration(const KSpace& scan, int threads);

  /** Throws hotv::Error without a block. */
  Field EstimateSensitivities(int threads) const;

  Field images;
  Field block;
};

} // namespace hotv::detail

#endif
