#ifndef hotvBlockSpectra_h
#define hotvBlockSpectra_h

#include "hotvImageSample.h"

namespace hotv::detail
{

/** The power spectrum of the flattest small blocks of an image, in the basis of the discrete cosine transform. */
struct BlockSpectrum
{
  Grid block;

  /** For each frequency the variance of its coefficient, robustly over the blocks. */
  std::vector<double> power;

  /** Whether a frequency is free of the low ones by which the blocks were chosen. Only these are unbiased. */
  std::vector<bool> isFree;

  /** 0 if the image has no block that could hold noise. */
  Index blocks = 0;
};

BlockSpectrum MeasureFlatBlocks(const ImageSample& sample, int threads);

} // namespace hotv::detail

#endif
