#ifndef hotvNoiseMeter_h
#define hotvNoiseMeter_h

#include "hotvNoiseDescription.h"

namespace hotv::detail
{

/** Filters that show the noise at each voxel, and whether edges disturb that. */
class NoiseMeter
{
public:
  /** For each voxel, in the description's level and as the mean of the components. */
  struct Readings
  {
    Field variance;  ///< the squared high-pass, whose mean is the variance at the usual data weight
    Field structure; ///< the squared gradient, whose mean is the same where there is nothing but noise
    Field counts;    ///< 1 where the filters met only data, and not all the same value; else 0, like the other two
  };

  /** It takes the description's level, spectra, lags and time. */
  NoiseMeter(const NoiseDescription& noise, int threads);

  /** The shortest lags at which differences still hold a good part of the description's noise. */
  static Coordinates ChooseLags(const NoiseDescription& noise, const Coordinates& size);

  Readings Read(const MaskedField& image) const;

private:
  NoiseDescription m_Noise;
  int m_Threads;
};

} // namespace hotv::detail

#endif
