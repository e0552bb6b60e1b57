#ifndef hotvPrediction_h
#define hotvPrediction_h

#include "hotvGrid.h"

#include <cstdint>
#include <span>
#include <vector>

namespace hotv::detail
{

/** Motion compensation as a linear map M on frames that lie one below the other. A frame is predicted from frames that
 * are decoded before it, so 1 - M has an inverse: adding the predictions in that order. With the blocks' cosine
 * transform C, the decoding operator of Bredies and Holler is K = (1 - M)^-1 C^T. */
class Prediction
{
public:
  /** To each of some samples in a row comes `share` times the sum of four: in two rows, and 0 or 1 to their right. */
  struct Run
  {
    std::int32_t target;
    std::array<std::int32_t, 2> sources;
    std::int16_t length;
    std::int16_t right;
    float share;
  };

  struct Frame
  {
    std::vector<Run> runs;

    /** Adds `factor` times its prediction to this frame's part of the values. */
    void Add(float factor, std::span<float> values) const;
  };

  /** values = (1 + factor M) values. */
  void Add(float factor, std::span<float> values) const;
  void AddAdjoint(float factor, std::span<float> values) const;

  std::vector<Frame> frames; ///< in the order of decoding
};

} // namespace hotv::detail

#endif
