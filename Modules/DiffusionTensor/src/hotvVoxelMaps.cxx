#include "detail/hotvVoxelMaps.h"

#include <cmath>

namespace hotv::detail
{

void VoxelMap::Apply(const Tensor& tensor, float* result) const
{
  if (std::ranges::count(tensor, 0.0F) < 6)
    compute(tensor, result);
  else
    std::fill_n(result, values, 0.0F);
}

VoxelMap MakeTensorMap(TensorMapKind kind, const Matrix3& frame)
{
  const auto take = [](float TensorMeasures::*member) {
    return VoxelMap{1, [member](const Tensor& tensor, float* result) { *result = Measure(tensor).*member; }};
  };
  switch (kind)
  {
  case TensorMapKind::FractionalAnisotropy:
    return take(&TensorMeasures::fractionalAnisotropy);
  case TensorMapKind::MeanDiffusivity:
    return take(&TensorMeasures::meanDiffusivity);
  case TensorMapKind::AxialDiffusivity:
    return take(&TensorMeasures::axialDiffusivity);
  case TensorMapKind::RadialDiffusivity:
    return take(&TensorMeasures::radialDiffusivity);
  case TensorMapKind::TensorMask:
    return {1, [](const Tensor&, float* result) { *result = 1; }};
  case TensorMapKind::PrincipalDirection:
    return {3, [frame](const Tensor& tensor, float* result)
            { std::ranges::copy(Measure(Transform(frame, tensor)).principalDirection, result); }};
  case TensorMapKind::ColorFA:
    break;
  }
  return {3, [](const Tensor& tensor, float* result)
          {
            const TensorMeasures measures = Measure(tensor);
            for (int a = 0; a < 3; ++a)
              result[a] = measures.fractionalAnisotropy * std::abs(measures.principalDirection[a]);
          }};
}

VoxelMap MakeStoring(const Matrix3& frame, const std::array<int, 6>& order)
{
  return {6, [=](const Tensor& tensor, float* result)
          {
            const Tensor turned = Transform(frame, tensor);
            std::ranges::transform(order, result, [&](int entry) { return turned[entry]; });
          }};
}

VoxelMap MakeLoading(const Matrix3& frame, const std::array<int, 6>& order)
{
  return {6, [back = Transpose(frame), order](const Tensor& stored, float* result)
          {
            Tensor tensor{};
            for (int c = 0; c < 6; ++c)
              tensor[order[c]] = stored[c];
            std::ranges::copy(Transform(back, tensor), result);
          }};
}

std::array<int, 6> GetVolumeOrder(TensorLayout layout)
{
  return layout == TensorLayout::NIfTI ? std::array{0, 1, 3, 2, 4, 5} : GetOrder(layout);
}

} // namespace hotv::detail
