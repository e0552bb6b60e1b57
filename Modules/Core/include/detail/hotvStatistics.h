#ifndef hotvStatistics_h
#define hotvStatistics_h

#include "hotvField.h"

namespace hotv::detail
{

/** The value that this share of them lies below; 0 if there are none. */
float GetQuantile(std::vector<float> values, double share);

/** The same for the value that has this share of their number before it. It reorders them. */
float SelectQuantile(std::span<float> values, double share);

/** sum += factor * term */
void AddScaled(Field& sum, double factor, const Field& term);

/** `value(voxel)` at up to about 100,000 evenly spread voxels at which `counts(voxel)` holds. */
template <typename Counts, typename Value>
std::vector<float> SampleValues(Index voxels, Counts counts, Value value)
{
  Index total = 0;
  for (Index i = 0; i < voxels; ++i)
    total += counts(i) ? 1 : 0;
  const Index step = total / 200000 * 2 + 1;
  std::vector<float> values;
  for (Index i = 0, seen = 0; i < voxels; ++i)
    if (counts(i) && seen++ % step == 0)
      values.push_back(static_cast<float>(value(i)));
  return values;
}

/** Replaces each value by the sum over a block of 2 radius + 1 voxels along each axis, as far as the grid goes. */
void SumOverBlocks(Field& field, const Coordinates& radius, int threads);

/** SumOverBlocks twice, which makes a tent of the box, in half as many passes over memory. */
void SumUnderTents(Field& field, const Coordinates& radius, int threads);

/** Where a magnitude image stands out from its background, if it has one: above this share of its usual bright value,
 * after a little smoothing. The first component counts, and values that are not finite do not. */
Mask FindBright(const Field& magnitude, double share, int threads);

} // namespace hotv::detail

#endif
