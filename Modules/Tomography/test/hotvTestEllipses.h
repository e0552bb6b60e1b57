#ifndef hotvTestEllipses_h
#define hotvTestEllipses_h

#include "hotvParallelBeam.h"
#include "hotvTestFields.h"

#include <complex>

namespace hotv::test
{

/** In voxels from the axis of rotation. */
struct Ellipse
{
  double x;
  double y;
  double a;
  double b;
  double degrees;
  double value;
};

/** For slices of 64 x 64. */
inline const std::vector<Ellipse> Ellipses{{2, -1, 26, 20, 20, 1}, {-8, 4, 9, 4, -35, 1.5}, {12, -3, 5, 6, 0, -0.7}};

inline Field DrawEllipses(const Grid& grid, const std::vector<Ellipse>& ellipses = Ellipses)
{
  return MakeField(grid,
                   [&](double i, double j, double, double)
                   {
                     double sum = 0;
                     for (const Ellipse& e : ellipses)
                       ForEachVoxel({8, 8, 1, 1},
                                    [&](const Coordinates& part)
                                    {
                                      const std::complex place(
                                          i + static_cast<double>(2 * part[0] + 1 - 8 * grid.size[0]) / 16 - e.x,
                                          j + static_cast<double>(2 * part[1] + 1 - 8 * grid.size[1]) / 16 - e.y);
                                      const std::complex own =
                                          place * std::polar(1.0, -e.degrees * std::numbers::pi / 180);
                                      sum += std::hypot(own.real() / e.a, own.imag() / e.b) < 1 ? e.value / 64 : 0;
                                    });
                     return sum;
                   });
}

/** The exact sums, averaged over each bin. */
inline Field ProjectEllipses(const Grid& grid, const ParallelBeam& given,
                             const std::vector<Ellipse>& ellipses = Ellipses)
{
  const ParallelBeam beam = given.Complete(grid);
  return MakeField(grid,
                   [&](double bin, double n, double, double)
                   {
                     const double angle = beam.angles[static_cast<std::size_t>(n)] * std::numbers::pi / 180;
                     double sum = 0;
                     for (const Ellipse& e : ellipses)
                     {
                       const double turn = angle - e.degrees * std::numbers::pi / 180;
                       const double radius = std::hypot(e.a * std::cos(turn), e.b * std::sin(turn));
                       const double offset = bin - beam.center.value_or(static_cast<double>(grid.size[0] - 1) / 2) -
                                             e.x * std::cos(angle) - e.y * std::sin(angle);
                       const auto getArea = [&](double edge)
                       {
                         const double s = std::clamp(edge / radius, -1.0, 1.0);
                         return e.a * e.b * (s * std::sqrt(1 - s * s) + std::asin(s));
                       };
                       sum += e.value * (getArea(offset + 0.5) - getArea(offset - 0.5));
                     }
                     return sum;
                   });
}

inline double GetRelativeError(const Field& field, const Field& truth)
{
  return GetRMSDifference(field, truth) / GetRMSDifference(Scale(truth, 0), truth);
}

} // namespace hotv::test

#endif
