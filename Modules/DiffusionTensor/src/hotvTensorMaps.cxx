#include "hotvTensorMaps.h"

#include "detail/hotvGridFrame.h"
#include "hotvError.h"

#include <Eigen/Eigenvalues>

#include <ostream>

namespace hotv
{
namespace
{

Eigen::Matrix3d ToMatrix(const Tensor& t)
{
  return (Eigen::Matrix3d() << t[0], t[1], t[2], t[1], t[3], t[4], t[2], t[4], t[5]).finished();
}

Eigen::Matrix3d ToMatrix(const Matrix3& f)
{
  return (Eigen::Matrix3d() << f[0][0], f[0][1], f[0][2], f[1][0], f[1][1], f[1][2], f[2][0], f[2][1], f[2][2])
      .finished();
}

Matrix3 ToRows(const Eigen::Matrix3d& m)
{
  return {{{m(0, 0), m(0, 1), m(0, 2)}, {m(1, 0), m(1, 1), m(1, 2)}, {m(2, 0), m(2, 1), m(2, 2)}}};
}

} // namespace

TensorMeasures Measure(const Tensor& tensor)
{
  if (std::ranges::count(tensor, 0.0F) == 6)
    return {};
  Eigen::SelfAdjointEigenSolver<Eigen::Matrix3d> eigen;
  const Eigen::Vector3d values = eigen.computeDirect(ToMatrix(tensor)).eigenvalues();
  Eigen::Vector3f direction = eigen.eigenvectors().col(2).cast<float>();
  if (direction.maxCoeff() < -direction.minCoeff())
    direction = -direction;
  const double spread = (values.array() - values.mean()).matrix().norm();
  return {static_cast<float>(std::sqrt(1.5) * spread / values.norm()),
          static_cast<float>(values.mean()),
          static_cast<float>(values[2]),
          static_cast<float>((values[0] + values[1]) / 2),
          {direction[0], direction[1], direction[2]}};
}

Tensor Transform(const Matrix3& frame, const Tensor& tensor)
{
  const Eigen::Matrix3d turn = ToMatrix(frame);
  const Eigen::Matrix3f m = (turn * ToMatrix(tensor) * turn.transpose()).cast<float>();
  return {m(0, 0), m(0, 1), m(0, 2), m(1, 1), m(1, 2), m(2, 2)};
}

std::array<double, 3> Transform(const Matrix3& frame, const std::array<double, 3>& vector)
{
  const Eigen::Vector3d turned = ToMatrix(frame) * Eigen::Vector3d(vector.data());
  return {turned[0], turned[1], turned[2]};
}

void Transform(const Matrix3& frame, Field& tensors)
{
  if (tensors.GetNumberOfComponents() != 6)
    throw Error("a diffusion tensor has 6 entries, and a voxel has " + std::to_string(tensors.GetNumberOfComponents()));
  for (Index i = 0; i < tensors.GetGrid().GetNumberOfVoxels(); ++i)
  {
    Tensor tensor{};
    for (int c = 0; c < 6; ++c)
      tensor[c] = tensors.GetComponent(c)[i];
    tensor = Transform(frame, tensor);
    for (int c = 0; c < 6; ++c)
      tensors.GetComponent(c)[i] = tensor[c];
  }
}

Matrix3 Transpose(const Matrix3& frame)
{
  return ToRows(ToMatrix(frame).transpose());
}

std::ostream& operator<<(std::ostream& stream, TensorLayout layout)
{
  constexpr std::array names{"nifti", "fsl", "mrtrix"};
  return stream << names.at(static_cast<std::size_t>(layout));
}

std::ostream& operator<<(std::ostream& stream, TensorMapKind kind)
{
  constexpr std::array names{"fa", "md", "ad", "rd", "mask", "v1", "color_fa"};
  return stream << names.at(static_cast<std::size_t>(kind));
}

Matrix3 GetFrame(TensorLayout layout, const Matrix3& direction)
{
  if (layout == TensorLayout::MRtrix)
    return {{{-1, 0, 0}, {0, -1, 0}, {0, 0, 1}}};
  detail::Geometry grid;
  for (int n = 0; n < 9; ++n)
    grid.axes[n / 3][n % 3] = direction[n % 3][n / 3];
  Eigen::Matrix3d frame = ToMatrix(detail::GetGridFrame(grid));
  if (layout == TensorLayout::FSL && frame.determinant() > 0)
    frame.row(0) *= -1;
  return ToRows(frame);
}

std::array<int, 6> GetOrder(TensorLayout layout)
{
  return layout == TensorLayout::MRtrix ? std::array{0, 3, 5, 1, 2, 4} : std::array{0, 1, 2, 3, 4, 5};
}

} // namespace hotv
