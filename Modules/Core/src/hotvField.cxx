#include "hotvField.h"

#include "hotvError.h"

#include <algorithm>
#include <numeric>

namespace hotv
{

Field::Field(const Grid& grid, int components) : m_Grid(grid), m_Components(components)
{
  grid.Validate();
  constexpr int mostComponents = 4096;
  if (components < 0 || components > mostComponents)
    throw Error("a voxel can have at most 4096 components");
  m_Values = detail::Buffer(grid.GetNumberOfVoxels() * components);
}

double Dot(const Field& a, const Field& b)
{
  const auto left = a.GetValues();
  return std::inner_product(left.begin(), left.end(), b.GetValues().begin(), 0.0, std::plus<>(),
                            [](double x, double y) { return x * y; });
}

void CopyBox(const Field& source, const Box& box, Field& target, const Coordinates& targetStart)
{
  for (int c = 0; c < source.GetNumberOfComponents(); ++c)
    for (Index t = 0; t < box.size[3]; ++t)
      for (Index z = 0; z < box.size[2]; ++z)
        for (Index y = 0; y < box.size[1]; ++y)
          std::copy_n(source.GetComponent(c) + source.GetGrid().ToOffset(Add(box.start, {0, y, z, t})), box.size[0],
                      target.GetComponent(c) + target.GetGrid().ToOffset(Add(targetStart, {0, y, z, t})));
}

Field Crop(const Field& source, const Box& box)
{
  Field result({box.size, source.GetGrid().spacing}, source.GetNumberOfComponents());
  CopyBox(source, box, result);
  return result;
}

} // namespace hotv
