#include "hotvModulation.h"

namespace hotv::detail
{

void Modulation::Apply(std::size_t group, const GroupRun& run, Index first, bool isInverse) const
{
  const Index length = run.length;
  std::array<float, LongestRun> scales;
  if (const int count = factors.GetNumberOfComponents(); count > 0)
  {
    const float* own = factors.GetComponent(static_cast<int>(group % count)) + first;
    for (Index i = 0; i < length && isInverse; ++i)
      scales[i] = 1 / own[i];
    own = isInverse ? scales.data() : own;
    for (int k = 0; k < run.components * run.channels; ++k)
      std::transform(own, own + length, run.values + k * run.stride, run.values + k * run.stride, std::multiplies<>());
    return;
  }

  // The inverse is 1 + n n' / (1 - |n|^2).
  std::fill_n(scales.begin(), length, isInverse ? 1 : -1);
  for (int d = 0; d < run.components && isInverse; ++d)
    std::transform(scales.begin(), scales.begin() + length, normals.GetComponent(d) + first, scales.begin(),
                   [](float rest, float n) { return rest - n * n; });
  for (int c = 0; c < run.channels; ++c)
  {
    std::array<float, LongestRun> along{};
    for (int d = 0; d < run.components; ++d)
    {
      const float* normal = normals.GetComponent(d) + first;
      const float* values = run.values + (d * run.channels + c) * run.stride;
      for (Index i = 0; i < length; ++i)
        along[i] += normal[i] * values[i];
    }
    for (Index i = 0; i < length; ++i)
      along[i] /= scales[i];
    for (int d = 0; d < run.components; ++d)
    {
      const float* normal = normals.GetComponent(d) + first;
      float* values = run.values + (d * run.channels + c) * run.stride;
      for (Index i = 0; i < length; ++i)
        values[i] += along[i] * normal[i];
    }
  }
}

void Modulation::Project(std::size_t group, const Norm& norm, const GroupRun& run, const GroupRun& stored, Index first,
                         float step) const
{
  // A number only changes the radius of the ball. A matrix needs the step in v: the inverse of the stored, plus A z.
  if (factors.GetNumberOfComponents() == 0)
  {
    const auto addStored = [&](float sign)
    {
      for (int k = 0; k < run.components * run.channels; ++k)
        std::transform(stored.values + k * stored.stride, stored.values + k * stored.stride + run.length,
                       run.values + k * run.stride, run.values + k * run.stride,
                       [sign](float old, float value) { return value + sign * old; });
    };
    addStored(-1);
    Apply(group, run, first, false);
    Apply(group, run, first, false);
    addStored(1);
  }
  Apply(group, run, first, true);
  detail::Project(norm, run, step);
  Apply(group, run, first, false);
}

} // namespace hotv::detail
