#ifndef hotvTestKSpace_h
#define hotvTestKSpace_h

#include "hotvSampling.h"
#include "hotvTestFields.h"

namespace hotv::test
{

/** Of coils on a ring around the grid, with norm one. */
inline Field MakeCoils(Grid grid, int coils)
{
  grid.size[3] = 1;
  Field maps(grid, 2 * coils);
  ForEachVoxel(grid.size,
               [&](const Coordinates& at)
               {
                 const auto place = [&](int a)
                 { return static_cast<float>(2 * at[a]) / static_cast<float>(grid.size[a]) - 1; };
                 std::vector<std::complex<float>> values;
                 float squares = 0;
                 for (int c = 0; c < coils; ++c)
                 {
                   const auto away =
                       std::complex(place(0), place(1)) -
                       std::polar(1.8F + 0.2F * place(2), 6.2832F * static_cast<float>(c) / static_cast<float>(coils));
                   squares += std::norm(values.emplace_back(1.0F / (away * away)));
                 }
                 for (int c = 0; c < coils; ++c)
                   detail::GetCoil(maps, c).Set(grid.ToOffset(at), values[c] / std::sqrt(squares));
               });
  return maps;
}

/** A textured ellipse with a smooth phase, and in it a disc that beats. */
inline Field MakeObject(const Grid& grid)
{
  Field image(grid, 2);
  ForEachVoxel(grid.size,
               [&](const Coordinates& at)
               {
                 const auto place = [&](int a)
                 { return static_cast<double>(2 * at[a]) / static_cast<double>(grid.size[a]) - 1; };
                 const double x = place(0);
                 const double y = place(1);
                 const double disc =
                     std::clamp(20 * (0.25 + 0.08 * std::sin(3.14 * place(3)) - std::hypot(x + 0.2, y)), 0.0, 1.0);
                 const double tissue = std::hypot(x, 1.1 * y) < 0.75
                                           ? 80 + 25 * std::tanh(4 * std::sin(9 * x + 2) * std::sin(11 * y))
                                           : 0;
                 detail::GetCoil(image).Set(grid.ToOffset(at),
                                            std::complex<float>(std::polar(std::lerp(tissue, 200, disc), 0.5 * x)));
               });
  return image;
}

/** Replaces the samples that are not zero by those of this image. */
inline void Acquire(KSpace& scan, const Field& image, double noise)
{
  const LinearOperatorPointer encoding = MakeEncodingOperator(scan);
  Field values = encoding->MakeRange();
  encoding->Forward(image, values);
  values = AddNoise(values, noise);
  const Mask measured = detail::FindMeasured(scan.samples);
  for (int c = 0; c < values.GetNumberOfComponents(); ++c)
    for (Index i = 0, next = 0; i < std::ssize(measured); ++i)
      scan.samples.GetComponent(c)[i] = measured[i] != 0 ? values.GetComponent(c)[next++] : 0;
}

/** Each frame has the central lines, and others at random, one in so many in all. */
inline KSpace ScanLines(const Field& image, int coils, int acceleration, Index central, double noise)
{
  const Grid& grid = image.GetGrid();
  KSpace scan{Field(grid, 2 * coils)};
  scan.sensitivities = MakeCoils(grid, coils);
  detail::Random random(7);
  ForEachRow(
      {1, 1, grid.size[2], grid.size[3]},
      [&](const Coordinates& at)
      {
        std::vector<std::pair<double, Index>> lines;
        for (Index y = 0; y < grid.size[1]; ++y)
        {
          const Index distance = std::abs(y - grid.size[1] / 2);
          lines.emplace_back(
              2 * distance < central ? 0 : -std::log(random.NextUniform()) * static_cast<double>(distance + 4), y);
        }
        std::ranges::sort(lines);
        for (const auto& line : std::span(lines).first(lines.size() / acceleration))
          std::fill_n(scan.samples.GetComponent(0) + grid.ToOffset({0, line.second, at[2], at[3]}), grid.size[0], 1.0F);
      });
  Acquire(scan, image, noise);
  return scan;
}

inline KSpace ScanSpokes(const Field& image, int coils, Index spokes, double noise)
{
  const Grid& grid = image.GetGrid();
  const Grid samples{{2 * grid.size[0], spokes, 1, 1}};
  KSpace scan{MakeNoise(samples, 2 * coils), Field(samples, 2), grid, MakeCoils(grid, coils)};
  ForEachVoxel(samples.size,
               [&](const Coordinates& at)
               {
                 const float angle = 3.14159F * static_cast<float>(at[1]) / static_cast<float>(spokes);
                 detail::GetCoil(scan.trajectory)
                     .Set(samples.ToOffset(at),
                          std::polar(1.0F, angle) * (static_cast<float>(at[0] - grid.size[0]) / 2));
               });
  Acquire(scan, image, noise);
  return scan;
}

/** Of the magnitudes, relative to the truth's. */
inline double GetError(const Field& image, const Field& truth)
{
  double squares = 0;
  for (Index i = 0; i < truth.GetGrid().GetNumberOfVoxels(); ++i)
    squares += std::pow(std::abs(detail::GetCoil(image)[i]) - std::abs(detail::GetCoil(truth)[i]), 2);
  return std::sqrt(squares / Dot(truth, truth));
}

} // namespace hotv::test

#endif
