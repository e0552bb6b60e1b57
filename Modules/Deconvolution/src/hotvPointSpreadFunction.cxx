#include "hotvPointSpreadFunction.h"

#include "hotvBead.h"
#include "hotvError.h"

#include <cmath>
#include <numbers>
#include <numeric>

namespace hotv
{
namespace
{

/** The share of the whole that the margins on each side may hold. */
constexpr double Faint = 2e-5;

Coordinates FindCenter(const Field& values)
{
  // Between two voxels the later wins, as in the centre size / 2 that most software assumes.
  Coordinates center{};
  std::ranges::transform(detail::LocatePeak(values), center.begin(),
                         [](double place) { return std::llround(place + 1e-3); });
  return center;
}

Box FindSupport(const Field& values, const Coordinates& center, double sum)
{
  const Grid& grid = values.GetGrid();
  Box box;
  for (int a = 0; a < MaximumAxes; ++a)
  {
    std::vector<double> profile(grid.size[a]);
    ForEachVoxel(grid.size,
                 [&](const Coordinates& at) { profile[at[a]] += std::abs(values.GetValues()[grid.ToOffset(at)]); });
    Index first = 0;
    Index last = grid.size[a] - 1;
    for (double lost = profile[first]; first < center[a] && lost < Faint * sum; lost += profile[first])
      ++first;
    for (double lost = profile[last]; last > center[a] && lost < Faint * sum; lost += profile[last])
      --last;
    box.start[a] = first;
    box.size[a] = last + 1 - first;
  }
  return box;
}

double Sum(const Field& values)
{
  return std::accumulate(values.GetValues().begin(), values.GetValues().end(), 0.0);
}

} // namespace

PointSpreadFunction::PointSpreadFunction(const Field& values, const std::optional<Coordinates>& center)
{
  if (values.GetNumberOfComponents() != 1)
    throw Error("the PSF must have one component, not " + std::to_string(values.GetNumberOfComponents()));
  const double sum = Sum(values);
  if (!std::isfinite(sum))
    throw Error("the PSF has values that are not finite");
  if (sum <= 0)
    throw Error("the values of the PSF must have a positive sum");
  if (center && !values.GetGrid().Contains(*center))
    throw Error("the centre lies outside the PSF");
  m_Center = center.value_or(FindCenter(values));
  const Box support = FindSupport(values, m_Center, sum);
  m_Values = Crop(values, support);
  for (int a = 0; a < MaximumAxes; ++a)
    m_Center[a] -= support.start[a];
  const double kept = Sum(m_Values);
  for (float& value : m_Values.GetValues())
    value = static_cast<float>(value / kept);
}

PointSpreadFunction PointSpreadFunction::MakeGaussian(const Grid& image, const std::array<double, MaximumAxes>& widths)
{
  Grid grid = image;
  Coordinates center{};
  std::array<double, MaximumAxes> deviations{};
  for (int a = 0; a < MaximumAxes; ++a)
  {
    if (!(widths[a] >= 0))
      throw Error("the width of the PSF must not be negative");
    const double voxels = image.size[a] > 1 ? widths[a] / image.spacing[a] : 0;
    if (voxels > static_cast<double>(image.size[a]))
      throw Error("the PSF is wider than the image along axis " + std::to_string(a + 1) +
                  "; its width is in the unit of the spacing");
    deviations[a] = std::max(1e-3, voxels / std::sqrt(8 * std::numbers::ln2));
    center[a] = std::llround(4.5 * deviations[a]);
    grid.size[a] = 2 * center[a] + 1;
  }
  Field values(grid);
  ForEachVoxel(grid.size,
               [&](const Coordinates& at)
               {
                 double square = 0;
                 for (int a = 0; a < MaximumAxes; ++a)
                   square += std::pow(static_cast<double>(at[a] - center[a]) / deviations[a], 2);
                 values.GetValues()[grid.ToOffset(at)] = static_cast<float>(std::exp(-square / 2));
               });
  return PointSpreadFunction(values, center);
}

} // namespace hotv
