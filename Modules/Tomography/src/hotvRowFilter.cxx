#include "hotvRowFilter.h"

#include "detail/hotvFourierTransform.h"
#include "detail/hotvThreads.h"

namespace hotv::detail
{

void FilterRows(float* rows, Index length, Index count, std::span<const float> response, bool continues, int threads)
{
  // A real filter keeps the real and the imaginary part apart, so each holds half of a block's rows.
  constexpr Index block = 64;
  const Index period = std::ssize(response);
  const FourierTransform transform({period, block / 2, 1, 1}, 1, {true, false, false, false});
  const float scale = 1 / static_cast<float>(period);
  ParallelForRanges(count, block, threads,
                    [&](Index begin, Index end)
                    {
                      std::vector<float> work(period * block);
                      for (Index row = begin; row < end; ++row)
                      {
                        float* line = &work[(row - begin) * period];
                        std::copy_n(rows + row * length, length, line);
                        for (Index x = length; x < period && continues; ++x)
                          line[x] = line[2 * x < length + period ? length - 1 : 0];
                      }
                      transform.Forward(work.data(), work.data() + work.size() / 2);
                      for (Index row = 0; row < block; ++row)
                        for (Index x = 0; x < period; ++x)
                          work[row * period + x] *= scale * response[x];
                      transform.Inverse(work.data(), work.data() + work.size() / 2);
                      for (Index row = begin; row < end; ++row)
                        std::copy_n(&work[(row - begin) * period], length, rows + row * length);
                    });
}

} // namespace hotv::detail
