#include "hotvBalls.h"

#include "detail/hotvMorphology.h"

#include <cmath>

namespace hotv::detail
{

namespace
{

constexpr std::uint8_t Far = 255;

/** to = min(to, from + cost), without overflow. */
void Relax(std::uint8_t* to, const std::uint8_t* from, Index count, std::uint8_t cost)
{
  const auto most = static_cast<std::uint8_t>(Far - cost);
#pragma omp simd
  for (Index i = 0; i < count; ++i)
  {
    const auto own = static_cast<std::uint8_t>((from[i] < most ? from[i] : most) + cost);
    const std::uint8_t old = to[i];
    to[i] = own < old ? own : old;
  }
}

Mask FillOpenCavities(Mask mask, const Grid& grid)
{
  for (int a = 0; a < 3; ++a)
    for (const Index position : {Index{0}, grid.size[a] - 1})
    {
      Box face{{}, grid.size};
      face.start[a] = position;
      face.size[a] = 1;
      const Grid plane{face.size};
      Mask own(plane.GetNumberOfVoxels());
      CopyBox(mask, grid, face, own, plane);
      if (plane.GetNumberOfAxes() == 2)
        CopyBox(FillCavities(std::move(own), plane), plane, {{}, face.size}, mask, grid, face.start);
    }
  return FillCavities(std::move(mask), grid);
}

} // namespace

std::uint8_t EncodeDistance(double distance)
{
  // Half the square, which adds up over the axes and fits a byte. Whole millimetres must not fall on a tie, or the
  // rounding of a file's spacing would decide.
  return static_cast<std::uint8_t>(std::lround(std::min(distance * distance / 2 + 0.013, double{Far})));
}

std::vector<std::uint8_t> MeasureDistances(const Mask& mask, const Grid& grid, std::uint8_t value, double reach)
{
  std::vector<std::uint8_t> codes(mask.size());
  std::ranges::transform(mask, codes.begin(), [value](std::uint8_t own) { return own == value ? 0 : Far; });
  for (int a = 0; a < 3; ++a)
  {
    const std::vector<std::uint8_t> before = codes;
    const Index stride = grid.GetStride(a);
    const Index length = stride * grid.size[a];
    std::vector<std::uint8_t> costs;
    for (Index k = 1; k < grid.size[a] && static_cast<double>(k) * grid.spacing[a] <= reach + 0.1; ++k)
      costs.push_back(EncodeDistance(static_cast<double>(k) * grid.spacing[a]));
    for (Index block = 0; block < std::ssize(codes); block += length)
      for (Index k = 1; k <= std::ssize(costs); ++k)
      {
        const Index shift = k * stride;
        Relax(&codes[block], &before[block + shift], length - shift, costs[k - 1]);
        Relax(&codes[block + shift], &before[block], length - shift, costs[k - 1]);
      }
  }
  return codes;
}

Mask ErodeByBall(const Mask& mask, const Grid& grid, double radius)
{
  Mask result = MeasureDistances(mask, grid, 0, radius);
  std::ranges::transform(result, result.begin(), [limit = EncodeDistance(radius)](auto code) { return code > limit; });
  return result;
}

Mask DilateByBall(const Mask& mask, const Grid& grid, double radius)
{
  Mask result = MeasureDistances(mask, grid, 1, radius);
  std::ranges::transform(result, result.begin(), [limit = EncodeDistance(radius)](auto code) { return code <= limit; });
  return result;
}

Mask CloseByBall(const Mask& mask, const Grid& grid, double radius)
{
  const std::optional<Box> bounds = GetBoundingBox(mask, grid);
  if (!bounds)
    return mask;
  // The mask goes on beyond the grid as it is at the border. Otherwise it would cling to a border that is near.
  Grid wide = grid;
  Coordinates margin{};
  for (int a = 0; a < 3; ++a)
  {
    margin[a] = grid.size[a] > 1 ? static_cast<Index>(radius / grid.spacing[a]) + 1 : 0;
    wide.size[a] = bounds->size[a] + 2 * margin[a];
  }
  const auto find = [&](int a, Index at)
  { return std::clamp<Index>(bounds->start[a] + at - margin[a], 0, grid.size[a] - 1); };
  Mask padded(wide.GetNumberOfVoxels());
  ForEachRow(wide.size,
             [&](const Coordinates& row)
             {
               const std::uint8_t* from = &mask[grid.ToOffset({0, find(1, row[1]), find(2, row[2]), 0})];
               std::uint8_t* to = &padded[wide.ToOffset(row)];
               for (Index x = 0; x < wide.size[0]; ++x)
                 to[x] = from[find(0, x)];
             });
  Mask closed(mask.size());
  CopyBox(ErodeByBall(DilateByBall(padded, wide, radius), wide, radius), wide, {margin, bounds->size}, closed, grid,
          bounds->start);
  return FillOpenCavities(std::move(closed), grid);
}

} // namespace hotv::detail
