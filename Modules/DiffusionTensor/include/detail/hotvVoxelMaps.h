#ifndef hotvVoxelMaps_h
#define hotvVoxelMaps_h

#include "hotvTensorMaps.h"

#include <functional>

namespace hotv::detail
{

/** A function of the six entries of a tensor that is not zero. It gives zero for one that is. */
struct VoxelMap
{
  int values = 1;
  std::function<void(const Tensor&, float*)> compute;

  void Apply(const Tensor& tensor, float* result) const;
};

/** Of a tensor in ITK's physical coordinates. The principal direction is given in `frame`. */
VoxelMap MakeTensorMap(TensorMapKind kind, const Matrix3& frame);

/** From ITK's physical coordinates to the entries in a frame and an order, and back. */
VoxelMap MakeStoring(const Matrix3& frame, const std::array<int, 6>& order);
VoxelMap MakeLoading(const Matrix3& frame, const std::array<int, 6>& order);

/** The order of six plain volumes. For NIfTI that is the lower triangle, which some programs leave of its matrices. */
std::array<int, 6> GetVolumeOrder(TensorLayout layout);

} // namespace hotv::detail

#endif
