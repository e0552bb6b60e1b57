#ifndef hotvTestHead_h
#define hotvTestHead_h

#include "hotvTestFields.h"

namespace hotv::test
{

/** A head as nested ellipsoids, under a coil that is three times as bright at the front as at the back. */
struct Head
{
  /** In millimetres from the middle of the grid, which lies `height` above that of the head. */
  explicit Head(const Grid& grid, double height = 0) : brain(grid.GetNumberOfVoxels()), magnitude(grid)
  {
    ForEachVoxel(grid.size,
                 [&](const Coordinates& at)
                 {
                   const auto get = [&](int a) {
                     return (static_cast<double>(at[a]) - static_cast<double>(grid.size[a] - 1) / 2) * grid.spacing[a];
                   };
                   const double x = get(0);
                   const double y = get(1);
                   const double z = get(2) + height;
                   const auto isWithin = [&](double margin)
                   { return std::hypot(x / (50 + margin), y / (60 + margin), z / (45 + margin)) < 1; };
                   // A ventricle, and a vein that crosses the skull.
                   double value = isWithin(0) ? 100 : isWithin(6) ? 12 : isWithin(14) ? 130 : 0;
                   value = std::hypot(x / 14, y / 25, z / 20) < 1 ? 30 : value;
                   value = isWithin(8) && x > 40 && std::hypot(y, z) < 4 ? 100 : value;
                   brain[grid.ToOffset(at)] = isWithin(0) ? 1 : 0;
                   magnitude.GetComponent(0)[grid.ToOffset(at)] = static_cast<float>(value * std::exp(y / 110));
                 });
    magnitude = AddNoise(magnitude, 4);
  }

  /** The Dice coefficient. The whole head has 0.68. */
  double Score(const Mask& mask) const
  {
    double both = 0;
    for (std::size_t i = 0; i < mask.size(); ++i)
      both += mask[i] & brain[i];
    return 2 * both / static_cast<double>(std::ranges::count(mask, 1) + std::ranges::count(brain, 1));
  }

  Mask brain;
  Field magnitude;
};

/** A grid that holds the head at this spacing. */
inline Grid FitHead(double x, double y, double z)
{
  return {{std::lround(136 / x), std::lround(156 / y), std::lround(126 / z), 1}, {x, y, z, 1}};
}

} // namespace hotv::test

#endif
