#include "hotvPrediction.h"

namespace hotv::detail
{

void Prediction::Frame::Add(float factor, std::span<float> values) const
{
  for (const Run& run : runs)
  {
    float* target = &values[run.target];
    const float* above = &values[run.sources[0]];
    const float* below = &values[run.sources[1]];
    const float share = factor * run.share;
    const Index right = run.right;
#pragma omp simd
    for (Index x = 0; x < run.length; ++x)
      target[x] += share * (above[x] + above[x + right] + below[x] + below[x + right]);
  }
}

void Prediction::Add(float factor, std::span<float> values) const
{
  // The last come first, while their references are unchanged.
  for (std::size_t n = frames.size(); n > 0; --n)
    frames[n - 1].Add(factor, values);
}

void Prediction::AddAdjoint(float factor, std::span<float> values) const
{
  for (const Frame& frame : frames)
    for (const Run& run : frame.runs)
    {
      const float* target = &values[run.target];
      const int rows = run.sources[0] == run.sources[1] ? 1 : 2;
      const float share = 4 * factor * run.share / static_cast<float>(rows * (1 + run.right));
      for (int right = 0; right <= run.right; ++right)
        for (int row = 0; row < rows; ++row)
        {
          float* source = &values[run.sources[row] + right];
#pragma omp simd
          for (Index x = 0; x < run.length; ++x)
            source[x] += share * target[x];
        }
    }
}

} // namespace hotv::detail
