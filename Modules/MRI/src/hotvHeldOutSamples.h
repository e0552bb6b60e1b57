#ifndef hotvHeldOutSamples_h
#define hotvHeldOutSamples_h

#include "hotvKSpaceFit.h"

#include <optional>

namespace hotv::detail
{

/** A part of a scan with some of its samples left out, which an image from the others should predict. */
struct HeldOutSamples
{
  /** Empty if the scan leaves too few gaps for its samples to stand for them. `measured` lies on the grid `samples`. */
  static std::optional<HeldOutSamples> Choose(const SampleTerm& whole, const Grid& samples, const Mask& measured,
                                              int threads);

  /** In proportion to the squared error in the gaps of k-space, plus a constant for the noise. */
  double Score(const Field& image) const;

  SampleTerm term;           ///< with the weight zero for those left out
  std::vector<float> counts; ///< of each value in the score
};

} // namespace hotv::detail

#endif
