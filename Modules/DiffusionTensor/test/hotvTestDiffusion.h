#ifndef hotvTestDiffusion_h
#define hotvTestDiffusion_h

#include "hotvDiffusionTensors.h"
#include "hotvTensorMaps.h"
#include "hotvTestFields.h"

#include <complex>

namespace hotv::test
{

/** Two unweighted volumes, then these shells in turn. */
inline GradientTable MakeTable(int directions, const std::vector<double>& shells = {1000})
{
  GradientTable table{{0, 5}, {{}, {1, 0, 0}}};
  for (int n = 0; n < directions; ++n)
  {
    const double height = (n + 0.5) / directions;
    const auto around = std::polar(std::sqrt(1 - height * height), 2.39996 * n);
    table.bValues.push_back(shells[n % shells.size()]);
    table.directions.push_back({around.real(), around.imag(), height});
  }
  return table;
}

inline Tensor GetTensor(const Field& tensors, Index voxel)
{
  Tensor tensor{};
  for (int c = 0; c < 6; ++c)
    tensor[c] = tensors.GetComponent(c)[voxel];
  return tensor;
}

/** A bundle that bends through tissue of little anisotropy. */
inline Field MakeBundle(const Grid& grid)
{
  Field tensors(grid, 6);
  ForEachVoxel(grid.size,
               [&](const Coordinates& at)
               {
                 const auto x = static_cast<double>(at[0] + 4);
                 const auto y = static_cast<double>(at[1] + 4);
                 const double radius = std::hypot(x, y);
                 const bool isBundle = std::abs(radius - 18) < 4;
                 const auto [a, b, c] = isBundle ? std::array{-y / radius, x / radius, 0.4} : std::array{0.1, 0.2, 0.3};
                 const double base = isBundle ? 0.35 : 0.8;
                 const std::array entries{base + a * a, a * b, a * c, base + b * b, b * c, base + c * c};
                 for (int n = 0; n < 6; ++n)
                   tensors.GetComponent(n)[grid.ToOffset(at)] = static_cast<float>(1e-3 * entries[n]);
               });
  return tensors;
}

/** With an unweighted signal of 100, and Rician noise. */
inline MaskedField Acquire(const Field& tensors, const GradientTable& table, double noise = 0)
{
  const Index voxels = tensors.GetGrid().GetNumberOfVoxels();
  MaskedField signals{Field(tensors.GetGrid(), static_cast<int>(table.bValues.size())), Mask(voxels, 1)};
  detail::Random random(1);
  for (int n = 0; n < std::ssize(table.bValues); ++n)
    for (Index i = 0; i < voxels; ++i)
    {
      const Tensor t = GetTensor(tensors, i);
      const auto [x, y, z] = table.directions[n];
      const double along =
          t[0] * x * x + t[3] * y * y + t[5] * z * z + 2 * (t[1] * x * y + t[2] * x * z + t[4] * y * z);
      signals.values.GetComponent(n)[i] = static_cast<float>(std::abs(
          100 * std::exp(-table.bValues[n] * along) + noise * std::complex{random.NextNormal(), random.NextNormal()}));
    }
  return signals;
}

} // namespace hotv::test

#endif
