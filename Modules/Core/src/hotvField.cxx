#include "hotvField.h"

#include "hotvError.h"

#include <algorithm>
#include <cmath>
#include <limits>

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

Index MaskedField::CountInside() const
{
  return values.GetGrid().GetNumberOfVoxels() - std::ranges::count(mask, 0);
}

void MaskedField::Validate() const
{
  if (values.GetNumberOfComponents() == 0)
    throw Error("the image is empty");
  if (!mask.empty() && std::ssize(mask) != values.GetGrid().GetNumberOfVoxels())
    throw Error("the mask and the image differ in size");
  if (guide.GetNumberOfComponents() > 0 && guide.GetGrid().size != values.GetGrid().size)
    throw Error("the guide and the image differ in size");
  if (HasWeights() && (weights.GetNumberOfComponents() != 1 || weights.GetGrid().size != values.GetGrid().size))
    throw Error("the data weights must be one number for each voxel of the image");
  if (!std::ranges::all_of(weights.GetValues(), [](float weight) { return std::isfinite(weight) && weight >= 0; }))
    throw Error("the data weights must be finite and not negative");
}

void MaskedField::ExcludeNonFinite()
{
  Exclude([](float value) { return !(std::abs(value) <= std::numeric_limits<float>::max()); });
}

double Dot(const Field& a, const Field& b)
{
  const float* left = a.GetValues().data();
  const float* right = b.GetValues().data();
  const Index count = std::ssize(a.GetValues());
  double sum = 0;
#pragma omp simd reduction(+ : sum) simdlen(8)
  for (Index i = 0; i < count; ++i)
    sum += static_cast<double>(left[i]) * right[i];
  return sum;
}

void CopyBox(const Field& source, const Box& box, Field& target, const Coordinates& targetStart)
{
  for (int c = 0; c < source.GetNumberOfComponents(); ++c)
    ForEachRow(box.size,
               [&](const Coordinates& row)
               {
                 std::copy_n(source.GetComponent(c) + source.GetGrid().ToOffset(Add(box.start, row)), box.size[0],
                             target.GetComponent(c) + target.GetGrid().ToOffset(Add(targetStart, row)));
               });
}

Field Crop(const Field& source, const Box& box)
{
  Field result({box.size, source.GetGrid().spacing}, source.GetNumberOfComponents());
  CopyBox(source, box, result);
  return result;
}

MaskedField Crop(const MaskedField& source, const Box& box)
{
  MaskedField result{Crop(source.values, box), {}, source.HasWeights() ? Crop(source.weights, box) : Field()};
  if (source.guide.GetNumberOfComponents() > 0)
    result.guide = Crop(source.guide, box);
  if (!source.mask.empty())
    ForEachRow(box.size,
               [&](const Coordinates& row)
               {
                 const auto first = source.mask.begin() + source.values.GetGrid().ToOffset(Add(box.start, row));
                 result.mask.insert(result.mask.end(), first, first + box.size[0]);
               });
  return result;
}

} // namespace hotv
