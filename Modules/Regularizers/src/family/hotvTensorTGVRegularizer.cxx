#include "hotvTensorTGVRegularizer.h"

#include "hotvError.h"
#include "stencil/hotvTGVStencil.h"

#include <cmath>

namespace hotv
{

TensorTGVRegularizer::TensorTGVRegularizer(int order, int rank) : m_Order(CheckOrder("tensor TGV", order)), m_Rank(rank)
{
  if (rank < 1 || rank > 4)
    throw Error("the rank of a tensor must lie between 1 and 4, not " + std::to_string(rank));
}

std::string TensorTGVRegularizer::GetName() const
{
  return m_Order == 1 ? "TD" : "tensor TGV" + std::to_string(m_Order);
}

int TensorTGVRegularizer::FindDimension(int components) const
{
  const auto count = [this](int dimension) { return std::ssize(detail::GetMultiIndices(dimension, m_Rank)); };
  for (int dimension = 2; dimension <= MaximumAxes; ++dimension)
    if (count(dimension) == components)
      return dimension;
  throw Error(GetName() + " needs symmetric tensors, which have " + std::to_string(count(2)) +
              " components in 2D and " + std::to_string(count(3)) + " in 3D, but a voxel has " +
              std::to_string(components));
}

std::vector<float> TensorTGVRegularizer::GetComponentScales(int components) const
{
  std::vector<float> scales;
  for (const detail::MultiIndex& index : detail::GetMultiIndices(FindDimension(components), m_Rank))
    scales.push_back(static_cast<float>(std::sqrt(detail::GetMultiplicity(index))));
  return scales;
}

detail::Stencil TensorTGVRegularizer::MakeStencil(const Space& space) const
{
  detail::Gradient gradient{FindDimension(space.components)};
  for (int a = 0; a < MaximumAxes; ++a)
  {
    if (a >= gradient.entries && space.grid.size[a] > 1)
      throw Error("the image extends along axis " + std::to_string(a + 1) + ", but its tensors have only " +
                  std::to_string(gradient.entries) + " dimensions");
    AxisVector axis{};
    axis[a] = 1;
    gradient.factors[a] = space.Normalize(axis);
  }
  if (space.grid.GetNumberOfAxes() == 0)
    gradient.factors[0][0] = 1;
  return detail::MakeTGVStencilWith(gradient, m_Order, m_Rank);
}

} // namespace hotv
