#ifndef hotvFourierTransform_h
#define hotvFourierTransform_h

#include "hotvGrid.h"

#include <vector>

namespace hotv::detail
{

/** The discrete Fourier transform on a grid, with real and imaginary parts in arrays of
 * their own. Neither direction is normalised, and the result does not depend on the number of threads.
 *
 * Each lane of a vector takes a line of its own, so no butterfly needs a shuffle. On the grids of deconvolution that is
 * about twice as fast as FFTW, unless its plans are measured, and those round differently from run to run. */
class FourierTransform
{
public:
  /** Along the chosen axes. A prime factor above 7 costs in proportion to itself. */
  FourierTransform(const Coordinates& size, int threads,
                   const std::array<bool, MaximumAxes>& axes = {true, true, true, true});

  /** The least length from this one up that is fast. */
  static Index RoundUp(Index length);

  const Grid& GetGrid() const { return m_Grid; }

  /** In place. */
  void Forward(float* real, float* imaginary) const;
  void Inverse(float* real, float* imaginary) const { Forward(imaginary, real); }

  /** One step of Stockham's algorithm. */
  struct Pass
  {
    int radix;
    std::vector<float> twiddles;   ///< cosine and sine, for each butterfly and each of its outputs but the first
    std::vector<float> roots = {}; ///< of unity, for a radix above 7
  };

private:
  Grid m_Grid;
  int m_Threads;
  std::array<std::vector<Pass>, MaximumAxes> m_Passes;
};

} // namespace hotv::detail

#endif
