#ifndef hotvTestScans_h
#define hotvTestScans_h

#include "hotvMapSusceptibility.h"
#include "hotvTestFields.h"

#include <complex>
#include <functional>

// Gradient-echo scans of bodies whose fields are known in closed form.

namespace hotv::test
{

using Point = std::array<double, 3>;
/** In ppm, at millimetres from the centre of the grid. */
using FieldShape = std::function<double(const Point&)>;

inline double Dot(const Point& a, const Point& b)
{
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

/** With the Lorentz correction, so there is no field inside. */
inline FieldShape SphereField(double ppm, double radius, const Point& b = {0, 0, 1})
{
  return [=](const Point& at)
  {
    const double square = Dot(at, at);
    return square < radius * radius
               ? 0
               : ppm / 3 * std::pow(radius * radius / square, 1.5) * (3 * std::pow(Dot(at, b), 2) / square - 1);
  };
}

/** Along x, across a field along z. */
inline FieldShape CylinderField(double ppm, double radius)
{
  return [=](const Point& at)
  {
    const double square = at[1] * at[1] + at[2] * at[2];
    return square < radius * radius ? -ppm / 6
                                    : ppm / 2 * radius * radius * (at[2] * at[2] - at[1] * at[1]) / (square * square);
  };
}

inline Point ToPoint(const Grid& grid, const Point& index)
{
  Point point{};
  for (int a = 0; a < 3; ++a)
    point[a] = (index[a] - static_cast<double>(grid.size[a] - 1) / 2) * grid.spacing[a];
  return point;
}

/** The mean over each voxel. */
inline Field Sample(const Grid& grid, const FieldShape& shape)
{
  return MakeField(grid,
                   [&](double x, double y, double z, double)
                   {
                     double sum = 0;
                     for (const double i : {-1.0 / 3, 0.0, 1.0 / 3})
                       for (const double j : {-1.0 / 3, 0.0, 1.0 / 3})
                         for (const double k : {-1.0 / 3, 0.0, 1.0 / 3})
                           sum += shape(ToPoint(grid, {x + i, y + j, z + k}));
                     return sum / 27;
                   });
}

inline Mask Select(const Grid& grid, const std::function<bool(const Point&)>& holds)
{
  const Field field = MakeField(grid,
                                [&](double x, double y, double z, double) {
                                  return holds(ToPoint(grid, {x, y, z}));
                                });
  return {field.GetValues().begin(), field.GetValues().end()};
}

inline Mask MakeBall(const Grid& grid, double radius)
{
  return Select(grid, [&](const Point& at) { return Dot(at, at) < radius * radius; });
}

inline const Grid ScanGrid{{36, 36, 36, 1}};

/** At 3 T, of a ball of radius 16 with a signal of one. The offset is in radians. */
inline GradientEchoes Scan(const FieldShape& shape, const std::vector<double>& times = {0.02}, double noise = 0.01,
                           const FieldShape& offset = {}, const Grid& grid = ScanGrid)
{
  const Field field = Sample(grid, shape);
  const Field start = offset ? Sample(grid, offset) : Field(grid);
  const int echoes = static_cast<int>(times.size());
  GradientEchoes scan{Field(grid, echoes), Field(grid, echoes), times, 3, {0, 0, 1}, MakeBall(grid, 16)};
  detail::Random random(1);
  for (int e = 0; e < echoes; ++e)
    for (Index i = 0; i < grid.GetNumberOfVoxels(); ++i)
    {
      const double angle =
          start.GetValues()[i] + 2 * std::numbers::pi * 42.577478 * 3 * times[e] * field.GetValues()[i];
      const auto signal =
          std::polar<double>(scan.mask[i], angle) + noise * std::complex{random.NextNormal(), random.NextNormal()};
      scan.phase.GetComponent(e)[i] = static_cast<float>(std::arg(signal));
      scan.magnitude.GetComponent(e)[i] = static_cast<float>(std::abs(signal));
    }
  return scan;
}

inline double GetMean(const Field& map, const Mask& region)
{
  double sum = 0;
  for (std::size_t i = 0; i < region.size(); ++i)
    sum += region[i] != 0 ? map.GetValues()[i] : 0;
  return sum / static_cast<double>(std::ranges::count(region, 1));
}

/** Of a sphere of radius 5 over its surroundings. */
inline double GetContrast(const Field& map)
{
  return GetMean(map, MakeBall(map.GetGrid(), 3.5)) -
         GetMean(map, Select(map.GetGrid(), [](const Point& at) { return Dot(at, at) > 49 && Dot(at, at) < 121; }));
}

} // namespace hotv::test

#endif
