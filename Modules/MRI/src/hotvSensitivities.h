#ifndef hotvSensitivities_h
#define hotvSensitivities_h

#include "hotvKSpace.h"

#include <optional>

namespace hotv::detail
{

/** The centre of k-space in the time average, and the coils' images from it under a smooth window. */
struct Calibration
{
  Calibration(const KSpace& scan, int threads);

  /** One set or two, for samples with this level of noise. Throws hotv::Error without a block. */
  std::vector<Field> EstimateSensitivities(double noise, int threads) const;

  Field center;
  /** The size of its fully sampled middle, unless that is too little to calibrate on. */
  std::optional<Coordinates> block;
  Field images;
};

} // namespace hotv::detail

#endif
