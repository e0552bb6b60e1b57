#include "detail/hotvStatistics.h"

#include <cmath>

namespace hotv::detail
{

float GetQuantile(std::vector<float> values, double share)
{
  if (values.empty())
    return 0;
  const auto position = values.begin() + std::lround(share * static_cast<double>(values.size() - 1));
  std::ranges::nth_element(values, position);
  return *position;
}

float SelectQuantile(std::span<float> values, double share)
{
  if (values.empty())
    return 0;
  const auto chosen = values.begin() + static_cast<Index>(share * static_cast<double>(values.size()));
  std::ranges::nth_element(values, chosen);
  return *chosen;
}

void AddScaled(Field& sum, double factor, const Field& term)
{
  std::ranges::transform(sum.GetValues(), term.GetValues(), sum.GetComponent(0),
                         [scale = static_cast<float>(factor)](float a, float b) { return a + scale * b; });
}

Mask FindBright(const Field& magnitude, double share, int threads)
{
  const Grid& grid = magnitude.GetGrid();
  const Index voxels = grid.GetNumberOfVoxels();
  Field sums(grid, 2);
  float* smooth = sums.GetComponent(0);
  const float* values = magnitude.GetComponent(0);
  for (Index i = 0; i < voxels; ++i)
  {
    smooth[i] = std::isfinite(values[i]) ? values[i] : 0;
    smooth[voxels + i] = 1;
  }
  SumOverBlocks(sums, {1, 1, 1, 0}, threads);
  std::transform(smooth, smooth + voxels, smooth + voxels, smooth, std::divides<>());

  // The median of what is well above the background, which neither a bright spot nor a wide empty field shifts.
  std::vector<float> sample = SampleValues(
      voxels, [&](Index i) { return smooth[i] > 0; }, [&](Index i) { return smooth[i]; });
  std::erase_if(sample, [floor = GetQuantile(sample, 0.98) / 5](float value) { return value < floor; });
  const double threshold = share * GetQuantile(sample, 0.5);
  Mask mask(voxels);
  for (Index i = 0; i < voxels; ++i)
    mask[i] = smooth[i] > threshold && values[i] > threshold / 2 ? 1 : 0;
  return mask;
}

} // namespace hotv::detail
