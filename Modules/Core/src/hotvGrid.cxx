#include "hotvGrid.h"

#include "hotvError.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <string>

namespace hotv
{

int Grid::GetNumberOfAxes() const
{
  return static_cast<int>(std::count_if(size.begin(), size.end(), [](Index length) { return length > 1; }));
}

Index Grid::GetStride(int axis) const
{
  Index stride = 1;
  for (int a = 0; a < axis; ++a)
    stride *= size[a];
  return stride;
}

Coordinates Grid::ToCoordinates(Index offset) const
{
  Coordinates at{};
  for (int a = 0; a < MaximumAxes; ++a)
  {
    at[a] = offset % size[a];
    offset /= size[a];
  }
  return at;
}

bool Grid::Contains(const Coordinates& at) const
{
  for (int a = 0; a < MaximumAxes; ++a)
    if (at[a] < 0 || at[a] >= size[a])
      return false;
  return true;
}

Grid Grid::Normalized() const
{
  Grid result;
  int axes = 0;
  double smallest = std::numeric_limits<double>::infinity();
  for (int a = 0; a < MaximumAxes; ++a)
    if (size[a] > 1)
    {
      result.size[axes] = size[a];
      result.spacing[axes++] = spacing[a];
      smallest = std::min(smallest, spacing[a]);
    }
  for (int a = 0; a < axes; ++a)
    result.spacing[a] /= smallest;
  return result;
}

void Grid::Validate() const
{
  // Leaves room to multiply by components and bytes without overflow.
  constexpr Index largest = Index{1} << 48;
  Index voxels = 1;
  for (int a = 0; a < MaximumAxes; ++a)
  {
    if (size[a] < 1)
      throw Error("axis " + std::to_string(a) + " of the image is empty");
    if (size[a] > largest / voxels)
      throw Error("the image has more than 2^48 voxels");
    if (size[a] > 1 && !(std::isfinite(spacing[a]) && spacing[a] > 0))
      throw Error("the spacing along axis " + std::to_string(a) + " is not a positive number");
    voxels *= size[a];
  }
}

} // namespace hotv
