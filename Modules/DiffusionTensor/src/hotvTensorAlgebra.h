#ifndef hotvTensorAlgebra_h
#define hotvTensorAlgebra_h

#include "detail/hotvThreads.h"
#include "hotvField.h"

#include <Eigen/Core>

#include <numbers>

// Within the module, the entries off the diagonal are multiplied by the root of two. That makes the Frobenius norm the
// Euclidean one.

namespace hotv::detail
{

using Vector6 = Eigen::Matrix<double, 6, 1>;
using Matrix6 = Eigen::Matrix<double, 6, 6>;

inline const std::vector<float> TensorScales{1, std::numbers::sqrt2_v<float>, std::numbers::sqrt2_v<float>,
                                             1, std::numbers::sqrt2_v<float>, 1};

/** The quadratic  D' H D / 2 - pull' D  at each voxel. */
struct Quadratic
{
  static constexpr int Entries = 21;

  Field pull;
  /** The lower triangle of H, row by row; none for the identity. */
  Field curvature = {};

  Matrix6 GetCurvature(Index voxel) const;
  void SetCurvature(Index voxel, const Matrix6& matrix);
};

inline Vector6 Load(const float* values, Index stride)
{
  return Eigen::Map<const Eigen::Matrix<float, 6, 1>, 0, Eigen::InnerStride<>>(values, Eigen::InnerStride<>(stride))
      .cast<double>();
}

inline void Store(const Vector6& tensor, float* values, Index stride)
{
  for (int c = 0; c < 6; ++c)
    values[c * stride] = static_cast<float>(tensor[c]);
}

inline Vector6 Load(const Field& field, Index voxel)
{
  return Load(field.GetComponent(0) + voxel, field.GetGrid().GetNumberOfVoxels());
}

inline void Store(const Vector6& tensor, Field& field, Index voxel)
{
  Store(tensor, field.GetComponent(0) + voxel, field.GetGrid().GetNumberOfVoxels());
}

/** The nearest tensor whose eigenvalues are at least `least`, and at least `share` of the largest. */
Vector6 ProjectOntoCone(const Vector6& tensor, double least = 0, double share = 0);

/** Calls `work(voxel)` inside a mask that is not empty, from several threads. */
template <typename Work>
void ForInside(const Mask& mask, int threads, Work work)
{
  ParallelForRanges(std::ssize(mask), 1024, threads,
                    [&](Index begin, Index end)
                    {
                      for (Index i = begin; i < end; ++i)
                        if (mask[i] != 0)
                          work(i);
                    });
}

} // namespace hotv::detail

#endif
