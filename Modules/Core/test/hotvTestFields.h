#ifndef hotvTestFields_h
#define hotvTestFields_h

#include "detail/hotvRandom.h"
#include "hotvField.h"

#include <cmath>

// Fields for the tests of the modules that know nothing of ITK.

namespace hotv::test
{

/** `value(x, y, z, t)` in every component. */
template <typename Function>
Field MakeField(const Grid& grid, Function value, int components = 1)
{
  Field field(grid, components);
  for (int c = 0; c < components; ++c)
    ForEachVoxel(grid.size,
                 [&](const Coordinates& at)
                 {
                   field.GetComponent(c)[grid.ToOffset(at)] =
                       static_cast<float>(value(static_cast<double>(at[0]), static_cast<double>(at[1]),
                                                static_cast<double>(at[2]), static_cast<double>(at[3])));
                 });
  return field;
}

inline Field AddNoise(Field field, double level, std::uint64_t seed = 1)
{
  detail::Random random(seed);
  for (float& value : field.GetValues())
    value += static_cast<float>(level * random.NextNormal());
  return field;
}

/** Counts of this value each. */
inline Field AddPoissonNoise(Field field, double gain, std::uint64_t seed = 1)
{
  detail::Random random(seed);
  for (float& value : field.GetValues())
  {
    int count = 0;
    double left = value / gain + std::log(random.NextUniform());
    for (; left > 0; ++count)
      left += std::log(random.NextUniform());
    value = static_cast<float>(gain * count);
  }
  return field;
}

inline Field MakeNoise(const Grid& grid, int components = 1, std::uint64_t seed = 1)
{
  return AddNoise(Field(grid, components), 1, seed);
}

/** factor * a + otherFactor * b */
inline Field Combine(double factor, Field a, double otherFactor, const Field& b)
{
  for (std::size_t i = 0; i < a.GetValues().size(); ++i)
    a.GetValues()[i] = static_cast<float>(factor * a.GetValues()[i] + otherFactor * b.GetValues()[i]);
  return a;
}

inline Field Scale(const Field& field, double factor)
{
  return Combine(factor, field, 0, field);
}

inline double GetRMSDifference(const Field& a, const Field& b)
{
  const Field difference = Combine(1, a, -1, b);
  return std::sqrt(Dot(difference, difference) / static_cast<double>(a.GetValues().size()));
}

/** NaN if there is one. */
inline double GetLargestDifference(const Field& a, const Field& b)
{
  double largest = 0;
  for (std::size_t i = 0; i < a.GetValues().size() && !std::isnan(largest); ++i)
    largest = std::max<double>(std::abs(a.GetValues()[i] - b.GetValues()[i]), largest);
  return largest;
}

/** About this share of the voxels, scattered. */
inline Mask MakeRandomMask(const Grid& grid, double share, std::uint64_t seed = 1)
{
  detail::Random random(seed);
  Mask mask(grid.GetNumberOfVoxels());
  for (std::uint8_t& inside : mask)
    inside = random.NextUniform() < share ? 1 : 0;
  return mask;
}

/** A ball with a ramp of its own on a sloping background, with values of about 40 to 200. */
inline Field MakeRamps(const Grid& grid, int components = 1)
{
  const auto length = [&](int axis) { return static_cast<double>(grid.size[axis]); };
  const auto value = [&](double x, double y, double z, double t)
  {
    x = (x + 0.5) / length(0) - 0.5;
    y = (y + 0.5) / length(1) - 0.5;
    z = (z + 0.5) / length(2) - 0.5;
    t = (t + 0.5) / length(3) - 0.5;
    return x * x + y * y + z * z + t * t < 0.1 ? 160 + 110 * x - 60 * y + 30 * t : 80 + 60 * y + 30 * z - 20 * x;
  };
  return MakeField(grid, value, components);
}

/** Folded ribbons with soft edges, which need the weights that anatomy does. */
inline Field MakeFolds(const Grid& grid)
{
  return MakeField(grid,
                   [](double x, double y, double z, double /*t*/)
                   {
                     const double wave = std::sin(0.21 * x + 2 * std::sin(0.13 * y)) + std::sin(0.17 * y + 0.11 * z) +
                                         std::sin(0.19 * z + 1.5 * std::cos(0.09 * x));
                     return 100 + 40 * std::tanh(2 * wave);
                   });
}

/** Noise of level 1 that is smoothed by (1 2 1) along the first `axes` axes, as interpolation and scanners do. */
inline Field MakeSmoothNoise(const Grid& grid, int axes)
{
  Field noise = MakeNoise(grid);
  const Index count = grid.GetNumberOfVoxels();
  for (int a = 0; a < axes; ++a)
  {
    const Field before = noise;
    const auto at = [&](Index i) { return before.GetValues()[i % count]; };
    for (Index i = 0; i < count; ++i)
      noise.GetValues()[i] = (at(i) + 2 * at(i + grid.GetStride(a)) + at(i + 2 * grid.GetStride(a))) / std::sqrt(6.0F);
  }
  return noise;
}

} // namespace hotv::test

#endif
